import { aggregate } from '../definition';

export const BITMAP_AGGREGATES = [
  aggregate(
    'bitmap_union(bitmap) -> bitmap',
    'The members of any bitmap',
    'coalesce(list_sort(list_distinct(flatten(list($0)$OVER))), [])',
  ),
];
