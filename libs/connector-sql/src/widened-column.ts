import { type Column, type Expr, type Literal, literal } from '@thetis/query-tree';
import { type DataType, INTEGER_BITS, isDateLike, isInteger, isText } from '@thetis/types';

/** The column that `expr` is, under casts that change no value. Any other cast stays with the engine. */
export function widenedColumn(expr: Expr): Column | undefined {
  if (expr.kind === 'column') return expr;
  return expr.kind === 'cast' && isWidening(expr.operand.type, expr.type) ? widenedColumn(expr.operand) : undefined;
}

function isWidening(from: DataType, to: DataType): boolean {
  if (isText(from)) return to.kind === 'string' || ('length' in from && 'length' in to && to.length >= from.length);
  if (isDateLike(from)) return to.kind === 'datetime' && to.scale >= scaleOf(from);
  if (from.kind === 'float') return to.kind === 'double';
  if (from.kind === 'boolean') return isInteger(to);
  if (isInteger(from) && isInteger(to)) return INTEGER_BITS[to.kind] >= INTEGER_BITS[from.kind];
  return to.kind === 'decimal' && to.scale >= scaleOf(from) && wholeDigits(to) >= wholeDigits(from);
}

const scaleOf = (type: DataType): number => ('scale' in type ? type.scale : 0);

function wholeDigits(type: DataType): number {
  if (isInteger(type)) return String(2n ** BigInt(INTEGER_BITS[type.kind] - 1)).length;
  return type.kind === 'decimal' ? type.precision - type.scale : Infinity;
}

/** The greatest value with a column's scale that is not above a constant, and whether it is that constant. */
export interface Floor {
  readonly value: Literal;
  readonly equal: boolean;
}

/** A source may round a constant to the column's scale to look it up in an index, so it is given none to round. */
export function floorTo(type: DataType, constant: Literal): Floor | undefined {
  const text = constant.value ?? '';
  if (type.kind === 'boolean') return /^[01]$/.test(text) ? { value: literal(type, text), equal: true } : undefined;
  if (isDateLike(type)) return floorTime(type, text);
  if (isInteger(type) || type.kind === 'decimal') return floorNumber(type, text);
  return { value: constant, equal: true };
}

function floorTime(type: DataType, text: string): Floor {
  const scale = scaleOf(type);
  const length = type.kind === 'date' ? 'YYYY-MM-DD'.length : 'YYYY-MM-DD hh:mm:ss'.length + (scale && scale + 1);
  return { value: literal(type, text.slice(0, length)), equal: !/[1-9]/.test(text.slice(length)) };
}

function floorNumber(type: DataType, text: string): Floor | undefined {
  const [, whole, fraction = ''] = /^(-?\d+)(?:\.(\d+))?$/.exec(text) ?? [];
  if (whole === undefined) return undefined;
  const scale = scaleOf(type);
  const equal = !/[1-9]/.test(fraction.slice(scale));
  const truncated = BigInt(whole + fraction.slice(0, scale).padEnd(scale, '0'));
  const units = !equal && whole.startsWith('-') ? truncated - 1n : truncated;
  const digits = String(units < 0n ? -units : units).padStart(scale + 1, '0');
  const magnitude = scale === 0 ? digits : `${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
  return { value: literal(type, units < 0n ? `-${magnitude}` : magnitude), equal };
}
