import { ThetisError } from '@thetis/errors';
import type { Expr } from '@thetis/query-tree';
import { formatType, STRING } from '@thetis/types';
import { nth } from '../../arguments';
import { callback } from '../../callback';
import { castTo } from '../../conversion/cast-to';
import type { SpellCast } from '../../conversion/conversion';
import { hasJsonForm } from '../../conversion/document';
import { quoted, textToJson, unquoted } from '../../conversion/document/json-text';
import { parseJson } from '../../conversion/document/read-json';
import { orJsonNull, valueToJson } from '../../conversion/document/to-json';
import { spellCast } from '../../conversion/spell-cast';
import { type Binding, firstIs, overload, rewrite, scalar } from '../../definition';
import { markers } from '../../sql/fragments';

const engineCast: SpellCast = (from, to) => {
  const template = spellCast(from, to, 'duckdb');
  if (template === undefined) throw new Error(`No cast from ${formatType(from)} to ${formatType(to)}`);
  return template;
};

/** A value that goes into a document. */
export const asJson = (value: Expr, { call }: Binding): Expr =>
  value.type.kind === 'json' ? value : call('to_json', value);

const joined = (open: string, parts: readonly string[], close: string): string =>
  parts.length === 0 ? `'${open}${close}'` : `'${open}' || concat_ws(',', ${parts.join(', ')}) || '${close}'`;

const ELEMENTS = {
  bind: (args: readonly Expr[], binding: Binding) => binding.self(args.map((arg) => asJson(arg, binding))),
};

/** Fails with the reason why text is no JSON. */
const refuseText = callback('refuse_json', ['text'], 'text', (text) => {
  const json = parseJson(text);
  if (json.kind !== 'fault') return null;
  throw new ThetisError('invalid-argument', `Invalid JSON text '${text.slice(0, 100)}': ${json.reason}`);
});

export const JSON_CONSTRUCTION = [
  scalar(
    'json_parse|jsonb_parse(text) -> json',
    'Reads JSON text; an error if it is invalid',
    `coalesce(${textToJson('$0')}, ${refuseText('$0')})`,
  ),
  rewrite(
    'json_parse_error_to_null|jsonb_parse_error_to_null(json) -> json',
    'Reads JSON text; NULL if it is invalid',
    (args) => nth(args, 0),
  ),
  scalar(
    'json_parse_error_to_value|jsonb_parse_error_to_value(text, [json]) -> json',
    'Reads JSON text; the second argument, or `{}`, if it is invalid',
    ({ args }) => `CASE WHEN $0 IS NOT NULL THEN coalesce(${textToJson('$0')}, ${args.length > 1 ? '$1' : `'{}'`}) END`,
  ),
  scalar(
    'json_valid|jsonb_valid(any) -> boolean',
    'Whether text is JSON',
    ({ args }) =>
      `CASE WHEN $0 IS NOT NULL THEN ${nth(args, 0).type.kind === 'json' ? 'true' : `${textToJson('$0')} IS NOT NULL`} END`,
    { bind: (args, { self }) => self(args.map((arg) => (arg.type.kind === 'json' ? arg : castTo(arg, STRING)))) },
  ),
  scalar(
    'to_json(any) -> json',
    'A value as JSON. Text becomes a string, and a struct or a map an object',
    ({ args }) => valueToJson('$0', nth(args, 0).type, engineCast),
    {
      bind(args, { self }) {
        const { type } = nth(args, 0);
        if (hasJsonForm(type)) return self(args);
        throw new ThetisError('invalid-argument', `Cannot convert ${formatType(type)} to json`);
      },
    },
  ),
  scalar(
    'json_array|jsonb_array([any...]) -> json',
    'An array of the arguments, each as `to_json` gives it',
    ({ args }) => joined('[', markers(args).map(orJsonNull), ']'),
    ELEMENTS,
  ),
  scalar(
    'json_array_ignore_null|jsonb_array_ignore_null([any...]) -> json',
    'An array of the arguments that are not NULL',
    ({ args }) => joined('[', markers(args), ']'),
    ELEMENTS,
  ),
  scalar(
    'json_object|jsonb_object([any...]) -> json',
    'An object of keys and values, given in turn. A key may not be NULL',
    ({ args }) => {
      const key = (at: number): string => `coalesce(${quoted(`$${at}`)}, error('A key of json_object cannot be NULL'))`;
      const entries = args.flatMap((_, at) => (at % 2 === 0 ? `${key(at)} || ':' || ${orJsonNull(`$${at + 1}`)}` : []));
      return joined('{', entries, '}');
    },
    {
      bind(args, binding) {
        if (args.length % 2 === 1) {
          throw new ThetisError('invalid-argument', `Function ${binding.name} takes a value after each key`);
        }
        return binding.self(args.map((arg, at) => (at % 2 === 0 ? castTo(arg, STRING) : asJson(arg, binding))));
      },
    },
  ),
  scalar('json_quote(text) -> text', 'Text in double quotes, with the escapes of JSON', quoted('$0')),
  scalar(
    'json_unquote(text) -> text',
    'The value of a JSON string. Text that is not in double quotes stays as it is',
    `CASE WHEN $0 IS NULL OR $0 NOT LIKE '"%"' THEN $0 WHEN json_valid($0) THEN ${unquoted('$0')}
      ELSE error('Invalid JSON string ' || left($0, 100)) END`,
  ),
  overload(
    firstIs('json'),
    rewrite('json_unquote(json) -> string', 'The cast to text, which takes the quotes off a string', (args) =>
      castTo(nth(args, 0), STRING),
    ),
  ),
];
