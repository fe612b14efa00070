export function readCount(flag: string, text: string, least: number): number {
  if (!/^\d+$/.test(text) || Number(text) < least) throw new Error(`${flag} must be a whole number from ${least}`);
  return Number(text);
}

export const readRounds = (text: string): number => readCount('--rounds', text, 1);

/** Those of `all` that a flag lists, or all of them without the flag. */
export function chosen<T extends string | number>(
  flag: string,
  list: string | undefined,
  all: readonly T[],
): readonly T[] {
  if (list === undefined) return all;
  return list.split(',').map((word) => {
    const choice = all.find((known) => String(known) === word);
    if (choice === undefined) throw new Error(`${flag} takes any of ${all.join(',')}, not '${word}'`);
    return choice;
  });
}
