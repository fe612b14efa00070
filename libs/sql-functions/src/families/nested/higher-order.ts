import { isVolatile, literal } from '@thetis/query-tree';
import { arrayOf, BIGINT, BOOLEAN, type DataType } from '@thetis/types';
import { nth } from '../../arguments';
import { firstIs, overload, rewrite, scalar, type ScalarFunction, type Template } from '../../definition';
import { unlessNull, using } from '../../sql/fragments';
import { hasNull, ifEquallyLong, places, spans, zipped } from '../../sql/lists';
import { memberType, withLambdaResult } from './elements';
import { once } from './once';

export const mapped = (lambda: string, lists: readonly string[]): string =>
  `list_transform(${zipped(lists, 'a lambda')}, ${lambda})`;

const mappedOnce = once((_, lambda, ...lists) => mapped(lambda, lists));

/** One array is mentioned once anyway, and need not be copied. */
const mappedCall: Template = (call) =>
  call.args.length > 2 || call.args.some(isVolatile) ? mappedOnce(call) : mapped('$0', ['$1']);

/** The elements whose flags are true. A missing flag is not. */
export const flagged = (list: string, flags: string): string =>
  unlessNull([flags], `list_filter(${list}, lambda item, place: ${flags}[place])`);

/** SQL's OR of the flags if `decisive` is true, and their AND if it is false. */
const matching = (flags: string, decisive: boolean): string =>
  `CASE WHEN list_contains(${flags}, ${decisive}) THEN ${decisive} WHEN NOT ${hasNull(flags)} THEN ${!decisive} END`;

/** A function of an array of flags, and the same for a lambda that gives them. */
function ofFlags(name: string, result: string, summary: string, duckdb: string): ScalarFunction[] {
  return [
    scalar(`${name}(array<boolean>) -> ${result}`, summary, duckdb),
    overload(
      firstIs('lambda'),
      rewrite(`${name}(lambda, array...) -> ${result}`, "The same, of the lambda's results", (args, { call }) =>
        call(name, call('array_map', ...withLambdaResult(args, BOOLEAN))),
      ),
    ),
  ];
}

/** A function of an array and a flag for each element, and the same for a lambda that gives the flags. */
function byFlags(
  name: string,
  summary: string,
  write: (list: string, flags: string) => string,
  resultOf: (array: DataType) => DataType,
): ScalarFunction[] {
  return [
    scalar(
      `${name}(array, array<boolean>) -> array`,
      summary,
      once((_, list, flags) => write(list, flags)),
      {
        bind: (args, { self }) => self(args, resultOf(nth(args, 0).type)),
      },
    ),
    overload(
      firstIs('lambda'),
      scalar(
        `${name}(lambda, array...) -> array`,
        "The same for the first array, with the lambda's results as the flags",
        once((_, lambda, list, ...others) => using('flags', mapped(lambda, [list, ...others]), write(list, 'flags'))),
        { bind: (args, { self }) => self(withLambdaResult(args, BOOLEAN), resultOf(nth(args, 1).type)) },
      ),
    ),
  ];
}

function splitting(name: string, side: 'before' | 'after'): ScalarFunction[] {
  const write = (list: string, flags: string): string => {
    const starts = `list_filter(${places(list)}, lambda place: place = 1 OR ${flags}[place${side === 'after' ? ' - 1' : ''}])`;
    return ifEquallyLong(
      [list, flags],
      name,
      spans(list, starts, (place) => `${list}[${place}]`),
    );
  };
  return byFlags(name, `The parts of an array, cut ${side} each element whose flag is true`, write, arrayOf);
}

const picking = (end: 'first' | 'last', position: number): ScalarFunction =>
  rewrite(
    `array_${end}(lambda, array...) -> element`,
    `The ${end} element of the first array for which the lambda is true, or NULL`,
    (args, { call }) => call('element_at', call('array_filter', ...args), literal(BIGINT, String(position))),
  );

export const HIGHER_ORDER = [
  scalar(
    'array_map(lambda, array...) -> array',
    'The results of `x -> …` for each element, or of `(x, y) -> …` for each position of equally long arrays',
    mappedCall,
    { bind: (args, { self }) => self(args, arrayOf(memberType(nth(args, 0).type))) },
  ),
  ...byFlags('array_filter', 'The elements whose flags are true', flagged, (array) => array),
  ...splitting('array_split', 'before'),
  ...splitting('array_reverse_split', 'after'),
  picking('first', 1),
  picking('last', -1),
  ...ofFlags('array_exists', 'array<boolean>', 'Each element as a boolean', '$0'),
  ...ofFlags(
    'array_count',
    'bigint',
    'The number of true elements; 0 for NULL',
    'coalesce(len(list_filter($0, lambda flag: flag)), 0)',
  ),
  ...ofFlags(
    'array_first_index',
    'bigint',
    'The position of the first true element, or 0',
    'coalesce(list_position($0, true), 0)',
  ),
  ...ofFlags(
    'array_last_index',
    'bigint',
    'The position of the last true element, or 0',
    'coalesce(list_max(list_transform($0, lambda flag, place: CASE WHEN flag THEN place END)), 0)',
  ),
  ...ofFlags('array_match_any', 'boolean', 'The `OR` of the elements', using('flags', '$0', matching('flags', true))),
  ...ofFlags('array_match_all', 'boolean', 'The `AND` of the elements', using('flags', '$0', matching('flags', false))),
];
