export const isAscii = (text: string): string => `strlen(${text}) = length(${text})`;

/** DuckDB gives an empty text one empty character. */
export const charactersOf = (text: string): string => `list_filter(string_split(${text}, ''), lambda ch: ch <> '')`;

/** Skips NULL. */
export const glued = (texts: string): string => `array_to_string(${texts}, '')`;

/** Skips NULL. DuckDB joins a list only with a constant separator. */
export const joined = (texts: string, separator: string): string =>
  `substring(${glued(`list_transform(${texts}, lambda piece: ${separator} || piece)`)}, length(${separator}) + 1)`;

/** DuckDB's reverse keeps a letter and its accents together. */
export const reversed = (text: string): string =>
  `CASE WHEN ${isAscii(text)} THEN reverse(${text}) ELSE ${glued(`list_reverse(string_split(${text}, ''))`)} END`;

/** How often `part`, which is not empty, occurs without overlapping. */
export const occurrences = (text: string, part: string): string =>
  `((strlen(${text}) - strlen(replace(${text}, ${part}, ''))) // strlen(${part}))`;
