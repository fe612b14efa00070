/** The bytes of the longest value that a function makes out of shorter ones. */
export const LONGEST_RESULT = 16 * 2 ** 20;

export const tooLong = (name: string): string =>
  `The result of ${name} would be longer than ${LONGEST_RESULT / 2 ** 20} MiB`;

/**
 * `argument`, or a failure if all of `sizes` pass the limit; a cheap estimate goes before an exact one. It guards an
 * argument and not the call, as DuckDB computes a call of constants even in a branch that no row takes.
 */
export function limited(name: string, sizes: readonly string[], argument: string): string {
  return sizes.reduceRight(
    (otherwise, size) => `CASE WHEN ${size} > ${LONGEST_RESULT} THEN ${otherwise} ELSE ${argument} END`,
    `error('${tooLong(name)}')`,
  );
}
