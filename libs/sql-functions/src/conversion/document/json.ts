/**
 * A JSON value. Unlike what `JSON.parse` gives, it keeps every digit, the order of keys and repeated keys, and each
 * value in it has an identity.
 */
export type Json = JsonWord | JsonString | JsonArray | JsonObject;

export interface JsonWord {
  readonly kind: 'null' | 'boolean' | 'number';
  readonly text: string;
}
export interface JsonString {
  readonly kind: 'string';
  readonly value: string;
}
export interface JsonArray {
  readonly kind: 'array';
  readonly items: readonly Json[];
}
export type JsonEntry = readonly [key: string, value: Json];
export interface JsonObject {
  readonly kind: 'object';
  readonly entries: readonly JsonEntry[];
}

export const jsonArray = (items: readonly Json[]): Json => ({ kind: 'array', items });
export const jsonObject = (entries: readonly JsonEntry[]): Json => ({ kind: 'object', entries });
export const jsonString = (value: string): Json => ({ kind: 'string', value });

/** The text in which the engine holds a value: no spaces, and one spelling of each string. */
export function writeJson(json: Json): string {
  switch (json.kind) {
    case 'string':
      return JSON.stringify(json.value);
    case 'array':
      return `[${json.items.map(writeJson).join(',')}]`;
    case 'object':
      return `{${json.entries.map(([key, value]) => `${JSON.stringify(key)}:${writeJson(value)}`).join(',')}}`;
    default:
      return json.text;
  }
}

export function childrenOf(json: Json): readonly Json[] {
  if (json.kind === 'array') return json.items;
  return json.kind === 'object' ? json.entries.map(([, value]) => value) : [];
}

/** Of a repeated key, the first value counts. */
export const memberOf = (json: Json, name: string): Json | undefined =>
  json.kind === 'object' ? json.entries.find(([key]) => key === name)?.[1] : undefined;

/** Applies `change` to each value, the innermost first. */
export function transformJson(json: Json, change: (json: Json) => Json): Json {
  if (json.kind === 'array') return change(jsonArray(json.items.map((item) => transformJson(item, change))));
  if (json.kind !== 'object') return change(json);
  return change(jsonObject(json.entries.map(([key, value]) => [key, transformJson(value, change)])));
}

/** Orders the keys of every object by their bytes. Of a repeated key, the first value stays. */
export function sortKeys(json: Json): Json {
  return transformJson(json, (each) => {
    if (each.kind !== 'object') return each;
    const sorted = [...each.entries].sort(([a], [b]) => compareCodePoints(a, b));
    return jsonObject(sorted.filter(([key], index) => key !== sorted[index - 1]?.[0]));
  });
}

function compareCodePoints(a: string, b: string): number {
  let at = 0;
  while (at < a.length && a[at] === b[at]) at++;
  return (a.codePointAt(at) ?? -1) - (b.codePointAt(at) ?? -1);
}
