import { ThetisError } from '@thetis/errors';
import type { SetFunction } from '@thetis/query-tree';
import {
  BIGINT,
  type DataType,
  decimal,
  DOUBLE,
  isInteger,
  isNumericText,
  isSketch,
  LARGEINT,
  MAX_DECIMAL_PRECISION,
} from '@thetis/types';
import { constantOf, nth } from '../../arguments';
import { asDecimal, widerInteger } from '../../conversion/common-type';
import { requireComparable } from '../../conversion/comparison';
import { orderKey } from '../../conversion/numeric-text';
import { aggregate, type FunctionDefinition, type Spelling } from '../../definition';
import { powerOfTen, scaled, unscaled, widestDecimal } from '../../sql/decimal';
import { cast, markers, unlessNull } from '../../sql/fragments';
import { GROUP_CONCAT } from './group-concat';

/** The average of decimals has at least this many digits after the point. */
const AVERAGE_SCALE = 4;
/** The digits that a sum gains over a trillion rows. */
const SUM_DIGITS = 12;

const over = (name: string, args = '$*'): string => `${name}($DISTINCT ${args})$OVER`;

const typed = (rule: (type: DataType) => DataType): { bind: (call: SetFunction) => SetFunction } => ({
  bind: (call) => ({ ...call, type: rule(nth(call.args, 0).type) }),
});

function sumType(type: DataType): DataType {
  if (type.kind === 'decimal') return widestDecimal(type.scale);
  return isInteger(type) ? widerInteger(type, BIGINT) : DOUBLE;
}

const averageType = (type: DataType): DataType =>
  type.kind === 'decimal' ? widestDecimal(Math.max(type.scale, AVERAGE_SCALE)) : DOUBLE;

/** DuckDB's average of decimals is a double. Doris divides the sum's digits, and truncates. */
function average({ type, args }: Spelling): string {
  if (type.kind !== 'decimal') return over('avg');
  const { precision, scale } = asDecimal(nth(args, 0).type);
  const sum = unscaled(over('sum'), decimal(Math.min(precision + SUM_DIGITS, MAX_DECIMAL_PRECISION), scale));
  return scaled(`${cast(sum, LARGEINT)} * ${powerOfTen(type.scale - scale)} // ${over('count')}`, type);
}

/** A row with a NULL in any of several columns is not counted. */
function count({ args }: Spelling): string {
  if (args.length === 0) return 'count(*)$OVER';
  return over('count', args.length === 1 ? '$0' : unlessNull(markers(args), 'row($*)'));
}

/** The distinct values of bitmaps or HLLs are those that they hold. */
function bindCount(call: SetFunction): SetFunction {
  const { args, distinct } = call;
  if (distinct ? args.length === 0 : args.length > 1) {
    throw new ThetisError('invalid-argument', 'Function count takes *, one argument, or DISTINCT and several');
  }
  if (!distinct) return call;
  const { type } = nth(args, 0);
  if (args.length === 1 && isSketch(type)) {
    return { ...call, name: type.kind === 'bitmap' ? 'bitmap_union_count' : 'hll_union_agg', distinct: false };
  }
  for (const arg of args) requireComparable(arg.type, 'count(DISTINCT) of several values');
  return byKeys(call);
}

const byKeys = (call: SetFunction): SetFunction => ({ ...call, args: call.args.map(orderKey) });

function extreme(name: 'min' | 'max', summary: string): FunctionDefinition {
  return aggregate(`${name}(comparable) -> same`, summary, over(name), {
    bind(call) {
      const value = nth(call.args, 0);
      return isNumericText(value.type)
        ? { ...call, name: `${name}_by`, args: [value, orderKey(value)], distinct: false }
        : call;
    },
  });
}

const BY_SECOND = {
  bind: (call: SetFunction): SetFunction => ({ ...call, args: [nth(call.args, 0), orderKey(nth(call.args, 1))] }),
};

const statistic = (names: string, summary: string, name: string): FunctionDefinition =>
  aggregate(`${names}(double) -> double`, summary, over(name));

export const AGGREGATES = [
  aggregate('count([any...]) -> bigint', 'The rows, or those without NULL; several arguments need `DISTINCT`', count, {
    bind: bindCount,
  }),
  aggregate(
    'count_if(boolean) -> bigint',
    'The rows for which a condition holds',
    'count(CASE WHEN $0 THEN 1 END)$OVER',
    { accepts: [] },
  ),
  // DuckDB's estimate is off even for a few dozen values.
  aggregate(
    'ndv|approx_count_distinct(comparable) -> bigint',
    'The number of distinct values, counted exactly',
    'count(DISTINCT $0)$OVER',
    { bind: byKeys },
  ),
  // DuckDB sums integers in 128 bits.
  aggregate(
    'sum(number) -> number',
    'The sum, as a bigint, a largeint, a double or a decimal of 38 digits',
    over('sum'),
    typed(sumType),
  ),
  aggregate(
    'avg(number) -> number',
    'The mean, as a double, or for decimals truncated to at least 4 places',
    average,
    typed(averageType),
  ),
  extreme('min', 'The smallest value'),
  extreme('max', 'The largest value'),
  aggregate('any_value|any(any) -> same', 'Some value that is not NULL', over('any_value')),
  aggregate(
    'min_by(any, comparable) -> same',
    'The first argument where the second is smallest',
    over('arg_min'),
    BY_SECOND,
  ),
  aggregate(
    'max_by(any, comparable) -> same',
    'The first argument where the second is largest',
    over('arg_max'),
    BY_SECOND,
  ),
  GROUP_CONCAT,
  // DuckDB's stddev and variance are those of a sample.
  statistic('stddev|stddev_pop|std', 'The standard deviation of a population', 'stddev_pop'),
  statistic('stddev_samp', 'The standard deviation of a sample', 'stddev_samp'),
  statistic('variance|var_pop|variance_pop', 'The variance of a population', 'var_pop'),
  statistic('var_samp|variance_samp', 'The variance of a sample', 'var_samp'),
  aggregate('covar|covar_pop(double, double) -> double', 'The covariance of a population', over('covar_pop')),
  aggregate(
    'covar_samp(double, double) -> double',
    'The covariance of a sample; 0 for one row',
    `CASE WHEN ${over('regr_count')} = 1 THEN 0 ELSE ${over('covar_samp')} END`,
  ),
  aggregate(
    'corr(double, double) -> double',
    "Pearson's correlation; 0 if either side never varies",
    `CASE WHEN ${over('regr_sxx')} = 0 OR ${over('regr_syy')} = 0 THEN 0 ELSE ${over('corr')} END`,
  ),
  statistic('median', 'The middle value, interpolated', 'median'),
  aggregate(
    'percentile(double, double) -> double',
    'The value at a literal fraction from 0 to 1, interpolated',
    over('quantile_cont'),
    {
      bind(call) {
        const fraction = Number(constantOf(call.args[1]));
        if (fraction >= 0 && fraction <= 1) return call;
        throw new ThetisError('invalid-argument', 'The fraction of percentile must be a literal from 0 to 1');
      },
    },
  ),
  aggregate('group_bit_and(integer) -> same', 'The bits that every value has', over('bit_and')),
  aggregate('group_bit_or(integer) -> same', 'The bits that any value has', over('bit_or')),
  aggregate('group_bit_xor(integer) -> same', 'The bits that an odd number of values have', over('bit_xor')),
];
