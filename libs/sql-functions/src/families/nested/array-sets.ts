import { scalar } from '../../definition';
import { unlessNull, using } from '../../sql/fragments';
import { firstFlags, firstPlaces, occurrences, withoutNulls, zipped } from '../../sql/lists';
import { MERGING, NARROWING } from './elements';
import { once } from './once';

const distinct = (list: string): string => `list_where(${list}, ${firstFlags(list)})`;

/** Doris leaves the order of a union or an intersection open, except that NULL comes first. */
const nullFirst = (values: string): string =>
  using('found', values, `list_concat(list_filter(found, lambda item: item IS NULL), ${withoutNulls('found')})`);

const union = once((_, ...lists) =>
  unlessNull(lists, nullFirst(using('joined', `list_concat(${lists.join(', ')})`, distinct('joined')))),
);

/** In both arrays joined, a shared element stands in the second part, and its first equal in the first. */
function shared(left: string, right: string): string {
  const isShared = `place > len(${left}) AND earliest <= len(${left})`;
  const found = `list_filter(${firstPlaces('joined')}, lambda earliest, place: ${isShared})`;
  return using('joined', `list_concat(${left}, ${right})`, `list_select(joined, list_sort(list_distinct(${found})))`);
}

const intersection = once((_, first, ...others) => {
  const common = `list_reduce([${[first, ...others].join(', ')}], lambda kept, other: ${shared('kept', 'other')})`;
  return unlessNull([first, ...others], nullFirst(common));
});

const difference = once((_, left, right) => {
  const isNew = `list_transform(${firstFlags('joined')}, lambda leads, place: leads AND place > len(${right}))`;
  return unlessNull([left, right], using('joined', `list_concat(${right}, ${left})`, `list_where(joined, ${isNew})`));
});

/** Counted after `right`, an occurrence is later by as many as `right` holds. */
const bagDifference = once((_, left, right) => {
  const survives = `list_transform(${occurrences(left)}, lambda own, place: own > later[len(${right}) + place] - own)`;
  const later = occurrences(`list_concat(${right}, ${left})`);
  return unlessNull([left, right], using('later', later, `list_where(${left}, ${survives})`));
});

export const ARRAY_SETS = [
  scalar(
    'array_distinct(array) -> same',
    'The first of each value, in order',
    once((_, list) => distinct(list)),
  ),
  scalar('array_union(array, array...) -> same', 'The distinct elements of all the arrays', union, MERGING),
  scalar(
    'array_intersect(array, array...) -> same',
    'The distinct elements that every array has',
    intersection,
    NARROWING,
  ),
  scalar(
    'array_except(array, array) -> same',
    'The distinct elements of the first array that the second lacks',
    difference,
    NARROWING,
  ),
  scalar(
    'array_except_all(array, array) -> same',
    'The first array, less one occurrence for each element of the second',
    bagDifference,
    NARROWING,
  ),
  scalar(
    'array_enumerate_uniq(array...) -> array<bigint>',
    'For each position, how often its value, or its values in all the arrays, have come so far',
    once((_, ...lists) => occurrences(zipped(lists, 'array_enumerate_uniq'))),
  ),
];
