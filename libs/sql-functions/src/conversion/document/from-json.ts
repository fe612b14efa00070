import {
  type DataType,
  DOUBLE,
  isDocument,
  isInteger,
  isNumeric,
  isText,
  STRING,
  type StructType,
} from '@thetis/types';
import { callback } from '../../callback';
import { engineFieldName } from '../../engine-type';
import { cast, tryCast, using } from '../../sql/fragments';
import type { SpellCast } from '../conversion';
import { type Json, writeJson } from './json';
import { isJsonString, jsonToText, unquoted } from './json-text';
import { readJson } from './read-json';
import { applied, spelledInHex } from './to-json';

const heldOrNull = (json: Json): string | null => (json.kind === 'null' ? null : writeJson(json));

/** The elements of an array, as a list of JSON in which `null` is NULL. NULL for any other value. */
export const jsonElements = callback('json_elements', ['text'], 'text[]', (held) => {
  const json = readJson(held);
  return json.kind === 'array' ? json.items.map(heldOrNull) : null;
});

/** Each key, followed by its value. */
const keysAndValues = callback('json_entries', ['text', 'boolean'], 'text[]', (held, distinct) => {
  const json = readJson(held);
  if (json.kind !== 'object') return null;
  const seen = new Set<string>();
  const entries = json.entries.filter(([key]) => !distinct || (!seen.has(key) && seen.add(key)));
  return entries.flatMap(([key, value]) => [key, heldOrNull(value)]);
});

/** The members of an object, as a list of `k` (text) and `v` (JSON, where `null` is NULL). NULL for any other value. */
export function jsonEntries(json: string, { distinct = false } = {}): string {
  const entry = `{k: json_pairs[json_at], v: json_pairs[json_at + 1]}`;
  const entries = `list_transform(range(1, len(json_pairs), 2), lambda json_at: ${entry})`;
  return using('json_pairs', keysAndValues(json, String(distinct)), entries);
}

/** The values of an object that has just these keys, in any order and case. */
const fieldValues = callback('json_fields', ['text', 'text[]'], 'text[]', (held, names) => {
  const json = readJson(held);
  if (json.kind !== 'object' || json.entries.length !== names.length) return null;
  const values = new Map<string | null, Json>(json.entries.map(([key, value]) => [key.toLowerCase(), value]));
  const found = names.flatMap((name) => values.get(name) ?? []);
  return found.length === names.length ? found.map(heldOrNull) : null;
});

/** The cast of a JSON value. A string converts as its text does, and `null` becomes NULL. */
export function jsonToValue(sql: string, to: DataType, spellCast: SpellCast): string {
  if (isDocument(to)) return sql;
  if (isText(to)) return using('json_value', sql, jsonToText('json_value'));
  const ofString = using('json_string', unquoted('json_value'), applied(spellCast(STRING, to), 'json_string'));
  const ofOther = convertUnquoted('json_value', to, spellCast);
  return using('json_value', sql, `CASE WHEN ${isJsonString('json_value')} THEN ${ofString} ELSE ${ofOther} END`);
}

function convertUnquoted(json: string, to: DataType, spellCast: SpellCast): string {
  const member = (sql: string, type: DataType): string => jsonToValue(sql, type, spellCast);
  switch (to.kind) {
    case 'array':
      return `list_transform(${jsonElements(json)}, lambda json_item: ${member('json_item', to.element)})`;
    case 'map': {
      // Keys that convert to the same value are merged by the cast between maps.
      const texts: DataType = { kind: 'map', key: STRING, value: to.value };
      const entry = `{k: json_entry['k'], v: ${member("json_entry['v']", to.value)}}`;
      const entries = `list_transform(${jsonEntries(json, { distinct: true })}, lambda json_entry: ${entry})`;
      return using('json_map', entries, applied(spellCast(texts, to), 'json_map'));
    }
    case 'struct':
      return objectToStruct(json, to, member);
    case 'boolean':
      return `CASE ${json} WHEN 'true' THEN true WHEN 'false' THEN false ELSE ${tryCast(json, DOUBLE)} <> 0 END`;
    default:
      return isNumeric(to) ? wordToNumber(json, to, spellCast) : applied(spellCast(STRING, to), json);
  }
}

function objectToStruct(json: string, { fields }: StructType, member: (sql: string, to: DataType) => string): string {
  const values = fieldValues(json, `[${fields.map(({ name }) => spelledInHex(name)).join(', ')}]`);
  const converted = fields.map(
    ({ type }, index) => `${engineFieldName(index)}: ${member(`json_fields[${index + 1}]`, type)}`,
  );
  return using('json_fields', values, `CASE WHEN json_fields IS NOT NULL THEN {${converted.join(', ')}} END`);
}

/** Text with an exponent is no integer, but a double that is written with one may be. */
function wordToNumber(json: string, to: DataType, spellCast: SpellCast): string {
  const viaText = applied(spellCast(STRING, to), json);
  const viaDouble = using('json_double', tryCast(json, DOUBLE), applied(spellCast(DOUBLE, to), 'json_double'));
  return `CASE ${json} WHEN 'true' THEN ${tryCast('1', to)} WHEN 'false' THEN ${cast('0', to)}
    ELSE ${isInteger(to) ? `if(regexp_matches(${json}, '[eE]'), ${viaDouble}, ${viaText})` : viaText} END`;
}
