import { ThetisError } from '@thetis/errors';
import {
  arrayOf,
  BIGINT,
  type DataType,
  decimal,
  DOUBLE,
  fitsInteger,
  INT,
  type IntegerKind,
  isInteger,
  LARGEINT,
  MAX_DECIMAL_PRECISION,
  SMALLINT,
} from '@thetis/types';
import { nth } from '../../arguments';
import { callback } from '../../callback';
import { castTo } from '../../conversion/cast-to';
import { widerInteger } from '../../conversion/common-type';
import { scalar, type ScalarFunction, type Template } from '../../definition';
import { powerOfTen, scaled, unscaled, widestDecimal } from '../../sql/decimal';
import { cast, using } from '../../sql/fragments';
import { withoutNulls } from '../../sql/lists';
import { elementOf } from './elements';
import { once } from './once';

/** Up to this length, the engine sums each prefix anew. It has no running sum, so a longer array takes a callback. */
const LONGEST_SUMMED_ANEW = 64;

const NEXT_INTEGER: Readonly<Record<IntegerKind, DataType>> = {
  tinyint: SMALLINT,
  smallint: INT,
  int: BIGINT,
  bigint: LARGEINT,
  largeint: LARGEINT,
};

function sumType(type: DataType): DataType {
  if (type.kind === 'decimal') return widestDecimal(type.scale);
  return isInteger(type) ? widerInteger(type, BIGINT) : DOUBLE;
}

const averageType = (type: DataType): DataType => (type.kind === 'decimal' ? sumType(type) : DOUBLE);

function productType(type: DataType): DataType {
  if (type.kind === 'float') return type;
  return isInteger(type) && type.kind !== 'tinyint' && type.kind !== 'smallint' ? LARGEINT : averageType(type);
}

function differenceType(type: DataType): DataType {
  if (type.kind === 'decimal') return decimal(Math.min(type.precision + 1, MAX_DECIMAL_PRECISION), type.scale);
  return isInteger(type) ? NEXT_INTEGER[type.kind] : DOUBLE;
}

/** Converts the elements to the type that `rule` computes in. */
const computedAs = (
  rule: (element: DataType) => DataType,
  result: 'value' | 'array',
): Pick<ScalarFunction, 'bind'> => ({
  bind(args, { self }) {
    const type = rule(elementOf(nth(args, 0)));
    return self([castTo(nth(args, 0), arrayOf(type))], result === 'array' ? arrayOf(type) : type);
  },
});

/** Integers for exact elements: a decimal's digits. */
const digitsOf = (list: string, type: DataType): string =>
  type.kind === 'decimal' ? `list_transform(${list}, lambda item: ${unscaled('item', type)})` : list;

/** Doris keeps a decimal's scale, and truncates. */
const average: Template = ({ type }) =>
  type.kind === 'decimal' ? scaled(`${unscaled('list_sum($0)', type)} // list_count($0)`, type) : 'list_avg($0)';

/** Doris truncates a decimal after each factor. */
const product: Template = ({ type }) => {
  if (type.kind !== 'decimal' && !isInteger(type)) return 'list_product($0)';
  const step = `total * factor${type.kind === 'decimal' ? ` // ${powerOfTen(type.scale)}` : ''}`;
  const reduced = `CASE WHEN len(factors) > 0 THEN list_reduce(factors, lambda total, factor: ${step}) END`;
  const digits = using('factors', digitsOf(withoutNulls('$0'), type), reduced);
  return type.kind === 'decimal' ? scaled(digits, type) : digits;
};

/** NULL adds nothing, and the sum is NULL until there is a number. */
function runningSums<Value>(values: readonly (Value | null)[], add: (a: Value, b: Value) => Value): (Value | null)[] {
  let total: Value | null = null;
  return values.map((value) => (total = total === null || value === null ? (total ?? value) : add(total, value)));
}

const runningDoubles = callback('running_doubles', ['double[]'], 'double[]', (values) =>
  runningSums(values, (a, b) => a + b),
);

const runningIntegers = callback('running_integers', ['largeint[]'], 'largeint[]', (values) =>
  runningSums(values, (a, b) => {
    if (!fitsInteger(a + b, LARGEINT)) throw new ThetisError('out-of-range', 'A sum of array_cum_sum is out of range');
    return a + b;
  }),
);

const cumulative = once(({ type }, list) => {
  const element = elementOf({ type });
  const sums =
    element.kind === 'double'
      ? runningDoubles(list)
      : runningIntegers(cast(digitsOf(list, element), arrayOf(LARGEINT)));
  const long = element.kind === 'decimal' ? `list_transform(${sums}, lambda item: ${scaled('item', element)})` : sums;
  const short = `list_transform(${list}, lambda item, place: list_sum(list_slice(${list}, 1, place)))`;
  return `CASE WHEN len(${list}) > ${LONGEST_SUMMED_ANEW} THEN ${long} ELSE ${short} END`;
});

const differences = once(
  (_, list) =>
    `list_transform(${list}, lambda item, place: CASE WHEN place > 1 THEN item - ${list}[place - 1] WHEN item IS NOT NULL THEN 0 END)`,
);

export const ARRAY_NUMBERS = [
  scalar(
    'array_sum(array<number>) -> number',
    'The sum of the elements that are not NULL',
    'list_sum($0)',
    computedAs(sumType, 'value'),
  ),
  scalar('array_avg(array<number>) -> number', 'Their mean', average, computedAs(averageType, 'value')),
  scalar('array_product(array<number>) -> number', 'Their product', product, computedAs(productType, 'value')),
  scalar(
    'array_cum_sum(array<number>) -> array<number>',
    'The sum up to each position',
    cumulative,
    computedAs(sumType, 'array'),
  ),
  scalar(
    'array_difference(array<number>) -> array<number>',
    'Each element less the one before; 0 for the first',
    differences,
    computedAs(differenceType, 'array'),
  ),
];
