import type { Expr } from '@thetis/query-tree';
import { type DataType, DOUBLE, formatType, isDocument, isNested, isNumericText, memberTypes } from '@thetis/types';
import { nth } from '../../arguments';
import { requireComparable } from '../../conversion/comparison';
import { nullsFirstKey } from '../../conversion/nested/order';
import { firstIs, overload, scalar, type ScalarFunction } from '../../definition';
import { unlessNull } from '../../sql/fragments';
import { ifEquallyLong, places, sortedBy, withoutNulls } from '../../sql/lists';
import { numberKeySql } from '../../sql/number-key';
import { elementOf, invalid, withLambdaResult } from './elements';
import { mapped } from './higher-order';
import { MAX_COMPARED_ELEMENTS } from './limits';
import { once } from './once';

/** Whether the engine's order of these values is not Doris's. */
const needsKey = (type: DataType): boolean => isNested(type) || isNumericText(type);

function sortKeys(values: string, type: DataType): string {
  if (!needsKey(type)) return values;
  return `list_transform(${values}, lambda ranked: ${isNested(type) ? nullsFirstKey('ranked', type) : numberKeySql('ranked')})`;
}

/** A document is held as text, in which 10 comes before 9. */
function requireOrdered(type: DataType, name: string): void {
  requireComparable(type, name);
  if (isDocument(type))
    throw invalid(`Function ${name} cannot order ${formatType(type)}; cast it to a type such as BIGINT or STRING`);
  for (const member of memberTypes(type)) requireOrdered(member, name);
}

/** For a function that orders by the elements of its last argument. */
const ORDERING: Pick<ScalarFunction, 'bind'> = {
  bind(args, { name, self }) {
    requireOrdered(elementOf(nth(args, args.length - 1)), name);
    return self(args);
  },
};

function ascending(list: string, args: readonly Expr[]): string {
  const element = elementOf(nth(args, 0));
  return needsKey(element) ? sortedBy(list, sortKeys(list, element)) : `list_sort(${list}, 'ASC', 'NULLS FIRST')`;
}

const extreme = (name: 'min' | 'max', summary: string): ScalarFunction =>
  scalar(
    `array_${name}(array) -> element`,
    summary,
    ({ type, args }) =>
      needsKey(type) ? `${withoutNulls(ascending('$0', args))}[${name === 'min' ? 1 : -1}]` : `list_${name}($0)`,
    {
      bind(args, binding) {
        const element = elementOf(nth(args, 0));
        requireOrdered(element, binding.name);
        return binding.self(args, element);
      },
    },
  );

/** An element's rank is the number of others that the comparator puts before it. */
const byComparator = once((_, comparator, list) => {
  const verdicts = `list_transform(list_transform(${list}, lambda other: row(other, ranked)), ${comparator})`;
  const rank = `len(list_filter(${verdicts}, lambda verdict, rival: verdict < 0 AND rival <> own))`;
  return `CASE WHEN len(${list}) > ${MAX_COMPARED_ELEMENTS} THEN error('array_sort with a lambda takes at most ${MAX_COMPARED_ELEMENTS} elements')
    ELSE ${sortedBy(list, `list_transform(${list}, lambda ranked, own: ${rank})`)} END`;
});

const byKeys = once(({ args }, list, keys) => {
  const sorted = sortedBy(list, sortKeys(keys, elementOf(nth(args, 1))));
  return `CASE WHEN ${keys} IS NULL THEN ${list} ELSE ${ifEquallyLong([list, keys], 'array_sortby', sorted)} END`;
});

const byLambda = once(({ args }, lambda, list, ...others) => {
  const keys = sortKeys(mapped(lambda, [list, ...others]), nth(args, 0).type);
  return `coalesce(${sortedBy(list, keys)}, ${list})`;
});

const shuffled = once((_, list, seed) => {
  const lots = `list_transform(${places(list)}, lambda place: hash(xor(hash(place), hash(${seed}))))`;
  return unlessNull([seed], `list_select(${list}, list_grade_up(${lots}))`);
});

export const ARRAY_ORDER = [
  extreme('min', 'The smallest element that is not NULL'),
  extreme('max', 'The largest element that is not NULL'),
  scalar(
    'array_sort(array) -> same',
    'In ascending order, with NULL first',
    ({ args }) => ascending('$0', args),
    ORDERING,
  ),
  overload(
    firstIs('lambda'),
    scalar(
      'array_sort(lambda, array) -> array',
      'In the order of `(x, y) -> …`, which is negative if `x` comes first',
      byComparator,
      {
        bind: (args, { self }) => self(withLambdaResult(args, DOUBLE), nth(args, 1).type),
        lambdaParameters: (others) => others.slice(0, 1).flatMap((type) => [elementOf({ type }), elementOf({ type })]),
      },
    ),
  ),
  scalar(
    'array_reverse_sort(array) -> same',
    'In descending order, with NULL last',
    ({ args }) => `list_reverse(${ascending('$0', args)})`,
    ORDERING,
  ),
  scalar(
    'array_sortby(array, array) -> same',
    'In the ascending order of the keys in the second array; unchanged if that is NULL',
    byKeys,
    ORDERING,
  ),
  overload(
    firstIs('lambda'),
    scalar(
      'array_sortby(lambda, array...) -> array',
      "The first array, in the ascending order of the lambda's results",
      byLambda,
      {
        bind(args, { self }) {
          requireOrdered(nth(args, 0).type, 'array_sortby');
          return self(args, nth(args, 1).type);
        },
      },
    ),
  ),
  overload(firstIs('array'), scalar('reverse(array) -> same', 'The elements in reverse order', 'list_reverse($0)')),
  scalar(
    'array_shuffle|shuffle(array, [bigint]) -> same',
    'In a random order, or in the one that a seed decides',
    shuffled,
    {
      bind: (args, { self, call }) => self([nth(args, 0), args[1] ?? call('random')]),
    },
  ),
];
