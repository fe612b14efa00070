import type { TextFormat } from '@thetis/lake';
import { flagOf } from '../parameters';

type LineTest = (bytes: Buffer, start: number, end: number) => boolean;

/** For the lines of one file, in order. Spark has no row for a blank line, a comment or a header. */
export function rowTestOf({ kind, parameters }: TextFormat): LineTest | undefined {
  if (!kind.startsWith('spark-')) return undefined;
  const comment = parameters['comment']?.charCodeAt(0);
  let awaitsHeader = flagOf(parameters, 'header');
  return (bytes, start, end) => {
    let at = start;
    while (at < end && (bytes[at] as number) <= 0x20) at++;
    if (at === end || bytes[start] === comment) return false;
    const isRow = !awaitsHeader;
    awaitsHeader = false;
    return isRow;
  };
}
