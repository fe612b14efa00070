import { ThetisError } from '@thetis/errors';
import type { SetFunction } from '@thetis/query-tree';
import { BIGINT, DOUBLE } from '@thetis/types';
import { constantOf } from '../../arguments';
import { callback } from '../../callback';
import { aggregate, type Spelling } from '../../definition';
import { centroidQuantile } from '../../sketch/digest';
import { boundedList } from '../../sql/bounded-list';
import { cast, markers, using } from '../../sql/fragments';
import type { Reduction } from './reduction';
import { listed, over } from './rows';
import { checked, settings } from './settings';

const RANGE_FAULT = 'The fraction of a percentile must be from 0 to 1';

export const fraction = (sql: string): string => checked(sql, `${sql} BETWEEN 0 AND 1`, RANGE_FAULT);

/** The fraction is the argument at `index`. After it may come a compression, which an exact result has no use for. */
const withFraction =
  (index: number) =>
  (call: SetFunction): SetFunction => {
    const value = Number(constantOf(call.args[index]) ?? 0);
    if (!(value >= 0 && value <= 1)) throw new ThetisError('invalid-argument', RANGE_FAULT);
    return settings({ [index]: 'fraction', [index + 1]: 'compression' })(call);
  };

/** The value at a place of the list `sorted` that counts from 1, and need not be whole. */
function interpolated(place: string): string {
  const at = (rounding: string): string => `sorted[${cast(`${rounding}(place)`, BIGINT)}]`;
  const [below, above] = [at('floor'), at('ceil')];
  const between = `${below} + (${above} - ${below}) * (place - floor(place))`;
  return using('place', place, `CASE WHEN ${below} = ${above} THEN ${below} ELSE ${between} END`);
}

const betweenEnds = (share: string): string => interpolated(`1 + ${fraction(share)} * (len(sorted) - 1)`);

/** DuckDB's own needs a literal. */
const percentile = ({ args }: Spelling): string =>
  constantOf(args[1]) === undefined
    ? using('sorted', `list_sort(${listed('$0')})`, betweenEnds('$1'))
    : over('quantile_cont');

/** The value at each fraction of `$1`, among those of the rows in which no operand is NULL. */
function atFractions(name: string, operands: readonly string[], valueAt: (share: string) => string): string {
  const known = `coalesce(share, error('A fraction of ${name} is NULL'))`;
  const values = `list_transform($1, lambda share: ${valueAt(known)})`;
  return using('sorted', `list_sort(${listed('$0', operands)})`, `CASE WHEN sorted IS NULL THEN [] ELSE ${values} END`);
}

/** A t-digest puts each value in the middle of its share of the whole, and leaves NaN out. */
const DIGESTED = `nullif($0, CAST('NaN' AS DOUBLE))`;

const betweenMiddles = (share: string): string =>
  interpolated(`least(greatest(${fraction(share)} * len(sorted) + 0.5, 1), len(sorted))`);

const digested = ({ args }: Spelling): string[] => [DIGESTED, ...markers(args).slice(1)];

const approximate = (call: Spelling): string =>
  using('sorted', `list_sort(${listed('$0', digested(call))})`, betweenMiddles('$1'));

const weightedQuantile = callback('weighted_quantile', ['double[]', 'double'], 'double', (pairs, share) =>
  centroidQuantile(pairs as readonly number[], share),
);

function approximateWeighted({ args }: Spelling): string {
  const weight = 'CASE WHEN $1 > 0 THEN $1 END';
  const pairs = listed('[$0, $1]', [DIGESTED, weight, ...markers(args).slice(2)]);
  return weightedQuantile(
    `flatten(${boundedList(pairs, 'percentile_approx_weighted', 'rows in a group')})`,
    fraction('$2'),
  );
}

export const MEDIAN: Reduction = {
  heading: 'median(double) -> double',
  summary: 'The middle value, interpolated',
  spell: ({ reduce }) => reduce('median'),
  result: () => DOUBLE,
};

export const PERCENTILES = [
  aggregate(
    'percentile|percentile_cont|percentile_reservoir(double, double) -> double',
    'The value at a constant fraction from 0 to 1, interpolated',
    percentile,
    { bind: withFraction(1) },
  ),
  aggregate(
    'percentile_array(double, array<double>) -> array<double>',
    'The `percentile` at each of some constant fractions; empty for no values',
    atFractions('percentile_array', ['$0', '$1'], betweenEnds),
    { bind: settings({ 1: 'fractions' }) },
  ),
  aggregate(
    'percentile_approx(double, double, [double]) -> double',
    'The value at a constant fraction, as a t-digest gives it that merged no values, whatever the compression',
    approximate,
    { bind: withFraction(1) },
  ),
  aggregate(
    'percentile_approx_array(double, array<double>, [double]) -> array<double>',
    'The `percentile_approx` at each of some constant fractions; empty for no values',
    (call) => atFractions('percentile_approx_array', digested(call), betweenMiddles),
    { bind: settings({ 1: 'fractions', 2: 'compression' }) },
  ),
  aggregate(
    'percentile_approx_weighted(double, double, double, [double]) -> double',
    'As `percentile_approx`, with the weight of each value as the second argument; only positive weights count',
    approximateWeighted,
    { accepts: [], bind: withFraction(2) },
  ),
];
