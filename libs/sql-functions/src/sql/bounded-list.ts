import { using } from './fragments';

/** JavaScript holds all of a list that a callback is given, outside the engine's memory limit. */
export const LONGEST_LIST = 5_000_000;

/** The list, or a failure if it is too long for a callback. `items` says what it holds, and `name` who takes it. */
export function boundedList(list: string, name: string, items: string): string {
  const fault = `error('${name} takes at most ${LONGEST_LIST} ${items}')`;
  return using('bounded', list, `CASE WHEN len(bounded) > ${LONGEST_LIST} THEN ${fault} ELSE bounded END`);
}
