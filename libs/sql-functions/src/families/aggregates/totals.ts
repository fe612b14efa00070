import {
  BIGINT,
  BOOLEAN,
  type DataType,
  decimal,
  DOUBLE,
  INT,
  isInteger,
  LARGEINT,
  MAX_DECIMAL_PRECISION,
} from '@thetis/types';
import { asDecimal, widerInteger } from '../../conversion/common-type';
import { powerOfTen, scaled, unscaled, widestDecimal } from '../../sql/decimal';
import { cast, using } from '../../sql/fragments';
import { cellsOf, type Reduction, type Values } from './reduction';

/** The average of decimals has at least this many digits after the point. */
const AVERAGE_SCALE = 4;
/** The digits that a sum gains over a trillion rows. */
const SUM_DIGITS = 12;

function sumType(type: DataType): DataType {
  if (type.kind === 'decimal') return widestDecimal(type.scale);
  return isInteger(type) ? widerInteger(type, BIGINT) : DOUBLE;
}

/** DuckDB's average of decimals is a double. Doris divides the sum's digits, and truncates. */
function average({ type, reduce, volatile }: Values, result: DataType): string {
  // DuckDB divides in a `long double`, whose last digit no merging of partial sums could repeat.
  if (isInteger(type) && !volatile) return `${cast(reduce('sum'), DOUBLE)} / ${reduce('count')}`;
  if (result.kind !== 'decimal') return reduce('avg');
  if (volatile) return using('cells', reduce('list'), average(cellsOf(type), result));
  const { precision, scale } = asDecimal(type);
  const digits = Math.min(precision + SUM_DIGITS, MAX_DECIMAL_PRECISION);
  const sum = cast(unscaled(reduce('sum'), decimal(digits, scale)), LARGEINT);
  const [count, factor] = [reduce('count'), powerOfTen(result.scale - scale)];
  if (digits + result.scale - scale <= MAX_DECIMAL_PRECISION) return scaled(`${sum} * ${factor} // ${count}`, result);
  // The sum may have no room for the digits that the mean gains.
  return scaled(`${sum} // ${count} * ${factor} + ${sum} % ${count} * ${factor} // ${count}`, result);
}

// DuckDB sums integers in 128 bits.
export const SUM: Reduction = {
  heading: 'sum(number) -> number',
  summary: 'The sum, as a bigint, a largeint, a double or a decimal of 38 digits',
  spell: ({ reduce }) => reduce('sum'),
  result: sumType,
};

export const SUM0: Reduction = {
  heading: 'sum0(number) -> number',
  summary: 'The sum; 0 for no values',
  spell: ({ reduce }, result) => `coalesce(${reduce('sum')}, ${cast('0', result)})`,
  result: sumType,
};

export const AVG: Reduction = {
  heading: 'avg(number) -> number',
  summary: 'The mean, as a double, or for decimals truncated to at least 4 places',
  spell: average,
  result: (type) => (type.kind === 'decimal' ? widestDecimal(Math.max(type.scale, AVERAGE_SCALE)) : DOUBLE),
};

const bits = (operator: string, summary: string): Reduction => ({
  heading: `group_bit_${operator}(integer) -> same`,
  summary,
  spell: ({ reduce }) => reduce(`bit_${operator}`),
  result: (type) => type,
});

const truth = (operator: string, summary: string, spell: Reduction['spell']): Reduction => ({
  heading: `bool_${operator}|bool${operator}_agg(boolean) -> boolean`,
  summary,
  spell,
  result: () => BOOLEAN,
});

export const TOTALS: readonly Reduction[] = [
  SUM,
  SUM0,
  AVG,
  bits('and', 'The bits that every value has'),
  bits('or', 'The bits that any value has'),
  bits('xor', 'The bits that an odd number of values have'),
  truth('and', 'Whether every value is true', ({ reduce }) => reduce('bool_and')),
  truth('or', 'Whether any value is true', ({ reduce }) => reduce('bool_or')),
  truth('xor', 'Whether exactly one value is true', ({ reduce }) => `${reduce('sum', (each) => cast(each, INT))} = 1`),
];
