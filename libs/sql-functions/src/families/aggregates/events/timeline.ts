/** A group's rows in the order of their times. */
export interface Timeline {
  /** In microseconds. */
  readonly times: readonly bigint[];
  /** For each row, a bit for each condition that it meets, the lowest for the first. */
  readonly events: readonly number[];
}

export const MOST_CONDITIONS = 32;

export const MICROSECONDS = 1_000_000n;

export const meets = ({ events }: Timeline, row: number, condition: number): boolean =>
  (((events[row] ?? 0) >>> condition) & 1) === 1;

export const elapsed = ({ times }: Timeline, from: number, to: number): bigint =>
  (times[to] ?? 0n) - (times[from] ?? 0n);

/** The first index from `from` and below `end` where `holds`, or `end`. Once it holds, it must hold for all later ones. */
export function firstWhere(from: number, end: number, holds: (index: number) => boolean): number {
  let [low, high] = [from, end];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (holds(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}
