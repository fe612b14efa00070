import type { Column, Expr } from '@thetis/query-tree';
import { type DataType, INTEGER_BITS, isInteger, isText } from '@thetis/types';
import type { Value } from './predicate';
import { DAY_MICROSECONDS, floorDivide, valueOfText } from './value-text';

/**
 * The column's values that equal a constant are those from `first` to `last`. If none does, `last` is the one below
 * the constant and `first` the one above.
 */
export interface Span {
  readonly first: Value;
  readonly last: Value;
}

/** An expression that keeps the order of a column's values, and is NULL only where that is. */
export interface Operand {
  readonly column: Column;
  spanOf(constant: string): Span | undefined;
}

/** For a type whose values are bigints: the digits of its largest value before the point, and after it. */
function digitsOf(type: DataType): { readonly whole: number; readonly scale: number } | undefined {
  if (type.kind === 'boolean') return { whole: 1, scale: 0 };
  if (isInteger(type)) return { whole: String(2n ** BigInt(INTEGER_BITS[type.kind] - 1)).length, scale: 0 };
  return type.kind === 'decimal' ? { whole: type.precision - type.scale, scale: type.scale } : undefined;
}

/** How many steps of `to` make one of `from`, if the conversion loses no value. */
function widening(from: DataType, to: DataType): bigint | undefined {
  if (from.kind === 'date' && to.kind === 'datetime') return DAY_MICROSECONDS;
  if (from.kind === 'datetime' && to.kind === 'datetime') return to.scale >= from.scale ? 1n : undefined;
  if (from.kind === 'float' && to.kind === 'double') return 1n;
  if (isText(from) && to.kind === 'string') return to.numeric ? undefined : 1n;
  const [own, other] = [digitsOf(from), digitsOf(to)];
  if (!own || !other || to.kind === 'boolean' || other.scale < own.scale) return undefined;
  const fits = other.whole > own.whole || (other.whole === own.whole && to.kind === 'decimal');
  return fits ? 10n ** BigInt(other.scale - own.scale) : undefined;
}

function scaled(column: Column, type: DataType, steps: bigint): Operand {
  return {
    column,
    spanOf(constant) {
      const value = valueOfText(constant, type);
      if (value === undefined || Number.isNaN(value)) return undefined;
      if (typeof value !== 'bigint') return { first: value, last: value };
      return { first: -floorDivide(-value, steps), last: floorDivide(value, steps) };
    },
  };
}

function dayOf(column: Column, type: DataType): Operand {
  return {
    column,
    spanOf(constant) {
      const day = valueOfText(constant, type);
      if (typeof day !== 'bigint') return undefined;
      return { first: day * DAY_MICROSECONDS, last: (day + 1n) * DAY_MICROSECONDS - 1n };
    },
  };
}

function soleArgument(expr: Expr): Expr | undefined {
  if (expr.kind === 'cast') return expr.operand;
  return expr.kind === 'call' && ['date', 'to_date'].includes(expr.name) ? expr.args[0] : undefined;
}

export function operandOf(expr: Expr): Operand | undefined {
  const column = expr.kind === 'column' ? expr : soleArgument(expr);
  // Files pad a CHAR, in their statistics too.
  if (column?.kind !== 'column' || column.type.kind === 'char') return undefined;
  if (column === expr) return scaled(column, expr.type, 1n);
  if (column.type.kind === 'datetime' && expr.type.kind === 'date') return dayOf(column, expr.type);
  const steps = expr.kind === 'cast' ? widening(column.type, expr.type) : undefined;
  return steps === undefined ? undefined : scaled(column, expr.type, steps);
}
