import { distance } from 'fastest-levenshtein';
import { type ErrorCode, ThetisError } from './thetis-error';

const LONGEST_COMPARED = 256;

/** The candidate that a slip of the keyboard could have turned into `name`, if there is one. */
export function nearestName(name: string, candidates: Iterable<string>): string | undefined {
  if (name.length > LONGEST_COMPARED) return undefined;
  const wanted = name.toLowerCase();
  let nearest: string | undefined;
  let limit = Math.min(wanted.length - 1, Math.max(2, Math.floor(wanted.length / 3)));
  for (const candidate of candidates) {
    const slips = countSlips(wanted, candidate.toLowerCase());
    if (slips > limit) continue;
    nearest = candidate;
    limit = slips - 1;
  }
  return nearest;
}

/** Two letters that changed places are two edits, but one slip. */
function countSlips(a: string, b: string): number {
  const edits = distance(a, b);
  const letters = (text: string): string => text.split('').sort().join('');
  return edits === 2 && letters(a) === letters(b) ? 1 : edits;
}

/** `message` is a sentence without its full stop, such as `Unknown table 'ordrs'`. */
export function unknownName(code: ErrorCode, message: string, name: string, candidates: Iterable<string>): ThetisError {
  const nearest = nearestName(name, candidates);
  return new ThetisError(code, nearest === undefined ? message : `${message}. Did you mean '${nearest}'?`);
}
