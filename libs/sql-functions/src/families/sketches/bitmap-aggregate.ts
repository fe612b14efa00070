import { literal, type SetFunction } from '@thetis/query-tree';
import { STRING } from '@thetis/types';
import { constantOf, nth, requireConstant } from '../../arguments';
import { unifyForComparison } from '../../conversion/comparison';
import { aggregate, type Spelling } from '../../definition';
import { asMember, difference, intersection, joined, occurring, occurringOddly, setOf } from '../../sql/bitmap';
import { markers } from '../../sql/fragments';
import { settings } from '../aggregates/settings';
import { type Formula, keysOf, parseFormula, type SetOperator } from './bitmap-formula';

/** The members of every row's bitmap, with repeats. */
const gathered = (filter = ''): string => `coalesce(flatten(list($0)${filter}$OVER), [])`;

function collect({ args }: Spelling): string {
  return `coalesce(${setOf(`list(DISTINCT ${asMember('$0', nth(args, 0).type)})$OVER`)}, [])`;
}

/** The members of the rows whose second argument is `key`. */
const membersWith = (key: string): string => `list_distinct(${gathered(` FILTER (WHERE $1 = ${key})`)})`;

const withEveryKey = ({ args }: Spelling): string => intersection(markers(args).slice(2).map(membersWith));

function bindKeys(call: SetFunction): SetFunction {
  settings(Object.fromEntries(call.args.slice(2).map((_, index) => [index + 2, 'value'])))(call);
  return { ...call, args: [nth(call.args, 0), ...unifyForComparison(call.args.slice(1))] };
}

const OPERATIONS: Readonly<Record<SetOperator, (left: string, right: string) => string>> = {
  '&': (left, right) => intersection([left, right]),
  '|': (left, right) => `list_distinct(${joined([left, right])})`,
  '^': (left, right) => occurringOddly(joined([left, right])),
  '-': difference,
};

/** The keys of the formula are the user's text, so they become further arguments, in their order. */
function bindFormula(call: SetFunction): SetFunction {
  const text = requireConstant(nth(call.args, 2), `expression of ${call.name}`);
  const keys = text === null ? [] : keysOf(parseFormula(text));
  return { ...call, args: [...call.args, ...keys.map((key) => literal(STRING, key))] };
}

function byFormula({ args }: Spelling): string {
  const text = constantOf(args[2]);
  if (text === undefined) return membersWith('$2');
  let marker = 3;
  const spell = (formula: Formula): string =>
    typeof formula === 'string'
      ? membersWith(`$${marker++}`)
      : OPERATIONS[formula.operator](spell(formula.left), spell(formula.right));
  return spell(parseFormula(text));
}

export const BITMAP_AGGREGATES = [
  aggregate('bitmap_union(bitmap) -> bitmap', 'The members of any row; empty for no rows', setOf(gathered())),
  aggregate(
    'bitmap_union_count|orthogonal_bitmap_union_count(bitmap) -> bigint',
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
    'orthogonal_bitmap_intersect(bitmap, comparable, comparable...) -> bitmap',
    'The members that occur with each of the constants as the second argument',
    withEveryKey,
    { bind: bindKeys },
  ),
  aggregate(
    'intersect_count|orthogonal_bitmap_intersect_count(bitmap, comparable, comparable...) -> bigint',
    'The size of `orthogonal_bitmap_intersect`',
    (call) => `len(${withEveryKey(call)})`,
    { bind: bindKeys },
  ),
  aggregate(
    'orthogonal_bitmap_expr_calculate(bitmap, text, text) -> bitmap',
    'A literal formula such as `(a|b)&c-d^e`, from left to right, where `a` is the union of the rows whose second argument is `a`',
    (call) => `list_sort(${byFormula(call)})`,
    { bind: bindFormula },
  ),
  aggregate(
    'orthogonal_bitmap_expr_calculate_count(bitmap, text, text) -> bigint',
    'The size of `orthogonal_bitmap_expr_calculate`',
    (call) => `len(${byFormula(call)})`,
    { bind: bindFormula },
  ),
];
