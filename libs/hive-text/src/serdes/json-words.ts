import { MINUS, POINT, ZERO } from '../values/digits';
import { standsAt } from './separators';

const [PLUS, SMALL_E] = [0x2b, 0x65];
/** The last three are not JSON, but Hive writes them. */
const WORDS = ['null', 'true', 'false', 'NaN', 'Infinity', '-Infinity'].map((word) => Buffer.from(word));

/** NaN, unless there is one at least. */
function afterDigits(bytes: Buffer, start: number, end: number): number {
  let at = start;
  while (at < end && (bytes[at] as number) >= ZERO && (bytes[at] as number) <= ZERO + 9) at++;
  return at > start ? at : NaN;
}

/** Whether JSON allows this text without quotes. */
export function isStrictWord(bytes: Buffer, start: number, end: number): boolean {
  let at = bytes[start] === MINUS ? start + 1 : start;
  at = bytes[at] === ZERO ? at + 1 : afterDigits(bytes, at, end);
  if (at < end && bytes[at] === POINT) at = afterDigits(bytes, at + 1, end);
  if (at < end && ((bytes[at] as number) | 0x20) === SMALL_E)
    at = afterDigits(bytes, bytes[at + 1] === PLUS || bytes[at + 1] === MINUS ? at + 2 : at + 1, end);
  if (at === end) return true;
  for (const word of WORDS) if (word.length === end - start && standsAt(bytes, start, end, word)) return true;
  return false;
}
