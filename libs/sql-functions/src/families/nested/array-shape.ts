import { arrayOf, type DataType, structOf } from '@thetis/types';
import { nth, typesOf } from '../../arguments';
import { castTo } from '../../conversion/cast-to';
import { commonType } from '../../conversion/common-type';
import { scalar, type ScalarFunction, type Template } from '../../definition';
import { markers, unlessNull } from '../../sql/fragments';
import { ifEquallyLong, places } from '../../sql/lists';
import { elementOf, memberType, MERGING } from './elements';
import { once } from './once';
import { numberedFields } from './struct';

/** DuckDB would move a start that lies before the array to its first element. */
const slice: Template = ({ args }) => {
  const start = 'CASE WHEN $1 < 0 THEN len($0) + $1 + 1 ELSE $1 END';
  const count = args.length > 2 ? '$2' : 'len($0)';
  const taken = `list_slice($0, ${start}, ${start} + least(${count}, len($0)) - 1)`;
  return `CASE WHEN ${start} BETWEEN 1 AND len($0) AND ${count} > 0 THEN ${taken} ELSE ${unlessNull(markers(args), '[]')} END`;
};

const TRIMMED = `CASE WHEN $1 < 0 OR $1 > len($0) THEN error('The count of trim_array must be from 0 to the size of the array')
  ELSE list_slice($0, 1, len($0) - $1) END`;

const ADDING: Pick<ScalarFunction, 'bind'> = {
  bind(args, { self, session: { timeZone } }) {
    const [array, value] = [nth(args, 0), nth(args, 1)];
    const element = memberType(commonType([elementOf(array), value.type]));
    return self([castTo(array, arrayOf(element), timeZone), castTo(value, element, timeZone)]);
  },
};

const innermost = (type: DataType): DataType => (type.kind === 'array' ? innermost(type.element) : type);

const flattened = (sql: string, element: DataType): string =>
  element.kind === 'array' ? flattened(`flatten(${sql})`, element.element) : sql;

export const ARRAY_SHAPE = [
  scalar('array([T...]) -> array<T>', 'An array of the arguments. Also written `[a, b]`', '[$*]', {
    bind: (args, { self }) => self(args, arrayOf(memberType(commonType(typesOf(args))))),
  }),
  scalar(
    'element_at(array, bigint) -> element',
    'The element at a position from 1, or from the end if negative; NULL outside. Also written `a[i]`',
    'list_extract($0, $1)',
    { bind: (args, { self }) => self(args, elementOf(nth(args, 0))) },
  ),
  scalar('cardinality|size|array_size(array) -> bigint', 'The number of elements', 'len($0)'),
  scalar(
    'array_slice(array, bigint, [bigint]) -> same',
    'The elements from a position, up to a count. Also written `a[i:n]`',
    slice,
  ),
  scalar('array_popfront(array) -> same', 'All but the first element', 'list_slice($0, 2, -1)'),
  scalar('array_popback(array) -> same', 'All but the last element', 'list_slice($0, 1, -2)'),
  scalar('trim_array(array, bigint) -> same', 'All but a number of elements at the end', TRIMMED),
  scalar(
    'array_pushfront(array, any) -> same',
    'The array with a new first element',
    unlessNull(['$0'], 'list_concat([$1], $0)'),
    ADDING,
  ),
  scalar(
    'array_pushback|array_append(array, any) -> same',
    'The array with a new last element',
    unlessNull(['$0'], 'list_concat($0, [$1])'),
    ADDING,
  ),
  scalar(
    'array_concat(array...) -> same',
    'The elements of each array in turn',
    ({ args }) => unlessNull(markers(args), 'list_concat($*)'),
    MERGING,
  ),
  scalar(
    'array_compact(array) -> same',
    'Without the elements that repeat the one before',
    once(
      (_, list) => `list_filter(${list}, lambda item, place: place = 1 OR item IS DISTINCT FROM ${list}[place - 1])`,
    ),
  ),
  scalar(
    'array_flatten(array) -> array',
    'The innermost elements of nested arrays',
    ({ args }) => flattened('$0', elementOf(nth(args, 0))),
    {
      bind: (args, { self }) => self(args, arrayOf(innermost(nth(args, 0).type))),
    },
  ),
  scalar(
    'array_zip(array...) -> array<struct>',
    'A struct of the elements at each position of equally long arrays',
    ({ args }) => unlessNull(markers(args), ifEquallyLong(markers(args), 'array_zip', 'list_zip($*)')),
    { bind: (args, { self }) => self(args, arrayOf(structOf(numberedFields(args.map(elementOf))))) },
  ),
  scalar('array_enumerate(array) -> array<bigint>', 'The positions: `[1, 2, …]`', places('$0')),
];
