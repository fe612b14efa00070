import { callback } from '../../callback';
import { type Json, jsonObject, jsonString, sortKeys, writeJson } from './json';
import { parseJson, readJson } from './read-json';

/** Doris keeps a column for each path outside arrays, and so cannot tell a member that is null from a missing one. */
function withoutNulls(json: Json): Json {
  if (json.kind !== 'object') return json;
  const present = json.entries.filter(([, value]) => value.kind !== 'null');
  return jsonObject(present.map(([key, value]) => [key, withoutNulls(value)]));
}

const variantText = (json: Json): string => writeJson(withoutNulls(sortKeys(json)));

export const jsonToVariant = callback('json_to_variant', ['text'], 'text', (held) => variantText(readJson(held)));

/** Text that is no JSON is a string. A document that is nested too deeply is NULL. */
export const textToVariant = callback('text_to_variant', ['text'], 'text', (text) => {
  const json = parseJson(text);
  if (json.kind !== 'fault') return variantText(json);
  return json.tooDeep ? null : writeJson(jsonString(text));
});
