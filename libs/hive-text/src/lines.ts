import { ThetisError } from '@thetis/errors';
import type { Properties } from '@thetis/types';
import { characterOf, countOf } from './parameters';

const [LINE_FEED, CARRIAGE_RETURN] = [0x0a, 0x0d];
const MOST_LINE_MB = 64;
/** Hive's own limit. */
const MOST_FOOTER_LINES = 100;

export interface Lines {
  readonly bytes: Buffer;
  /** Each line's start, and then its end. */
  readonly bounds: readonly number[];
  /** That of the first, counted from 1 in the file. */
  readonly number: number;
}

/** Without one, a line ends at LF, CR or CRLF. */
export function lineDelimiterOf(parameters: Properties): Buffer | undefined {
  const own = parameters['textinputformat.record.delimiter'];
  if (own) return Buffer.from(own);
  const character = characterOf(parameters['line.delim'], '\n');
  return character === '\n' || character === '\r' ? undefined : Buffer.from(character);
}

/** Adds the lines that have ended, and gives where the next starts. */
function findLines(bytes: Buffer, delimiter: Buffer | undefined, isLast: boolean, bounds: number[]): number {
  let start = 0;
  if (delimiter || !bytes.includes(CARRIAGE_RETURN)) {
    for (let end: number; (end = bytes.indexOf(delimiter ?? LINE_FEED, start)) >= 0;) {
      bounds.push(start, end);
      start = end + (delimiter?.length ?? 1);
    }
    return start;
  }
  for (let at = 0; at < bytes.length; at++) {
    const byte = bytes[at];
    if (byte !== LINE_FEED && byte !== CARRIAGE_RETURN) continue;
    // The next chunk may start with its LF.
    if (byte === CARRIAGE_RETURN && at === bytes.length - 1 && !isLast) break;
    bounds.push(start, at);
    if (byte === CARRIAGE_RETURN && bytes[at + 1] === LINE_FEED) at++;
    start = at + 1;
  }
  return start;
}

/** A file's lines, as Hadoop parts them, without its header and its footer. An empty one counts. */
export async function* linesOf(text: AsyncIterable<Buffer>, parameters: Properties): AsyncGenerator<Lines> {
  const delimiter = lineDelimiterOf(parameters);
  const lastBytes = delimiter ? [...delimiter.subarray(-1)] : [LINE_FEED, CARRIAGE_RETURN];
  const header = countOf(parameters, 'skip.header.line.count', 2 ** 31 - 1);
  const footer = countOf(parameters, 'skip.footer.line.count', MOST_FOOTER_LINES);
  let held: Buffer[] = [];
  let [heldSize, passed] = [0, 0];

  /** What may be the footer stays, with the line that has not ended. */
  function take(isLast: boolean): Lines {
    const bytes = Buffer.concat(held, heldSize);
    const found: number[] = [];
    const rest = findLines(bytes, delimiter, isLast, found);
    if (isLast && rest < bytes.length) found.push(rest, bytes.length);
    const count = Math.max(0, found.length / 2 - footer);
    const skipped = Math.min(count, Math.max(0, header - passed));
    const kept = bytes.subarray(found[2 * count] ?? rest);
    const lines = { bytes, bounds: found.slice(2 * skipped, 2 * count), number: passed + skipped + 1 };
    [held, heldSize, passed] = [[kept], kept.length, passed + count];
    if (heldSize <= MOST_LINE_MB << 20) return lines;
    throw new ThetisError('limit-exceeded', `Line ${passed + 1} is longer than ${MOST_LINE_MB} MB`);
  }

  for await (const chunk of text) {
    held.push(chunk);
    heldSize += chunk.length;
    // A long line is not joined and looked through again for each of its chunks.
    if (lastBytes.some((byte) => chunk.includes(byte)) || heldSize > MOST_LINE_MB << 20) yield take(false);
  }
  yield take(true);
}
