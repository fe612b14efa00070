import { callback } from '../../callback';

const MOST_BUCKETS = 10_000;
/** Doris stops its search for a bucket's size after this many halvings. */
const SEARCH_STEPS = 10;

const histogramText = (buckets: readonly string[]): string =>
  `{"num_buckets":${buckets.length},"buckets":[${buckets.join(',')}]}`;

/** How many buckets the counts fill, if each takes counts in turn until it would pass `size`. */
function bucketsNeeded(counts: readonly number[], size: number): number {
  let [buckets, filled] = [1, 0];
  for (const count of counts) {
    filled += count;
    if (filled > size) [buckets, filled] = [buckets + 1, count];
  }
  return buckets;
}

/** About the smallest size of a bucket for which `most` of them are enough. */
function bucketSize(counts: readonly number[], most: number): number {
  const total = counts.reduce((sum, count) => sum + count, 0);
  if (most === 1) return total;
  let [tooSmall, enough] = [0, Math.floor((2 * total) / (most - 1)) + 1];
  for (let step = 0; step < SEARCH_STEPS && enough - tooSmall > 1; step++) {
    const size = Math.floor((tooSmall + enough) / 2);
    if (bucketsNeeded(counts, size) <= most) enough = size;
    else tooSmall = size;
  }
  return enough;
}

/** Takes the distinct values in order, and how often each occurs. */
export const equalHeights = callback('equal_heights', ['text[]', 'ubigint[]', 'int'], 'text', (values, times, most) => {
  const counts = times.map(Number);
  const size = bucketSize(counts, most);
  const buckets: string[] = [];
  let [first, count, before] = [0, 0, 0];
  for (const [last, own] of counts.entries()) {
    count += own;
    // Once there is a bucket for each value that is left, each gets its own.
    const mustShare = counts.length - last > most - buckets.length;
    if (mustShare && count + (counts[last + 1] ?? Infinity) <= size) continue;
    buckets.push(
      JSON.stringify({ lower: values[first], upper: values[last], ndv: last - first + 1, count, pre_sum: before }),
    );
    [first, count, before] = [last + 1, 0, before + count];
  }
  return histogramText(buckets);
});

/** Doris's JSON keeps a double's point. */
function boundText(bound: number): string {
  const text = String(bound).replace('e+', 'e');
  return /[.e]/.test(text) ? text : `${text}.0`;
}

/** Takes the numbers of the buckets that are in use, ascending, and their counts. */
export const equalWidths = callback(
  'equal_widths',
  ['double[]', 'ubigint[]', 'double', 'double'],
  'text',
  (used, counts, width, offset) => {
    if (!(width > 0 && width < Infinity)) throw new Error('The interval of linear_histogram must be positive');
    if (!(offset >= 0 && offset < width)) {
      throw new Error('The offset of linear_histogram must be from 0 to below its interval');
    }
    const first = used[0] ?? 0;
    const length = (used.at(-1) ?? -1) - first + 1;
    if (!(length <= MOST_BUCKETS)) throw new Error(`linear_histogram would have over ${MOST_BUCKETS} buckets`);
    const countOf = new Map(used.map((bucket, index) => [(bucket ?? 0) - first, Number(counts[index])]));
    let [bound, total] = [first * width + offset, 0];
    const buckets = Array.from({ length }, (_, index) => {
      const [lower, count] = [bound, countOf.get(index) ?? 0];
      bound += width;
      total += count;
      return `{"lower":${boundText(lower)},"upper":${boundText(bound)},"count":${count},"acc_count":${total}}`;
    });
    return histogramText(buckets);
  },
);
