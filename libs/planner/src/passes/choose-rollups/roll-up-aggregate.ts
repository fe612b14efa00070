import { type Column, type Expr, literal, mapSetFunction, type SetFunction } from '@thetis/query-tree';
import { mergingFunction } from '@thetis/schema';
import { BIGINT, BITMAP, type DataType, decimal, DOUBLE, isInteger } from '@thetis/types';
import type { SummaryReader } from './summary-reader';

/** An aggregate's value, as `finish` makes it of aggregates over a summary's rows. */
export interface RolledUp {
  readonly calls: readonly SetFunction[];
  readonly finish?: (...values: Column[]) => Expr;
}

/** A row that is met twice does not change these. */
const IDEMPOTENT = new Set([
  'min',
  'max',
  'ndv',
  'group_bit_and',
  'group_bit_or',
  'bitmap_union',
  'bitmap_union_count',
  'bitmap_union_int',
  'hll_union',
  'hll_union_agg',
]);

/** These give the same over partial unions as over the values, by the measure that holds such unions. */
const OVER_UNIONS: Readonly<Record<string, string>> = {
  bitmap_union_count: 'bitmap_union',
  hll_union_agg: 'hll_union',
};

/** Any count fits. */
const COUNT_AS_DECIMAL = decimal(19, 0);

const aggregate = (name: string, type: DataType, arg: Expr): SetFunction => ({
  name,
  type,
  args: [arg],
  distinct: false,
  orderBy: [],
});
const scalar = (name: string, type: DataType, ...args: Expr[]): Expr => ({ kind: 'call', name, type, args });
const cast = (operand: Expr, type: DataType): Expr => ({ kind: 'cast', type, operand });

/** `mayBeEmpty` says that a group may have no rows. The calls may still read columns that the summary lacks. */
export function rollUpAggregate(call: SetFunction, summary: SummaryReader, mayBeEmpty: boolean): RolledUp | undefined {
  const overKeys = (call.distinct || IDEMPOTENT.has(call.name)) && mapSetFunction(call, summary.translate);
  if (overKeys && overKeys.args.every(summary.canRead)) return { calls: [overKeys] };
  const countsValues = call.name === 'count' ? call.distinct : call.name === 'ndv' || call.name === 'bitmap_union_int';
  if (countsValues) return countInBitmaps(call, summary);
  if (call.distinct && !IDEMPOTENT.has(call.name)) return undefined;
  if (call.name === 'avg') return average(call, summary);

  const measure = summary.measure(OVER_UNIONS[call.name] ?? call.name, call.args);
  if (!measure) return undefined;
  const calls = [aggregate(mergingFunction(call), call.type, measure)];
  if (call.name !== 'count' || !mayBeEmpty) return { calls };
  return { calls, finish: (sum) => scalar('coalesce', BIGINT, sum, literal(BIGINT, '0')) };
}

/** The mean of integers sums them in 128 bits, which a summary's sum does not have. */
function average({ type, args }: SetFunction, summary: SummaryReader): RolledUp | undefined {
  const [sum, count] = [summary.measure('sum', args), summary.measure('count', args)];
  if (!sum || !count || isInteger(sum.type)) return undefined;
  return {
    calls: [aggregate('sum', sum.type, sum), aggregate('sum', count.type, count)],
    finish: (total, rows) =>
      scalar('divide', type, total, cast(rows, type.kind === 'decimal' ? COUNT_AS_DECIMAL : DOUBLE)),
  };
}

/** `to_bitmap` drops negative numbers, so this needs a second bitmap too, of the numbers' complements. */
function countInBitmaps({ args: [value, other] }: SetFunction, summary: SummaryReader): RolledUp | undefined {
  if (!value || other || !isInteger(value.type) || value.type.kind === 'largeint') return undefined;
  const halves = [value, scalar('bitnot', value.type, value)].flatMap(
    (member) => summary.measure('bitmap_union', [scalar('to_bitmap', BITMAP, member)]) ?? [],
  );
  if (halves.length < 2) return undefined;
  return {
    calls: halves.map((half) => aggregate('bitmap_union_count', BIGINT, half)),
    finish: (...counts) => scalar('add', BIGINT, ...counts),
  };
}
