import type { Expr } from '@thetis/query-tree';
import { mapOf } from '@thetis/types';
import { nth, typesOf } from '../../arguments';
import { castTo } from '../../conversion/cast-to';
import { commonType } from '../../conversion/common-type';
import { comparisonType } from '../../conversion/comparison';
import { type Binding, firstIs, overload, scalar, type Template } from '../../definition';
import { invalid, mapTypeOf } from './elements';
import { field, given, keysOf } from './list-sql';

const lastOfEachKey = (entries: string): string =>
  given('pairs', { entries }, (pairs) =>
    given(
      'seen',
      { keys: `list_reverse(${keysOf(pairs.entries)})` },
      ({ keys }) =>
        `list_filter(${pairs.entries}, lambda pair, n: list_position(${keys}, ${field('pair', 'k')}) = len(${keys}) - n + 1)`,
    ),
  );

const entries: Template = ({ args }) => {
  const pairs = Array.from({ length: args.length / 2 }, (_, at) => `struct_pack(k := $${2 * at}, v := $${2 * at + 1})`);
  return pairs.length > 1 ? lastOfEachKey(`[${pairs.join(', ')}]`) : `[${pairs.join(', ')}]`;
};

function bindMap(args: readonly Expr[], { self, session }: Binding): Expr {
  if (args.length % 2 !== 0) throw invalid('Function map takes keys and values in pairs');
  const typeAt = (parity: number) => commonType(typesOf(args.filter((_, index) => index % 2 === parity)));
  const type = mapOf(typeAt(0), typeAt(1));
  return self(
    args.map((arg, index) => castTo(arg, index % 2 === 0 ? type.key : type.value, session.timeZone)),
    type,
  );
}

export const MAPS = [
  scalar(
    'map([any...]) -> map',
    'A map of keys and values in turn; the last of equal keys wins. Also written `{k: v}`',
    entries,
    { bind: bindMap },
  ),
  overload(
    firstIs('map'),
    scalar(
      'element_at(map, any) -> value',
      'The value of a key, or NULL. Also written `m[k]`',
      field(`list_extract($0, list_position(${keysOf('$0')}, $1))`, 'v'),
      {
        bind(args, { self }) {
          const { key, value } = mapTypeOf(nth(args, 0));
          const compared = comparisonType([key, nth(args, 1).type]);
          return self([castTo(nth(args, 0), mapOf(compared, value)), castTo(nth(args, 1), compared)], value);
        },
      },
    ),
  ),
  overload(firstIs('map'), scalar('cardinality|size|array_size(map) -> bigint', 'The number of entries', 'len($0)')),
];
