import type { SetFunction } from '@thetis/query-tree';
import { nth, requireConstant } from '../../arguments';
import { unifyForComparison } from '../../conversion/comparison';
import { aggregate, type Spelling } from '../../definition';
import { asMember, intersection, occurring, occurringOddly, setOf } from '../../sql/bitmap';
import { markers } from '../../sql/fragments';

/** The members of every row's bitmap, with repeats. */
const gathered = (filter = ''): string => `coalesce(flatten(list($0)${filter}$OVER), [])`;

function collect({ args }: Spelling): string {
  return `coalesce(${setOf(`list(DISTINCT ${asMember('$0', nth(args, 0).type)})$OVER`)}, [])`;
}

function intersectCount({ args }: Spelling): string {
  const unions = markers(args)
    .slice(2)
    .map((value) => `list_distinct(${gathered(` FILTER (WHERE $1 = ${value})`)})`);
  return `len(${intersection(unions)})`;
}

function bindIntersectCount(call: SetFunction): SetFunction {
  for (const value of call.args.slice(2)) requireConstant(value, 'value of intersect_count');
  return { ...call, args: [nth(call.args, 0), ...unifyForComparison(call.args.slice(1))] };
}

export const BITMAP_AGGREGATES = [
  aggregate('bitmap_union(bitmap) -> bitmap', 'The members of any row; empty for no rows', setOf(gathered())),
  aggregate(
    'bitmap_union_count(bitmap) -> bigint',
    'The size of `bitmap_union`, which `count(DISTINCT bitmap)` gives too',
    `list_unique(${gathered()})`,
  ),
  aggregate(
    'bitmap_intersect(bitmap) -> bitmap',
    'The members of every row that is not NULL; empty for no rows',
    occurring(gathered(), 'count($0)$OVER'),
  ),
  aggregate(
    'group_bitmap_xor(bitmap) -> bitmap',
    'The members of an odd number of rows; NULL for no rows',
    `CASE WHEN count($0)$OVER > 0 THEN ${occurringOddly(gathered())} END`,
    { accepts: [] },
  ),
  aggregate('bitmap_agg(member) -> bitmap', 'The bitmap of the values that can be members', collect),
  aggregate('bitmap_union_int(integer) -> bigint', 'The number of distinct integers', 'count(DISTINCT $0)$OVER'),
  aggregate(
    'intersect_count(bitmap, comparable, comparable...) -> bigint',
    'The number of members that occur with each of the literals as the second argument',
    intersectCount,
    { bind: bindIntersectCount },
  ),
];
