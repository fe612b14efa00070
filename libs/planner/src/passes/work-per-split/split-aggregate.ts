import { type Column, type Expr, literal, type SetFunction } from '@thetis/query-tree';
import { BIGINT, type DataType, decimal, DOUBLE, isInteger, LARGEINT, MAX_DECIMAL_PRECISION } from '@thetis/types';

/** An aggregate of each split's rows, and the one that merges its values. */
export interface Part {
  readonly partial: SetFunction;
  readonly merging: string;
  readonly merged: DataType;
}

/** An aggregate's value, as `finish` makes it of its merged parts. */
export interface SplitAggregate {
  readonly parts: readonly Part[];
  readonly finish: (...merged: Column[]) => Expr;
}

/** These give the same over their own results as over the values. */
const SELF_MERGING = new Set(['min', 'max', 'group_bit_and', 'group_bit_or', 'group_bit_xor', 'bool_and', 'bool_or']);

/** Any count fits. */
const COUNT_AS_DECIMAL = decimal(19, 0);

const scalar = (name: string, type: DataType, ...args: Expr[]): Expr => ({ kind: 'call', name, type, args });
const cast = (operand: Expr, type: DataType): Expr => ({ kind: 'cast', type, operand });

const summed = (call: SetFunction, name: string, type: DataType, merged = type): Part => ({
  partial: { ...call, name, type },
  merging: 'sum',
  merged,
});

/**
 * As wide as the engine's own running sum, so that a part overflows no sooner than the whole. Floating-point numbers
 * have none: their sum depends on the order of the additions.
 */
function runningSumType(type: DataType | undefined): DataType | undefined {
  if (type?.kind === 'decimal') return decimal(MAX_DECIMAL_PRECISION, type.scale);
  return type && isInteger(type) ? LARGEINT : undefined;
}

/** Nothing, unless the parts give exactly the value of the whole. */
export function splitAggregate(call: SetFunction): SplitAggregate | undefined {
  const { name, type, args } = call;
  if (call.distinct || call.orderBy.length > 0) return undefined;
  if (SELF_MERGING.has(name)) return { parts: [{ partial: call, merging: name, merged: type }], finish: (all) => all };
  if (name === 'count' || name === 'count_if') {
    // A scan may have no split at all.
    return { parts: [summed(call, name, BIGINT)], finish: (all) => scalar('coalesce', type, all, literal(type, '0')) };
  }
  const running = runningSumType(args[0]?.type);
  if (!running) return undefined;
  if (name === 'sum') return { parts: [summed(call, name, running, type)], finish: (all) => all };
  if (name !== 'avg') return undefined;
  return {
    parts: [summed(call, 'sum', running), summed(call, 'count', BIGINT)],
    finish: (total, count) =>
      type.kind === 'decimal'
        ? scalar('divide', type, total, cast(count, COUNT_AS_DECIMAL))
        : scalar('divide', type, cast(total, DOUBLE), cast(count, DOUBLE)),
  };
}
