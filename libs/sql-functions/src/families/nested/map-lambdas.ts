import { BOOLEAN, type DataType, formatType, NULL_TYPE } from '@thetis/types';
import { nth } from '../../arguments';
import { firstIs, overload, rewrite, scalar, type ScalarFunction } from '../../definition';
import { unlessNull, using } from '../../sql/fragments';
import { fields, ifEquallyLong, lastOfEachKey } from '../../sql/lists';
import { invalid, mapTypeOf, withLambdaResult } from './elements';
import { flagged } from './higher-order';
import { checkedMap, pairedUp } from './map';
import { once } from './once';

/** An entry is a struct of two fields, which is just what a lambda of two parameters takes. */
const ON_ENTRIES = {
  lambdaParameters([map = NULL_TYPE]: readonly DataType[]): DataType[] {
    if (map.kind === 'map') return [map.key, map.value];
    if (map.kind === 'null') return [map, map];
    throw invalid(`This lambda applies to a map, not to ${formatType(map)}`);
  },
};

/** A function said through the array of the lambda's results. */
const ofResults = (heading: string, summary: string, name: string): ScalarFunction => ({
  ...rewrite(heading, summary, (args, { call }) =>
    call(name, call('array_map', nth(args, 0), call('map_entries', nth(args, 1)))),
  ),
  ...ON_ENTRIES,
});

const filtered = once((_, lambda, map) => using('flags', `list_transform(${map}, ${lambda})`, flagged(map, 'flags')));

const withNewKeys = once((_, lambda, map) =>
  lastOfEachKey(unlessNull([map], pairedUp(`list_transform(${map}, ${lambda})`, fields(map, 'v')))),
);

const withNewValues = once((_, lambda, map) =>
  unlessNull([map], pairedUp(fields(map, 'k'), `list_transform(${map}, ${lambda})`)),
);

export const MAP_LAMBDAS = [
  scalar(
    'map_filter(map, array<boolean>) -> same',
    'The entries whose flags are true',
    once((_, map, flags) => ifEquallyLong([map, flags], 'map_filter', flagged(map, flags))),
  ),
  overload(
    firstIs('lambda'),
    scalar('map_filter(lambda, map) -> map', 'The entries for which `(k, v) -> …` is true', filtered, {
      ...ON_ENTRIES,
      bind: (args, { self }) => self(withLambdaResult(args, BOOLEAN), nth(args, 1).type),
    }),
  ),
  scalar('transform_keys(lambda, map) -> map', "The lambda's results as the keys", withNewKeys, {
    ...ON_ENTRIES,
    bind: (args, { self }) => self(args, checkedMap(nth(args, 0).type, mapTypeOf(nth(args, 1)).value)),
  }),
  scalar('transform_values(lambda, map) -> map', "The lambda's results as the values", withNewValues, {
    ...ON_ENTRIES,
    bind: (args, { self }) => self(args, checkedMap(mapTypeOf(nth(args, 1)).key, nth(args, 0).type)),
  }),
  ofResults(
    'map_apply(lambda, map) -> map',
    'The entries that `(k, v) -> struct(key, value)` gives',
    'map_from_entries',
  ),
  ofResults('map_exists(lambda, map) -> boolean', "The `OR` of the lambda's results", 'array_match_any'),
  ofResults('map_all(lambda, map) -> boolean', "The `AND` of the lambda's results", 'array_match_all'),
];
