import { DOUBLE } from '@thetis/types';
import { aggregate, type FunctionDefinition } from '../../definition';
import { using } from '../../sql/fragments';
import type { Reduction, Values } from './reduction';
import { listed, over, whereKnown } from './rows';
import { settings } from './settings';

const NAN = `CAST('NaN' AS DOUBLE)`;

const statistic = (names: string, summary: string, spell: Reduction['spell']): Reduction => ({
  heading: `${names}(double) -> double`,
  summary,
  spell,
  result: () => DOUBLE,
});

/** DuckDB fails where a variance is not finite, so it gets only the finite values. */
function spread({ reduce }: Values, name: string): string {
  const ofFinite = reduce(name, (value) => `CASE WHEN isfinite(${value}) THEN ${value} END`);
  return `CASE WHEN ${reduce('bool_and', (value) => `isfinite(${value})`)} = false THEN ${NAN} ELSE ${ofFinite} END`;
}

const dispersion = (names: string, summary: string, name: string): Reduction =>
  statistic(names, summary, (values) => spread(values, name));

/** In two passes. DuckDB's sums of powers lose every digit for values that are far from 0 and near each other. */
function standardMoment({ known }: Values, order: number): string {
  const moment = (power: number): string => `list_avg(list_transform(gaps, lambda gap: pow(gap, ${power})))`;
  const gaps = using('mean', 'list_avg(sample)', 'list_transform(sample, lambda one: one - mean)');
  const ratio = using('gaps', gaps, `nullif(${moment(order)} / pow(${moment(2)}, ${order / 2}), ${NAN})`);
  return using('sample', known, `CASE WHEN list_min(sample) < list_max(sample) THEN ${ratio} END`);
}

export const MOMENTS: readonly Reduction[] = [
  // DuckDB's stddev and variance are those of a sample.
  dispersion('stddev|stddev_pop|std', 'The standard deviation of a population', 'stddev_pop'),
  dispersion('stddev_samp', 'The standard deviation of a sample; NULL for one value', 'stddev_samp'),
  dispersion('variance|var_pop|variance_pop', 'The variance of a population', 'var_pop'),
  dispersion('var_samp|variance_samp', 'The variance of a sample; NULL for one value', 'var_samp'),
  statistic('sem', 'The standard error of the mean; 0 for one value', (values) => {
    const count = values.reduce('count');
    return `CASE WHEN ${count} = 1 THEN 0 ELSE sqrt(${spread(values, 'var_samp')} / ${count}) END`;
  }),
  statistic('skew|skew_pop|skewness', 'The skewness of a population; NULL if it never varies', (values) =>
    standardMoment(values, 3),
  ),
  statistic(
    'kurt|kurt_pop|kurtosis',
    'The excess kurtosis of a population; NULL if it never varies',
    (values) => `${standardMoment(values, 4)} - 3`,
  ),
];

/** DuckDB gives NaN where the second argument never varies. */
const ofLine = (name: string): string => `CASE WHEN ${over('regr_sxx')} <> 0 THEN ${over(name)} END`;

const paired = (names: string, summary: string, template: string): FunctionDefinition =>
  aggregate(`${names}(double, double) -> double`, summary, template);

function weightedMean(): string {
  const weight = `sum($1)${whereKnown(['$0'])}$OVER`;
  return `CASE WHEN ${weight} = 0 THEN ${NAN} ELSE sum($0 * $1)$OVER / ${weight} END`;
}

/** The weights are those of an endless series with a value at each unit of time, so a short one has a small average. */
function movingAverage(): string {
  const weighted = `list_transform(points, lambda point: point[1] * pow(0.5, (latest - point[2]) / $0))`;
  const sum = using('latest', 'list_max(list_transform(points, lambda point: point[2]))', `list_sum(${weighted})`);
  const average = `CASE WHEN points IS NULL THEN NULL WHEN $0 = 0 THEN 0 ELSE ${sum} * (1 - pow(0.5, 1 / $0)) END`;
  return using('points', listed('[$1, $2]', ['$1', '$2']), average);
}

export const PAIR_STATISTICS = [
  aggregate(
    'exponential_moving_average(double, double, double) -> double',
    'Of a constant half-life, a value and its time: the average in which a weight halves with each half-life of age',
    movingAverage(),
    { accepts: [], bind: settings({ 0: 'half-life' }) },
  ),
  aggregate(
    'avg_weighted(double, double) -> double',
    'The mean of the first argument, weighted by the second; NaN for no weight',
    weightedMean(),
    { accepts: [] },
  ),
  paired('covar|covar_pop', 'The covariance of a population', over('covar_pop')),
  paired(
    'covar_samp',
    'The covariance of a sample; 0 for one row',
    `CASE WHEN ${over('regr_count')} = 1 THEN 0 ELSE ${over('covar_samp')} END`,
  ),
  paired(
    'corr|corr_welford',
    "Pearson's correlation; 0 if either side never varies",
    `CASE WHEN ${over('regr_sxx')} = 0 OR ${over('regr_syy')} = 0 THEN 0 ELSE ${over('corr')} END`,
  ),
  paired(
    'regr_slope',
    'The slope of the least-squares line through (y, x); NULL if x never varies',
    ofLine('regr_slope'),
  ),
  paired('regr_intercept', 'The value of that line at x = 0', ofLine('regr_intercept')),
  paired('regr_r2', 'The share of the variance of y that the line explains', ofLine('regr_r2')),
  aggregate('regr_count(double, double) -> bigint', 'The rows where neither y nor x is NULL', over('regr_count')),
  paired('regr_avgx', 'The mean of x over those rows', over('regr_avgx')),
  paired('regr_avgy', 'The mean of y over those rows', over('regr_avgy')),
  paired('regr_sxx', 'The sum of the squared deviations of x', over('regr_sxx')),
  paired('regr_syy', 'The sum of the squared deviations of y', over('regr_syy')),
  paired('regr_sxy', 'The sum of the products of their deviations', over('regr_sxy')),
];
