import type { Expr } from '@thetis/query-tree';
import {
  arrayOf,
  type DataType,
  formatType,
  isNested,
  type MapType,
  mapOf,
  NULL_TYPE,
  STRING,
  structOf,
} from '@thetis/types';
import { nth, typesOf } from '../../arguments';
import { castTo } from '../../conversion/cast-to';
import { commonType } from '../../conversion/common-type';
import { stringLiteral } from '../../conversion/literals';
import { type Binding, firstIs, overload, rewrite, scalar, type Template } from '../../definition';
import { engineFieldName } from '../../engine-type';
import { markers, unlessNull, using } from '../../sql/fragments';
import { field, fields, hasNull, ifEquallyLong, lastOfEachKey } from '../../sql/lists';
import { elementOf, invalid, mapTypeOf, memberType, searchFor, searchKeys } from './elements';
import { once } from './once';

const entry = (key: string, value: string): string => `struct_pack(k := ${key}, v := ${value})`;

/** The entries of two equally long lists. */
export const pairedUp = (keys: string, values: string): string =>
  `list_transform(list_zip(${keys}, ${values}), lambda pair: ${entry('struct_extract_at(pair, 1)', 'struct_extract_at(pair, 2)')})`;

export function checkedMap(key: DataType, value: DataType): MapType {
  if (isNested(key)) throw invalid(`The key of a map cannot have the type ${formatType(key)}`);
  return mapOf(memberType(key), memberType(value));
}

/** Literals of one type are equal only if their texts are, but for the two zeros of a double. */
function areDistinctLiterals(keys: readonly Expr[]): boolean {
  const texts = keys.flatMap((key) => (key.kind === 'literal' && key.value !== '-0' ? [key.value] : []));
  return new Set(texts).size === keys.length;
}

const everyOther = (args: readonly Expr[], first: 0 | 1): Expr[] => args.filter((_, index) => index % 2 === first);

const ofPairs: Template = ({ args }) => {
  const keys = everyOther(args, 0);
  const entries = `[${keys.map((_, pair) => entry(`$${2 * pair}`, `$${2 * pair + 1}`)).join(', ')}]`;
  return keys.length === 1 || areDistinctLiterals(keys) ? entries : lastOfEachKey(entries);
};

function bindPairs(args: readonly Expr[], { self, session }: Binding): Expr {
  if (args.length % 2 !== 0) throw invalid('Function map takes keys and values in pairs');
  const type = checkedMap(commonType(typesOf(everyOther(args, 0))), commonType(typesOf(everyOther(args, 1))));
  return self(
    args.map((arg, index) => castTo(arg, index % 2 === 0 ? type.key : type.value, session.timeZone)),
    type,
  );
}

const OF_ARRAYS = lastOfEachKey(ifEquallyLong(['$0', '$1'], 'map_from_arrays', pairedUp('$0', '$1')));

const ofEntries = once((_, list) => {
  const entries = `list_transform(${list}, lambda item: ${entry(field('item', engineFieldName(0)), field('item', engineFieldName(1)))})`;
  return lastOfEachKey(
    `CASE WHEN ${hasNull(list)} THEN error('The entry of a map must not be NULL') ELSE ${entries} END`,
  );
});

function bindEntries(args: readonly Expr[], { self }: Binding): Expr {
  const given = elementOf(nth(args, 0));
  const pair = given.kind === 'null' ? entryType(mapOf(NULL_TYPE, NULL_TYPE)) : given;
  const [key, value, extra] = pair.kind === 'struct' ? pair.fields : [];
  if (!key || !value || extra) throw invalid(`The entry of a map is a struct of two fields, not ${formatType(pair)}`);
  return self([castTo(nth(args, 0), arrayOf(pair))], checkedMap(key.type, value.type));
}

const entryType = ({ key, value }: MapType): DataType =>
  structOf([
    { name: 'key', type: key },
    { name: 'value', type: value },
  ]);

/** A pair without the second delimiter is a key with NULL. An empty delimiter stands after each character. */
const ofText = once((_, text, betweenPairs, withinPair) => {
  const isTrailing = `piece = '' AND place = len(pieces) AND place > 1`;
  const pieces = `list_filter(pieces, lambda piece, place: NOT (${isTrailing}))`;
  const cut = `CASE WHEN ${withinPair} = '' AND piece <> '' THEN 2 WHEN piece <> '' THEN nullif(instr(piece, ${withinPair}), 0) END`;
  const pair = entry(`coalesce(left(piece, ${cut} - 1), piece)`, `substr(piece, ${cut} + length(${withinPair}))`);
  const entries = using(
    'pieces',
    `string_split(${text}, ${betweenPairs})`,
    `list_transform(${pieces}, lambda piece: ${pair})`,
  );
  return unlessNull([text, betweenPairs, withinPair], lastOfEachKey(entries));
});

function bindText(args: readonly Expr[], { self }: Binding): Expr {
  const [, betweenPairs = stringLiteral(','), withinPair = stringLiteral(':')] = args;
  return self([nth(args, 0), betweenPairs, withinPair], mapOf(STRING, STRING));
}

const merged: Template = ({ args }) =>
  args.length > 0 ? lastOfEachKey(unlessNull(markers(args), 'list_concat($*)')) : '[]';

function bindMerged(args: readonly Expr[], { self, session }: Binding): Expr {
  const maps = args.map(mapTypeOf);
  const type = mapOf(commonType(maps.map(({ key }) => key)), commonType(maps.map(({ value }) => value)));
  return self(
    args.map((arg) => castTo(arg, type, session.timeZone)),
    type,
  );
}

const lookUp: Template = ({ args }) =>
  field(`list_extract($1, list_position(${searchKeys(args, fields('$1', 'k'))}, $2))`, 'v');

function bindLookUp(args: readonly Expr[], binding: Binding): Expr {
  const { key, value } = mapTypeOf(nth(args, 0));
  const [keys, sought] = searchFor(key, nth(args, 1), binding);
  return binding.self([keys, nth(args, 0), sought], value);
}

export const MAPS = [
  scalar(
    'map([any...]) -> map',
    'A map of keys and values in turn. Also written `{k: v}`. Of equal keys the last wins, in every function',
    ofPairs,
    { bind: bindPairs },
  ),
  scalar('map_from_arrays(array, array) -> map', 'A map of keys and values at the same positions', OF_ARRAYS, {
    bind: (args, { self }) => self(args, checkedMap(elementOf(nth(args, 0)), elementOf(nth(args, 1)))),
  }),
  scalar('map_from_entries(array) -> map', 'A map of structs of a key and a value', ofEntries, { bind: bindEntries }),
  scalar(
    'str_to_map(text, [text], [text]) -> map',
    'A map of text such as `a:1,b:2`, with those or other delimiters',
    ofText,
    { bind: bindText },
  ),
  scalar('map_concat([map...]) -> map', 'The entries of all the maps', merged, { bind: bindMerged }),
  rewrite('deduplicate_map(map) -> same', 'The map itself, as its keys are always distinct', (args) => nth(args, 0)),
  overload(
    firstIs('map'),
    scalar('element_at(map, any) -> value', 'The value of a key, or NULL. Also written `m[k]`', lookUp, {
      bind: bindLookUp,
    }),
  ),
  scalar('map_size(map) -> bigint', 'The number of entries', 'len($0)'),
  overload(
    firstIs('map'),
    rewrite('cardinality|size|array_size(map) -> bigint', 'As `map_size`', (args, { call }) =>
      call('map_size', ...args),
    ),
  ),
  scalar('map_keys(map) -> array', 'The keys', fields('$0', 'k'), {
    bind: (args, { self }) => self(args, arrayOf(mapTypeOf(nth(args, 0)).key)),
  }),
  scalar('map_values(map) -> array', 'The values', fields('$0', 'v'), {
    bind: (args, { self }) => self(args, arrayOf(mapTypeOf(nth(args, 0)).value)),
  }),
  scalar(
    'map_entries(map) -> array<struct>',
    'A struct of `key` and `value` for each entry',
    `list_transform($0, lambda entry: row(${field('entry', 'k')}, ${field('entry', 'v')}))`,
    { bind: (args, { self }) => self(args, arrayOf(entryType(mapTypeOf(nth(args, 0))))) },
  ),
  rewrite('map_contains_key(map, any) -> boolean', 'Whether it has a key, which may be NULL', (args, { call }) =>
    call('array_contains', call('map_keys', nth(args, 0)), nth(args, 1)),
  ),
  rewrite('map_contains_value(map, any) -> boolean', 'Whether it has a value, which may be NULL', (args, { call }) =>
    call('array_contains', call('map_values', nth(args, 0)), nth(args, 1)),
  ),
  rewrite('map_contains_entry(map, any, any) -> boolean', 'Whether it has a key with a value', (args, { call }) =>
    call('array_contains', call('map_entries', nth(args, 0)), call('struct', ...args.slice(1))),
  ),
];
