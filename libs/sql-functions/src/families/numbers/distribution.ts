import { scalar, type Spelling } from '../../definition';
import { using } from '../../sql/fragments';

/** Below this the error function is summed as a series, and from it on as a continued fraction. */
const SERIES_LIMIT = 2;
/** Enough for either to reach a double's precision. */
const TERMS = 60;

/** Folds the terms from the last to the first, as `n`, into `rest`. */
const folded = (last: string, step: string): string =>
  `list_reduce(CAST(range(${TERMS}, 0, -1) AS DOUBLE[]), lambda rest, n: ${step}, CAST(${last} AS DOUBLE))`;

/** DuckDB has no `erf`. */
function errorFunction(z: string): string {
  const weight = `exp(-${z} * ${z}) / sqrt(pi())`;
  const series = `2 * ${z} * ${weight} * ${folded('1', `1 + rest * 2 * ${z} * ${z} / (2 * n + 1)`)}`;
  const tail = `${weight} / ${folded(`abs(${z})`, `abs(${z}) + n / 2 / rest`)}`;
  return `CASE WHEN abs(${z}) < ${SERIES_LIMIT} THEN ${series} ELSE sign(${z}) * (1 - ${tail}) END`;
}

/** A binary search, as Doris's is, which matters when the thresholds are out of order. */
function firstAbove(from: number, to: number): string {
  if (from === to) return String(from);
  const middle = (from + to) >> 1;
  const [below, above] = [firstAbove(from, middle), firstAbove(middle + 1, to)];
  return `CASE WHEN $0 < coalesce($${middle + 1}, 0) THEN ${below} ELSE ${above} END`;
}

const spellInterval = ({ args }: Spelling): string =>
  `CASE WHEN $0 IS NULL THEN -1 ELSE ${firstAbove(0, args.length - 1)} END`;

const BUCKET = `CASE WHEN $0 < $1 THEN 0 WHEN $0 >= $2 THEN $3 + 1 ELSE least(1 + CAST(floor(($0 - $1) / (($2 - $1) / $3)) AS BIGINT), $3) END`;
const NO_BUCKETS = `error('The count of buckets of width_bucket must be positive, not ' || $3)`;

export const DISTRIBUTIONS = [
  scalar(
    'normal_cdf(double, double, double) -> double',
    '`normal_cdf(mean, deviation, x)`: the share of a normal distribution below x; NULL unless the deviation is positive',
    using('z', 'CASE WHEN $1 > 0 THEN ($2 - $0) / ($1 * sqrt(2)) END', `(1 + ${errorFunction('z')}) / 2`),
  ),
  scalar(
    'width_bucket(double, double, double, bigint) -> bigint',
    '`width_bucket(x, low, high, n)`: which of n equal buckets holds x; 0 below them, and n + 1 above',
    `CASE WHEN $3 < 1 THEN ${NO_BUCKETS} WHEN $0 + $1 + $2 + $3 IS NOT NULL THEN ${BUCKET} END`,
  ),
  scalar(
    'interval(bigint, bigint...) -> int',
    'How many of the ascending thresholds the first argument reaches; -1 for NULL',
    spellInterval,
  ),
];
