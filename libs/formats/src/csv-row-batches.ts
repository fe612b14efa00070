import { ThetisError } from '@thetis/errors';
import { type DataType, floatingText } from '@thetis/types';
import { MAX_CELL_HEADER_BYTES, NULL_CELL, ROW_HEADER_BYTES, type RowBatch, writeCellLength } from './row-batch';

export const MAX_CSV_ROW_BYTES = 512 << 20;

export function rowTooLong(): ThetisError {
  return new ThetisError('limit-exceeded', `A row is longer than ${MAX_CSV_ROW_BYTES >> 20} MB`);
}

const NEWLINE = 0x0a;
const QUOTE = 0x22;
const COMMA = 0x2c;
const MINUS = 0x2d;
const POINT = 0x2e;
const ZERO = 0x30;
const CAPITAL_N = 0x4e;
const BACKSLASH = 0x5c;
const WORD_BYTES = 4;

/** The most that a cell can outgrow its field: by its length, and by the respelling of a number or a fraction. */
const CELL_GROWTH = MAX_CELL_HEADER_BYTES + 32;
/** A shorter unfinished row is tried again with each chunk; a longer one only when it has doubled. */
const LONG_ROW_BYTES = 64 << 10;

/** Rewrites the cell's text in place, and returns its new end. */
type Respell = (bytes: Buffer, start: number, end: number) => number;

function padFraction(scale: number): Respell {
  return (bytes, start, end) => {
    let point = end - 1;
    while (point >= start && point >= end - 1 - scale && bytes[point] !== POINT) point--;
    let at = end;
    if (point < start || bytes[point] !== POINT) bytes[(point = at++)] = POINT;
    while (at <= point + scale) bytes[at++] = ZERO;
    return at;
  };
}

/** Whether a number is spelled as it should be, as most are: with no needless zero, and digits that its type keeps. */
function isShortest(bytes: Buffer, start: number, end: number, exactDigits: number): boolean {
  const first = bytes[start] === MINUS ? start + 1 : start;
  let point = -1;
  for (let at = first; at < end; at++) {
    const byte = bytes[at] ?? 0;
    if (byte === POINT) point = at;
    else if (byte < ZERO || byte > ZERO + 9) return false;
  }
  if (point < 0) return end - first <= exactDigits && (bytes[first] !== ZERO || end - first === 1);
  if (point === first || point === end - 1 || bytes[end - 1] === ZERO || end - first - 1 > exactDigits) return false;
  // A very small number takes an exponent.
  return bytes[first] !== ZERO || (point === first + 1 && (bytes[point + 1] !== ZERO || end - point <= 5));
}

function respellerOf(type: DataType): Respell | undefined {
  if (type.kind === 'datetime' || type.kind === 'time') return type.scale > 0 ? padFraction(type.scale) : undefined;
  if (type.kind !== 'float' && type.kind !== 'double') return undefined;
  const exactDigits = type.kind === 'float' ? 6 : 15;
  return (bytes, start, end) =>
    isShortest(bytes, start, end, exactDigits)
      ? end
      : start + bytes.write(floatingText(bytes.toString('latin1', start, end), type), start, 'latin1');
}

/** Moves a cell's text up, to make room for a length of several bytes. Returns where it ends. */
function widenCell(bytes: Buffer, cell: number, end: number): number {
  const length = end - cell - 1;
  const start = cell + (length < 2 ** 16 ? 3 : length < 2 ** 24 ? 4 : MAX_CELL_HEADER_BYTES);
  bytes.copyWithin(start, cell + 1, end);
  return writeCellLength(bytes, cell, length) + length;
}

interface Transcoded extends RowBatch {
  /** Where the first row that was not taken starts. */
  readonly next: number;
}

/** How many of a little-endian word's bytes precede its first comma or newline. */
function bytesBeforeDelimiter(word: number): number {
  const commas = word ^ 0x2c2c2c2c;
  const newlines = word ^ 0x0a0a0a0a;
  // Subtracting 1 sets the top bit of a byte that was 0. A borrow can mark only bytes after the first.
  const found = (((commas - 0x01010101) & ~commas) | ((newlines - 0x01010101) & ~newlines)) & 0x80808080;
  return found === 0 ? WORD_BYTES : (31 - Math.clz32(found & -found)) >> 3;
}

/**
 * Takes up to `most` whole rows, as far as they fit one batch. `input` ends in a newline, which may be a quoted one,
 * and a word of its buffer follows it.
 */
function transcode(
  input: Buffer,
  from: number,
  most: number,
  respellers: readonly (Respell | undefined)[],
): Transcoded {
  const end = input.length;
  const columns = respellers.length;
  const rowGrowth = ROW_HEADER_BYTES + columns * CELL_GROWTH;
  const spare = ((end - from) >> 2) + 4096;
  const bytes = Buffer.allocUnsafe(end - from + spare + rowGrowth);
  const words = new DataView(input.buffer, input.byteOffset, end + WORD_BYTES);
  const output = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let rowCount = 0;
  let next = from;
  let size = 0;

  rows: while (next < end && rowCount < most && size - (next - from) <= spare) {
    let read = next;
    let at = size + ROW_HEADER_BYTES;
    for (let column = 0; column < columns; column++) {
      const cell = at++;
      let byte = input[read++] ?? NEWLINE;
      const quoted = byte === QUOTE;
      if (quoted) {
        for (;;) {
          if (read >= end) break rows;
          byte = input[read++] ?? NEWLINE;
          if (byte === QUOTE && (byte = input[read++] ?? NEWLINE) !== QUOTE) break;
          bytes[at++] = byte;
        }
      } else {
        for (let plain = WORD_BYTES; plain === WORD_BYTES; read += plain, at += plain) {
          const word = words.getInt32(read - 1, true);
          output.setInt32(at, word, true);
          plain = bytesBeforeDelimiter(word);
        }
        byte = input[read - 1] ?? NEWLINE;
      }
      if (byte !== (column === columns - 1 ? NEWLINE : COMMA)) {
        throw new ThetisError('source-failed', `The source sent a row that does not have ${columns} fields`);
      }
      if (at - cell === 3 && bytes[cell + 1] === BACKSLASH && bytes[cell + 2] === CAPITAL_N && !quoted) {
        bytes[cell] = NULL_CELL;
        at = cell + 1;
        continue;
      }
      const respell = respellers[column];
      if (respell !== undefined) at = respell(bytes, cell + 1, at);
      if (at - cell <= NULL_CELL) bytes[cell] = at - cell - 1;
      else at = widenCell(bytes, cell, at);
    }
    output.setUint32(size, at - size - ROW_HEADER_BYTES, true);
    size = at;
    next = read;
    rowCount++;
  }
  return { rowCount, bytes: bytes.subarray(0, size), next };
}

export interface RowRange {
  readonly offset?: number;
  readonly limit?: number;
}

/** Turns CSV as connectors deliver it into result rows. It stops reading at the limit. */
export async function* csvRowBatches(
  chunks: AsyncIterable<Uint8Array>,
  types: readonly DataType[],
  { offset = 0, limit = Infinity }: RowRange = {},
): AsyncGenerator<RowBatch> {
  const respellers = types.map(respellerOf);
  let toSkip = offset;
  let toSend = limit;
  let held: Uint8Array[] = [];
  let heldBytes = 0;

  function* drain(): Generator<RowBatch> {
    const all = Buffer.concat(held, heldBytes + WORD_BYTES).subarray(0, heldBytes);
    const input = all.subarray(0, all.lastIndexOf(NEWLINE) + 1);
    let from = 0;
    while (from < input.length && toSend > 0) {
      const { rowCount, bytes, next } = transcode(input, from, toSkip || toSend, respellers);
      if (rowCount === 0) break;
      from = next;
      if (toSkip > 0) {
        toSkip -= rowCount;
      } else {
        toSend -= rowCount;
        yield { rowCount, bytes };
      }
    }
    held = [all.subarray(from)];
    heldBytes -= from;
  }

  if (toSend === 0) return;
  let threshold = 0;
  for await (const chunk of chunks) {
    held.push(chunk);
    heldBytes += chunk.length;
    if (heldBytes < threshold) continue;
    yield* drain();
    // A source that applied the limit itself is read to its end, which saves cancelling it.
    if (toSend === 0 && heldBytes > 0) return;
    if (heldBytes > MAX_CSV_ROW_BYTES) throw rowTooLong();
    threshold = heldBytes < LONG_ROW_BYTES ? 0 : Math.min(2 * heldBytes, MAX_CSV_ROW_BYTES + 1);
  }
  yield* drain();
  if (heldBytes > 0 && toSend > 0) throw new ThetisError('source-failed', 'The source stopped in the middle of a row');
}
