import { arrayOf } from '@thetis/types';
import { nth, typesOf } from '../../arguments';
import { commonType } from '../../conversion/common-type';
import { scalar, type Template } from '../../definition';
import { elementOf } from './elements';

/** DuckDB would move a start that lies before the array to its first element. */
const slice: Template = ({ args }) => {
  const start = 'CASE WHEN $1 < 0 THEN len($0) + $1 + 1 ELSE $1 END';
  const end = args.length > 2 ? `${start} + least($2, len($0)) - 1` : 'len($0)';
  const [counted, present] = args.length > 2 ? [' AND $2 > 0', ' AND $2 IS NOT NULL'] : ['', ''];
  return `CASE WHEN ${start} BETWEEN 1 AND len($0)${counted} THEN list_slice($0, ${start}, ${end})
    WHEN $0 IS NOT NULL AND $1 IS NOT NULL${present} THEN [] END`;
};

export const ARRAY_ACCESS = [
  scalar('array([T...]) -> array<T>', 'An array of the arguments. Also written `[a, b]`', '[$*]', {
    bind: (args, { self }) => self(args, arrayOf(commonType(typesOf(args)))),
  }),
  scalar(
    'element_at(array, bigint) -> element',
    'The element at a position from 1, or from the end if negative; NULL outside. Also written `a[i]`',
    'list_extract($0, $1)',
    { bind: (args, { self }) => self(args, elementOf(nth(args, 0))) },
  ),
  scalar(
    'array_slice(array, bigint, [bigint]) -> same',
    'The elements from a position, up to a count. Also written `a[i:n]`',
    slice,
  ),
  scalar('cardinality|size|array_size(array) -> bigint', 'The number of elements', 'len($0)'),
];
