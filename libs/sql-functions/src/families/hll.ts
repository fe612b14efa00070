import { aggregate, scalar } from '../definition';

export const HLLS = [
  scalar('hll_empty() -> hll', 'The HLL of no values', '[]'),
  aggregate(
    'hll_union|hll_raw_agg(hll) -> hll',
    'The HLL of all the values',
    'coalesce(list_sort(list_distinct(flatten(list($0)$OVER))), [])',
  ),
];
