import { isDeepStrictEqual } from 'node:util';
import { unsupported } from '@thetis/errors';
import type { SetFunction } from '@thetis/query-tree';
import { arrayOf, mapOf } from '@thetis/types';
import { nth } from '../../arguments';
import { aggregate, type FunctionDefinition, type Spelling } from '../../definition';
import { occurring, setOf } from '../../sql/bitmap';
import { fields, firstOfEach, ifEquallyLong } from '../../sql/lists';
import { elementOf } from '../nested/elements';
import { atPositions, type Reduction } from './reduction';
import { listed, whereKnown } from './rows';
import { settings } from './settings';

/** As in Doris, a negative limit is none. */
function limited({ args }: Spelling, list: string): string {
  const kept = args.length === 1 ? list : `list_slice(${list}, 1, CASE WHEN $1 < 0 THEN -1 ELSE $1 END)`;
  return `coalesce(${kept}, [])`;
}

const LIMIT = settings({ 1: 'limit' });

/** In a struct, NULL is a value like any other. */
const BOXED = `list_transform($0, lambda element: {'element': element})`;

const ofArrays = (name: string, summary: string, boxes: string): FunctionDefinition =>
  aggregate(`${name}(array) -> same`, summary, `coalesce(${fields(boxes, 'element')}, [])`, { accepts: [] });

function mapOfRows(names: string, summary: string, filter: string): FunctionDefinition {
  const entries = firstOfEach(`list({'k': $0, 'v': $1})${filter}$OVER`, (entries) => fields(entries, 'k'));
  return aggregate(`${names}(comparable, any) -> map`, summary, `coalesce(${entries}, [])`, {
    accepts: [],
    bind: (call: SetFunction) => ({ ...call, type: mapOf(nth(call.args, 0).type, nth(call.args, 1).type) }),
  });
}

const PAIRED = ifEquallyLong(
  ['$0', '$1'],
  'map_agg_foreach',
  `list_transform(list_zip($0, $1), lambda pair: {'k': struct_extract_at(pair, 1), 'v': struct_extract_at(pair, 2)})`,
);

export const MAP_AGG_FOREACH = aggregate(
  'map_agg_foreach(array<comparable>, array<any>) -> array<map>',
  '`map_agg` at each position of equally long arrays',
  atPositions(
    listed(PAIRED, ['$0', '$1']),
    firstOfEach('cells', (entries) => fields(entries, 'k')),
  ),
  {
    accepts: [],
    bind: (call) => ({ ...call, type: arrayOf(mapOf(elementOf(nth(call.args, 0)), elementOf(nth(call.args, 1)))) }),
  },
);

export const ARRAY_AGG: Reduction = {
  heading: 'array_agg(any) -> array<same>',
  summary: 'The values, NULL included; empty for no rows. Takes `ORDER BY`',
  spell: ({ reduce }) => `coalesce(${reduce('list')}, [])`,
  result: arrayOf,
  accepts: ['distinct', 'orderBy'],
  bind: requireOrderOfValue,
};

export const COLLECTIONS = [
  aggregate(
    'array_agg_if(boolean, any) -> array',
    'The values, NULL included, of the rows for which a condition holds; empty for none',
    'coalesce(list($1) FILTER (WHERE $0)$OVER, [])',
    { accepts: [], bind: (call) => ({ ...call, type: arrayOf(nth(call.args, 1).type) }) },
  ),
  aggregate(
    'collect_list|group_array(any, [int]) -> array<same>',
    'The values that are not NULL, up to a constant limit; empty for none. Takes `ORDER BY`',
    (call) => limited(call, listed('$0')),
    { accepts: ['distinct', 'orderBy'], bind: (call) => LIMIT(requireOrderOfValue(call)) },
  ),
  aggregate(
    'collect_set|group_uniq_array(comparable, [int]) -> array<same>',
    'The distinct values that are not NULL, ascending, up to a constant limit; empty for none',
    (call) => limited(call, `list_sort(list(DISTINCT $0)${whereKnown(['$0'])}$OVER)`),
    { bind: LIMIT },
  ),
  ofArrays('group_array_union', 'The distinct elements of any array, ascending', setOf(`flatten(list(${BOXED})$OVER)`)),
  ofArrays(
    'group_array_intersect',
    'The distinct elements that every array has, ascending; a NULL array has none',
    `list_sort(${occurring(`flatten(list(list_distinct(${BOXED}))$OVER)`, 'count(*)$OVER')})`,
  ),
  mapOfRows('map_agg|map_agg_v2', 'The map of each key to its first value; empty for no rows', ''),
  mapOfRows('map_agg_v1', 'The same, without a NULL key', whereKnown(['$0'])),
];

/** Equal values may differ in any other key, which would leave a distinct value with no one place. */
function requireOrderOfValue(call: SetFunction): SetFunction {
  const { distinct, orderBy, args, name } = call;
  if (!distinct || orderBy.every(({ expr }) => isDeepStrictEqual(expr, args[0]))) return call;
  throw unsupported(`${name}(DISTINCT x) with an ORDER BY of anything but x`);
}
