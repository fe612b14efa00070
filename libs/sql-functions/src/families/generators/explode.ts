import { ThetisError } from '@thetis/errors';
import type { Expr } from '@thetis/query-tree';
import { arrayOf, BIGINT, type DataType, formatType, INT, NULL_TYPE, STRING, VARIANT } from '@thetis/types';
import { nth } from '../../arguments';
import { castTo } from '../../conversion/cast-to';
import { type Binding, rewrite, scalar, type Spelling } from '../../definition';
import { generator, rowsOf } from './generator';

function asArray(arg: Expr, { name }: Binding): Expr {
  const { kind } = arg.type;
  if (kind === 'array') return arg;
  if (kind === 'null' || kind === 'variant') return castTo(arg, arrayOf(kind === 'null' ? NULL_TYPE : VARIANT));
  throw new ThetisError('invalid-argument', `Function ${name} takes arrays, not ${formatType(arg.type)}`);
}

const elementOf = ({ type }: Expr): DataType => (type.kind === 'array' ? type.element : type);

function bindExplode(args: readonly Expr[], binding: Binding): Expr {
  const arrays = args.map((arg) => asArray(arg, binding));
  return arrays.length === 1 ? nth(arrays, 0) : binding.self(arrays, rowsOf(arrays.map(elementOf)));
}

function bindPositions(args: readonly Expr[], binding: Binding): Expr {
  const arrays = args.map((arg) => asArray(arg, binding));
  const names = arrays.length === 1 ? ['col'] : arrays.map((_, index) => `col${index + 1}`);
  return binding.self(arrays, rowsOf([INT, ...arrays.map(elementOf)], ['pos', ...names]));
}

function withPositions({ args }: Spelling): string {
  const values = args.map((_, index) => `struct_extract_at(z, ${index + 1})`);
  return `list_transform(list_zip($*), lambda z, i: row(i - 1, ${values.join(', ')}))`;
}

export const EXPLODE = [
  ...generator(
    scalar(
      'explode(any...) -> rows',
      'A row for each element of an array. Several arrays go side by side, and NULL pads the shorter',
      'list_zip($*)',
      { bind: bindExplode },
    ),
  ),
  ...generator(
    scalar('posexplode(any...) -> rows', 'As explode, after a column of positions from 0', withPositions, {
      bind: bindPositions,
    }),
  ),
  ...generator(
    rewrite(
      'explode_variant_array(variant...) -> rows',
      'A row for each element of a VARIANT array',
      (args, { call }) => call('explode', ...args),
    ),
  ),
  ...generator(
    scalar(
      'explode_map(map) -> rows',
      'A row for each key, with its value',
      'list_transform($0, lambda e: row(e.k, e.v))',
      {
        bind(args, { self }) {
          const { type } = nth(args, 0);
          return self(args, rowsOf(type.kind === 'map' ? [type.key, type.value] : []));
        },
      },
    ),
  ),
  ...generator(
    scalar(
      'explode_split(text, text) -> rows',
      'A row for each part of the text between the delimiters',
      // DuckDB takes a NULL delimiter for one that is not found.
      'CASE WHEN $1 IS NOT NULL THEN string_split($0, $1) END',
      { bind: (args, { self }) => self(args, arrayOf(STRING)) },
    ),
  ),
  ...generator(
    rewrite('explode_numbers(int) -> rows', 'A row for each number from 0 to just under the argument', (args) =>
      nth(args, 0),
    ),
    true,
  ),
  ...generator(
    rewrite('explode_bitmap(bitmap) -> rows', 'A row for each member', (args, { call }) =>
      castTo(call('bitmap_to_array', ...args), arrayOf(BIGINT)),
    ),
  ),
];
