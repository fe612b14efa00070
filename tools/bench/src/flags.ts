export function readRounds(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new Error('--rounds must be a whole number from 1');
  return Number(text);
}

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
