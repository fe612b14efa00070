import { BIGINT, BOOLEAN, type DataType, DOUBLE, INT, LARGEINT, STRING } from '@thetis/types';
import { constantOf } from '../../arguments';
import { callback } from '../../callback';
import { castTo } from '../../conversion/cast-to';
import { childrenOf, type Json, jsonString, writeJson } from '../../conversion/document/json';
import { numberKind } from '../../conversion/document/json-number';
import { readJson } from '../../conversion/document/read-json';
import { type FunctionDefinition, rewrite, scalar, type Spelling } from '../../definition';
import { markers, unlessNull } from '../../sql/fragments';
import { extract, lookUp, pathsFrom, valueAt } from './lookup';
import { parsePath, stepsOf } from './path';

function extracted({ args }: Spelling): string {
  if (args.length === 2) return lookUp('$0', '$1', constantOf(args[1]));
  return extract('$0', `[${markers(args).slice(1).join(', ')}]`);
}

const pathOrRoot = ({ args }: Spelling): string => (args.length > 1 ? '$1' : `'$'`);

/** Makes the body of a callback from what it says of the value at a path. */
const atPath =
  <Result>(describe: (json: Json) => Result) =>
  (held: string, path: string): Result | null => {
    const json = valueAt(readJson(held), path);
    return json ? describe(json) : null;
  };

function typeName(json: Json): string {
  if (json.kind !== 'number') return json.kind === 'boolean' ? 'bool' : json.kind;
  const kind = numberKind(json.text);
  return kind === 'tinyint' || kind === 'smallint' ? 'int' : kind;
}

const lengthOf = (json: Json): number => (json.kind === 'array' || json.kind === 'object' ? childrenOf(json).length : 1);

const typeAt = callback('json_type', ['text', 'text'], 'text', atPath(typeName));

const lengthAt = callback('json_length', ['text', 'text'], 'int', atPath(lengthOf));

const keysAt = callback('json_keys', ['text', 'text'], 'text[]', (held, path) => {
  stepsOf(parsePath(path));
  const json = valueAt(readJson(held), path);
  return json?.kind === 'object' ? json.entries.map(([key]) => key) : null;
});

const withoutInnerQuotes = callback('json_without_inner_quotes', ['text'], 'text', (held) => {
  const json = readJson(held);
  const inner = json.kind === 'string' ? /^"(.*)"$/s.exec(json.value)?.[1] : undefined;
  return inner === undefined ? held : writeJson(jsonString(inner));
});

function extractAs(suffix: string, type: DataType, older?: string): FunctionDefinition {
  const names = [`json_extract_${suffix}`, `jsonb_extract_${suffix}`, ...(older ? [older] : [])];
  return rewrite(
    `${names.join('|')}(json, text) -> ${type.kind}`,
    `The value at a path, cast to ${type.kind.toUpperCase()}.`,
    (args, { call }) => castTo(call('json_extract', ...args), type),
  );
}

export const JSON_EXTRACTION = [
  scalar(
    'json_extract|jsonb_extract(json, text...) -> json',
    'The value at a path. Several paths, or a wildcard, give an array of all that they find.',
    extracted,
    pathsFrom(1),
  ),
  scalar(
    'json_extract_no_quotes|jsonb_extract_no_quotes(json, text...) -> json',
    'As `json_extract`, but a string whose own text is in double quotes loses those.',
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
    'Whether the value at a path is `null`; NULL if there is none.',
    (call) => `${extracted(call)} = 'null'`,
    pathsFrom(1),
  ),
  scalar(
    'json_exists_path|jsonb_exists_path(json, text) -> boolean',
    'Whether a path leads to any value.',
    (call) => unlessNull(['$0', '$1'], `${extracted(call)} IS NOT NULL`),
    pathsFrom(1),
  ),
  scalar(
    'json_type|jsonb_type(json, [text]) -> string',
    'The type of the value at a path: object, array, string, bool, null, int, bigint, largeint or double.',
    (call) => typeAt('$0', pathOrRoot(call)),
    pathsFrom(1),
  ),
  scalar(
    'json_length(json, [text]) -> int',
    'The number of elements or members of the value at a path; 1 for a scalar.',
    (call) => lengthAt('$0', pathOrRoot(call)),
    pathsFrom(1),
  ),
  scalar(
    'json_keys|jsonb_keys(json, [text]) -> array<string>',
    'The keys of the object at a path; NULL for any other value.',
    (call) => keysAt('$0', pathOrRoot(call)),
    pathsFrom(1),
  ),
  scalar('strip_null_value(json) -> json', 'NULL for the JSON value `null`, or else the value.', `nullif($0, 'null')`),
];
