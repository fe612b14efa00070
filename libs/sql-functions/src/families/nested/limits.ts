/** The most elements that a function makes from a count, as in Doris. */
export const MAX_MADE_ELEMENTS = 1_000_000;

/** The most that a function makes by repeating a value. */
export const MAX_MADE_MEBIBYTES = 64;

/** A comparator is applied to every pair of elements. */
export const MAX_COMPARED_ELEMENTS = 2000;

/** The arm of a CASE that fails if `count` is too large. */
export const whenTooMany = (count: string, name: string): string =>
  `WHEN ${count} > ${MAX_MADE_ELEMENTS} THEN error('${name} makes at most ${MAX_MADE_ELEMENTS} elements')`;

/** The arm of a CASE that fails if `count` times `bytes` is too large. */
export const whenTooLarge = (count: string, bytes: string, name: string): string =>
  `WHEN CAST(${count} AS DOUBLE) * (${bytes}) > ${MAX_MADE_MEBIBYTES * 2 ** 20} THEN error('${name} makes at most ${MAX_MADE_MEBIBYTES} MiB')`;
