import { callback } from '../../callback';
import {
  type Json,
  type JsonEntry,
  jsonObject,
  type JsonObject,
  sortKeys,
  transformJson,
  writeJson,
} from '../../conversion/document/json';
import { doubleText } from '../../conversion/document/json-number';
import { readJson } from '../../conversion/document/read-json';
import { scalar } from '../../definition';
import { Effort } from './effort';
import { hashJson } from './hash';

const changing = (name: string, change: (json: Json) => Json): string =>
  callback(name, ['text'], 'text', (held) => writeJson(change(readJson(held))))('$0');

/** Adding 0 makes -0 the same as 0. */
const asDouble = (json: Json): Json =>
  json.kind === 'number' ? { kind: 'number', text: doubleText(Number(json.text) + 0) } : json;

/** Each value that is not an object with members, under its keys joined by dots. */
export function leavesOf({ entries }: JsonObject, prefix = '', effort = new Effort()): JsonEntry[] {
  return entries.flatMap(([key, value]): JsonEntry[] => {
    if (value.kind === 'object' && value.entries.length > 0) return leavesOf(value, `${prefix}${key}.`, effort);
    effort.spend(prefix.length);
    return [[prefix + key, value]];
  });
}

export const JSON_NORMALIZATION = [
  scalar(
    'sort_json_object_keys|sort_jsonb_object_keys(json) -> json',
    'Orders the keys of every object. Of a repeated key, the first stays',
    changing('json_sort_keys', sortKeys),
  ),
  scalar(
    'normalize_json_numbers_to_double|normalize_jsonb_numbers_to_double(json) -> json',
    'Makes every number a double',
    changing('json_doubles', (json) => transformJson(json, asDouble)),
  ),
  scalar(
    'json_object_flatten(json) -> json',
    'Makes one object of nested ones, joining their keys with dots. Arrays stay as they are',
    changing('json_flatten', (json) => (json.kind === 'object' ? jsonObject(leavesOf(json)) : json)),
  ),
  scalar(
    'json_hash|jsonb_hash(json) -> bigint',
    'A hash of a value, whatever the order of its keys',
    callback('json_hash', ['text'], 'bigint', (held) => hashJson(readJson(held)))('$0'),
  ),
];
