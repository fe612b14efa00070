import { using } from '../../sql/fragments';

// What the templates of aggregates read of a group's rows.

export const over = (name: string, args = '$*'): string => `${name}($DISTINCT ${args})$OVER`;

/** The clause that leaves out each row with a NULL in one of `operands`. */
export const whereKnown = (operands: readonly string[]): string =>
  ` FILTER (WHERE ${operands.map((operand) => `${operand} IS NOT NULL`).join(' AND ')})`;

/** The list of `item` for each row in which no operand is NULL. NULL if there is no such row. */
export const listed = (item: string, operands: readonly string[] = [item]): string =>
  `list($DISTINCT ${item}$ORDER)${whereKnown(operands)}$OVER`;

/** Each value that is not NULL as a `key`, ascending, with its number of rows as a `value`. NULL if there is none. */
export const tally = (item: string): string => `map_entries(histogram($DISTINCT ${item})$OVER)`;

/** One field of each struct of a list. */
export const pluck = (list: string, field: string): string =>
  `list_transform(${list}, lambda picked: picked['${field}'])`;

/** The first item of a list for each distinct key, in the list's order, which `list_distinct` would not keep. */
export function firstOfEach(list: string, key: (item: string) => string): string {
  const sorted = `list_sort(list_transform(items, lambda item, place: {'key': ${key('item')}, 'place': place}))`;
  const isFirst = `turn = 1 OR entry['key'] IS DISTINCT FROM sorted[turn - 1]['key']`;
  const firsts = using('sorted', sorted, `list_filter(sorted, lambda entry, turn: ${isFirst})`);
  return using('items', list, `list_select(items, list_sort(${pluck(firsts, 'place')}))`);
}
