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
