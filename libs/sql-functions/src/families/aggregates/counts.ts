import { ThetisError } from '@thetis/errors';
import type { SetFunction } from '@thetis/query-tree';
import { BIGINT } from '@thetis/types';
import { nth } from '../../arguments';
import { requireComparable } from '../../conversion/comparison';
import { orderKey } from '../../conversion/numeric-text';
import { aggregate, type Spelling } from '../../definition';
import { markers, unlessNull } from '../../sql/fragments';
import type { Reduction } from './reduction';
import { over } from './rows';

/** The distinct values of bitmaps or HLLs are those that they hold. */
const SKETCH_COUNTS: Readonly<Record<string, string>> = { bitmap: 'bitmap_union_count', hll: 'hll_union_agg' };

const byKeys = (call: SetFunction): SetFunction => ({ ...call, args: call.args.map(orderKey) });

/** A row with a NULL in any of several columns is not counted. */
function count({ args }: Spelling): string {
  if (args.length === 0) return 'count(*)$OVER';
  return over('count', args.length === 1 ? '$0' : unlessNull(markers(args), 'row($*)'));
}

function bindCount(call: SetFunction): SetFunction {
  const { args, distinct } = call;
  if (distinct ? args.length === 0 : args.length > 1) {
    throw new ThetisError('invalid-argument', 'Function count takes *, one argument, or DISTINCT and several');
  }
  if (!distinct) return call;
  const name = args.length === 1 ? SKETCH_COUNTS[nth(args, 0).type.kind] : undefined;
  if (name) return { ...call, name, distinct: false };
  for (const arg of args) requireComparable(arg.type, 'count(DISTINCT)');
  return byKeys(call);
}

export const COUNT = aggregate(
  'count([any...]) -> bigint',
  'The rows, or those without NULL; several arguments need `DISTINCT`',
  count,
  { bind: bindCount },
);

export const COUNT_OF_VALUES: Reduction = {
  heading: 'count(any) -> bigint',
  summary: 'The values that are not NULL',
  spell: ({ reduce }) => reduce('count'),
  result: () => BIGINT,
};

export const COUNTS = [
  COUNT,
  aggregate(
    'count_if(boolean) -> bigint',
    'The rows for which a condition holds',
    'count(CASE WHEN $0 THEN 1 END)$OVER',
    { accepts: [] },
  ),
  // DuckDB's estimate is off even for a few dozen values.
  aggregate(
    'ndv|approx_count_distinct(comparable) -> bigint',
    'The number of distinct values, counted exactly',
    'count(DISTINCT $0)$OVER',
    { bind: byKeys },
  ),
];
