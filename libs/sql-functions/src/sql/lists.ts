import { using } from './fragments';

// Inside a lambda, DuckDB copies a captured list for each element if it is sliced or packed, but not if it is indexed.
// A `list` below is therefore only indexed, and must be cheap to repeat.

/** Up to this length, searching a list for each of its elements is quicker than sorting it. */
const SHORT_LIST = 500;

export const field = (struct: string, name: string): string => `struct_extract(${struct}, '${name}')`;

/** One field of each struct. */
export const fields = (structs: string, name: string): string =>
  `list_transform(${structs}, lambda entry: ${field('entry', name)})`;

/** 1, 2, … for each element. */
export const places = (list: string): string => `range(1, len(${list}) + 1)`;

export const withoutNulls = (list: string): string => `list_filter(${list}, lambda item: item IS NOT NULL)`;

export const hasNull = (list: string): string => `(list_count(${list}) < len(${list}))`;

/** `body`, if the lists are equally long, and NULL if one of them is. */
export function ifEquallyLong(lists: readonly string[], what: string, body: string): string {
  const [first = '', ...others] = lists;
  if (others.length === 0) return body;
  const equal = others.map((other) => `len(${other}) = len(${first})`).join(' AND ');
  const present = lists.map((list) => `${list} IS NOT NULL`).join(' AND ');
  return `CASE WHEN ${equal} THEN ${body} WHEN ${present} THEN error('The arrays of ${what} must be equally long') END`;
}

/** A struct for each place. Of one list, the list itself. */
export const zipped = (lists: readonly string[], what: string): string =>
  lists.length > 1 ? ifEquallyLong(lists, what, `list_zip(${lists.join(', ')})`) : lists.join('');

/** Structs of a value `v` and its place `n`, in order: NULL first, and equal values as they came. */
const sortedWithPlaces = (values: string): string =>
  `list_sort(list_transform(${values}, lambda item, place: struct_pack(known := item IS NOT NULL, v := item, n := place)))`;

/** A stable sort by the key at the same place. */
export const sortedBy = (list: string, keys: string): string =>
  `list_select(${list}, ${fields(sortedWithPlaces(keys), 'n')})`;

/** The places from each of `starts` up to the next, or to the end of `list`, mapped by `write`. */
export function spans(list: string, starts: string, write: (place: string, start: string) => string): string {
  const span = `range(head, coalesce(heads[span + 1], len(${list}) + 1))`;
  const mapped = `list_transform(${span}, lambda spot: ${write('spot', 'head')})`;
  return using('heads', starts, `list_transform(heads, lambda head, span: ${mapped})`);
}

/** The places of the list `sorted` at which a run of structs with an equal field starts. */
export function runStarts(name: string): string {
  const differs = `${field('sorted[spot]', name)} IS DISTINCT FROM ${field('sorted[spot - 1]', name)}`;
  return `list_filter(${places('sorted')}, lambda spot: spot = 1 OR ${differs})`;
}

/** A value for each element, from where it and the first of its equals stand in the list `sorted`. */
function amongEquals(values: string, write: (place: string, start: string) => string): string {
  const unsorted = `list_select(flatten(${spans('sorted', runStarts('v'), write)}), list_grade_up(${fields('sorted', 'n')}))`;
  return using('sorted', sortedWithPlaces(values), unsorted);
}

/** For each element, which occurrence of its value it is, from 1. NULL equals NULL, here and below. */
export const occurrences = (values: string): string => amongEquals(values, (place, start) => `${place} - ${start} + 1`);

/** For each element, the place of the first that equals it. */
export function firstPlaces(list: string): string {
  const searched = `list_transform(${list}, lambda item: list_position(${list}, item))`;
  const sorted = amongEquals(list, (_, start) => field(`sorted[${start}]`, 'n'));
  return `CASE WHEN len(${list}) > ${SHORT_LIST} THEN ${sorted} ELSE ${searched} END`;
}

/** For each element, whether it is the first of its value. */
export const firstFlags = (list: string): string =>
  `list_transform(${firstPlaces(list)}, lambda earliest, place: earliest = place)`;

/** The first element for each distinct key, in the list's order, which `list_distinct` would not keep. */
export const firstOfEach = (list: string, keysOf = (elements: string): string => elements): string =>
  using('items', list, `list_where(items, ${using('item_keys', keysOf('items'), firstFlags('item_keys'))})`);

/** A map from entries whose keys may repeat. The last entry of a key stays, in its own place. */
export function lastOfEachKey(entries: string): string {
  const keys = fields('entries', 'k');
  const isLast = using('backwards', `list_reverse(${keys})`, `list_reverse(${firstFlags('backwards')})`);
  const kept = `CASE WHEN list_unique(${keys}) < len(entries) THEN list_where(entries, ${isLast}) ELSE entries END`;
  return using('entries', entries, kept);
}
