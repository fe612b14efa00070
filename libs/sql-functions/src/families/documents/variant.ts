import { BIGINT, isInteger, isText, STRING, VARIANT } from '@thetis/types';
import { constantOf, nth } from '../../arguments';
import { callback } from '../../callback';
import { castTo } from '../../conversion/cast-to';
import { type Json, jsonObject, jsonString, writeJson } from '../../conversion/document/json';
import { numberKind } from '../../conversion/document/json-number';
import { quoted } from '../../conversion/document/json-text';
import { readJson } from '../../conversion/document/read-json';
import { firstIs, type FunctionDefinition, overload, rewrite, scalar, type Spelling } from '../../definition';
import { lookUp } from './lookup';
import { leavesOf } from './normalization';

function element({ args }: Spelling): string {
  const subscript = nth(args, 1);
  const known = constantOf(subscript);
  if (isText(subscript.type)) {
    return lookUp('$0', `'$.' || ${quoted('$1')}`, known && `$.${JSON.stringify(known)}`);
  }
  const item = lookUp('$0', `'$[' || $1 || ']'`, known && `$[${known}]`);
  return `CASE WHEN starts_with($0, '[') AND $1 BETWEEN -1e9 AND 1e9 THEN ${item} END`;
}

const elementOf = (kind: 'variant' | 'json'): FunctionDefinition =>
  overload(
    firstIs(kind),
    scalar(
      `element_at(${kind}, any) -> ${kind}`,
      "The member with a key, as in `v['a']`, or the element at an index from 0, or from -1 backwards",
      (call) => `nullif(${element(call)}, 'null')`,
      {
        bind(args, { self }) {
          const subscript = nth(args, 1);
          return self([nth(args, 0), castTo(subscript, isInteger(subscript.type) ? BIGINT : STRING)]);
        },
      },
    ),
  );

const NUMBERS = ['tinyint', 'smallint', 'int', 'bigint', 'largeint', 'double'];

/** The type of the column that Doris would keep the value in. */
function columnType(json: Json): string {
  if (json.kind === 'number') return numberKind(json.text);
  if (json.kind !== 'array') return json.kind === 'object' ? 'jsonb' : json.kind;
  const types = [...new Set(json.items.filter(({ kind }) => kind !== 'null').map(columnType))];
  const ranks = types.map((type) => NUMBERS.indexOf(type));
  const widest = ranks.includes(-1) ? undefined : NUMBERS[Math.max(...ranks)];
  return `array<${widest ?? (types.length > 1 ? 'jsonb' : (types[0] ?? 'null'))}>`;
}

const columnTypes = callback('variant_type', ['text'], 'text', (held) => {
  const json = readJson(held);
  const leaves = json.kind === 'object' ? leavesOf(json) : [['', json] as const];
  return writeJson(jsonObject(leaves.map(([path, value]) => [path, jsonString(columnType(value))])));
});

export const VARIANT_FUNCTIONS = [
  elementOf('variant'),
  elementOf('json'),
  scalar('variant_type(variant) -> string', 'The type of the value at each path, as a JSON object', columnTypes('$0')),
  rewrite('parse_to_variant(text) -> variant', 'Reads JSON text; an error if it is invalid', (args, { call }) =>
    castTo(call('json_parse', ...args), VARIANT),
  ),
  overload(
    firstIs('json'),
    rewrite('parse_to_variant(json) -> variant', 'The cast to VARIANT', (args) => castTo(nth(args, 0), VARIANT)),
  ),
  rewrite(
    'try_parse_to_variant|parse_to_variant_error_to_null(json) -> variant',
    'Reads JSON text; NULL if it is invalid',
    (args) => castTo(nth(args, 0), VARIANT),
  ),
];
