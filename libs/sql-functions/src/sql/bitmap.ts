import { type DataType, isText } from '@thetis/types';
import { using } from './fragments';

// A bitmap is a list of UBIGINT, ascending and without repeats. Nothing here takes more than n log n steps.

/** A number or its digits as a member of a bitmap, or NULL if it cannot be one. DuckDB alone would also read `1e3`. */
export const asMember = (sql: string, type: DataType): string =>
  `TRY_CAST(${isText(type) ? `regexp_extract(${sql}, '^\\s*\\+?(\\d+)\\s*$', 1)` : sql} AS UBIGINT)`;

/** The set of one value, or of none if it is NULL. */
export const setOfOne = (sql: string): string => `list_filter([${sql}], lambda member: member IS NOT NULL)`;

/** The bitmap of the values of any list. */
export const setOf = (list: string): string => `list_sort(list_distinct(${list}))`;

/** The bitmap of the values for which `test` holds, given how often each is in the list. */
function byFrequency(list: string, test: (times: string) => string): string {
  const entries = `list_filter(map_entries(list_histogram(${list})), lambda entry: ${test('entry.value')})`;
  return `coalesce(list_transform(${entries}, lambda entry: entry.key), [])`;
}

export const occurringOddly = (list: string): string => byFrequency(list, (times) => `${times} % 2 = 1`);

export function occurring(list: string, times: string): string {
  const body = byFrequency('pair.members', (each) => `${each} = pair.times`);
  return using('pair', `{members: ${list}, times: ${times}}`, body);
}

/** One list of the members of several bitmaps, of which any may be NULL. */
export const joined = (bitmaps: readonly string[]): string => `flatten([${bitmaps.join(', ')}])`;

/** What the second has counts twice, so only what the first alone has occurs once. */
export const difference = (bitmap: string, other: string): string =>
  occurring(joined([bitmap, `repeat(${other}, 2)`]), '1');

export const intersection = (bitmaps: readonly string[]): string => occurring(joined(bitmaps), String(bitmaps.length));
