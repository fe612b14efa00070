import { BIGINT, BOOLEAN, type DataType, DOUBLE, INT, LARGEINT, STRING } from '@thetis/types';
import { constantOf } from '../../arguments';
import { callback } from '../../callback';
import { castTo } from '../../conversion/cast-to';
import { jsonString, writeJson } from '../../conversion/document/json';
import { readJson } from '../../conversion/document/read-json';
import { type FunctionDefinition, rewrite, scalar, type Spelling } from '../../definition';
import { markers, tryCast, unlessNull, using } from '../../sql/fragments';
import { extract, lookUp, pathsFrom } from './lookup';
import { parsePath, stepsOf } from './path';

/** The value at the call's paths, or the whole document if it has none. */
function extracted({ args }: Spelling): string {
  if (args.length === 1) return '$0';
  if (args.length === 2) return lookUp('$0', '$1', constantOf(args[1]));
  return extract('$0', `[${markers(args).slice(1).join(', ')}]`);
}

const INTEGER_TYPES = [INT, BIGINT, LARGEINT].map(
  (type) => `WHEN ${tryCast('value', type)} IS NOT NULL THEN '${type.kind}'`,
);

/** The first character of what is held tells its kind. */
const TYPE_NAME = `CASE value[1] WHEN '{' THEN 'object' WHEN '[' THEN 'array' WHEN '"' THEN 'string'
  WHEN 't' THEN 'bool' WHEN 'f' THEN 'bool' WHEN 'n' THEN 'null'
  ELSE CASE WHEN regexp_matches(value, '[.eE]') THEN 'double' ${INTEGER_TYPES.join(' ')}
    WHEN value IS NOT NULL THEN 'double' END END`;

const LENGTH = `CASE WHEN value[1] = '{' THEN len(json_keys(value)) WHEN value[1] = '[' THEN json_array_length(value)
  WHEN value IS NOT NULL THEN 1 END`;

/** Gives back a path, and fails if it has a wildcard. */
const ofOnePlace = callback('json_single_path', ['text'], 'text', (path) => {
  stepsOf(parsePath(path));
  return path;
});

function keys({ args }: Spelling): string {
  const value = args.length === 1 ? '$0' : lookUp('$0', ofOnePlace('$1'), constantOf(args[1]));
  return using('value', value, `CASE WHEN value[1] = '{' THEN json_keys(value) END`);
}

const withoutInnerQuotes = callback('json_without_inner_quotes', ['text'], 'text', (held) => {
  const json = readJson(held);
  const inner = json.kind === 'string' ? /^"(.*)"$/s.exec(json.value)?.[1] : undefined;
  return inner === undefined ? held : writeJson(jsonString(inner));
});

function extractAs(suffix: string, type: DataType, older?: string): FunctionDefinition {
  const names = [`json_extract_${suffix}`, `jsonb_extract_${suffix}`, ...(older ? [older] : [])];
  return rewrite(
    `${names.join('|')}(json, text) -> ${type.kind}`,
    `The value at a path, cast to ${type.kind.toUpperCase()}`,
    (args, { call }) => castTo(call('json_extract', ...args), type),
  );
}

export const JSON_EXTRACTION = [
  scalar(
    'json_extract|jsonb_extract(json, text...) -> json',
    'The value at a path. Several paths, or a wildcard, give an array of all that they find',
    extracted,
    pathsFrom(1),
  ),
  scalar(
    'json_extract_no_quotes|jsonb_extract_no_quotes(json, text...) -> json',
    'As `json_extract`, but a string whose own text is in double quotes loses those',
    (call) => withoutInnerQuotes(extracted(call)),
    pathsFrom(1),
  ),
  extractAs('bool', BOOLEAN),
  extractAs('int', INT, 'get_json_int'),
  extractAs('bigint', BIGINT, 'get_json_bigint'),
  extractAs('largeint', LARGEINT),
  extractAs('double', DOUBLE, 'get_json_double'),
  extractAs('string', STRING, 'get_json_string'),
  scalar(
    'json_extract_isnull|jsonb_extract_isnull(json, text) -> boolean',
    'Whether the value at a path is `null`; NULL if there is none',
    (call) => `${extracted(call)} = 'null'`,
    pathsFrom(1),
  ),
  scalar(
    'json_exists_path|jsonb_exists_path(json, text) -> boolean',
    'Whether a path leads to any value',
    (call) => unlessNull(['$0', '$1'], `${extracted(call)} IS NOT NULL`),
    pathsFrom(1),
  ),
  scalar(
    'json_type|jsonb_type(json, [text]) -> string',
    'The type of the value at a path: object, array, string, bool, null, int, bigint, largeint or double',
    (call) => using('value', extracted(call), TYPE_NAME),
    pathsFrom(1),
  ),
  scalar(
    'json_length(json, [text]) -> int',
    'The number of elements or members of the value at a path; 1 for a scalar',
    (call) => using('value', extracted(call), LENGTH),
    pathsFrom(1),
  ),
  scalar(
    'json_keys|jsonb_keys(json, [text]) -> array<string>',
    'The keys of the object at a path; NULL for any other value',
    keys,
    pathsFrom(1),
  ),
  scalar('strip_null_value(json) -> json', 'NULL for the JSON value `null`, or else the value', `nullif($0, 'null')`),
];
