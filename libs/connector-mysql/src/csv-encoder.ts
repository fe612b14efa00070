import type { ScanRequest } from '@thetis/connector-api';
import { CsvBuffer, zoneOffsets } from '@thetis/connector-sql';
import { tableColumnOf } from '@thetis/query-tree';
import { isText, type TableColumn } from '@thetis/types';
import { isBinary } from './type-mapping';

/** What happens to a field's bytes: nothing, CSV quoting, hexadecimal, or a move from UTC to the session's zone. */
export type FieldKind = 'verbatim' | 'text' | 'binary' | 'instant';

const [COMMA, QUOTE, NEWLINE, RETURN, BACKSLASH, LETTER_N, LETTER_X, ZERO] = [44, 34, 10, 13, 92, 78, 120, 48];
const HEX_DIGITS = Buffer.from('0123456789ABCDEF');
const [NULL_MARK, TWO_BYTE_LENGTH, THREE_BYTE_LENGTH] = [0xfb, 0xfc, 0xfd];

export function csvEncoderFor(request: ScanRequest): CsvEncoder {
  const kinds = request.columns.map((column) => kindOf(tableColumnOf(request, column)));
  return new CsvEncoder(kinds.length > 0 ? kinds : ['verbatim'], kinds.includes('instant') ? request.timeZone : 'UTC');
}

function kindOf({ type, native = {} }: TableColumn): FieldKind {
  if (native['type'] === 'timestamp') return 'instant';
  if (!isText(type)) return 'verbatim';
  return isBinary(native) ? 'binary' : 'text';
}

/** Turns rows of the text protocol into CSV. */
export class CsvEncoder extends CsvBuffer {
  private readonly offsetAt: (epochSeconds: number) => number;
  private readonly clock = new Date(0);

  constructor(
    private readonly kinds: readonly FieldKind[],
    timeZone: string,
  ) {
    super();
    this.offsetAt = zoneOffsets(timeZone);
  }

  addRow(input: Buffer, offset: number): void {
    let at = offset;
    for (const kind of this.kinds) {
      let size = input[at++] ?? 0;
      if (size === NULL_MARK) {
        this.reserve(3);
        this.output[this.length++] = BACKSLASH;
        this.output[this.length++] = LETTER_N;
      } else {
        if (size > NULL_MARK) {
          const width = size === TWO_BYTE_LENGTH ? 2 : size === THREE_BYTE_LENGTH ? 3 : 8;
          size = input.readUIntLE(at, Math.min(width, 6));
          at += width;
        }
        // At worst each byte doubles, with two more around them and a separator.
        this.reserve(size * 2 + 3);
        this.addField(kind, input, at, at + size);
        at += size;
      }
      this.output[this.length++] = COMMA;
    }
    this.output[this.length - 1] = NEWLINE;
  }

  private addField(kind: FieldKind, input: Buffer, start: number, end: number): void {
    if (kind === 'binary') return this.addHex(input, start, end);
    if (kind === 'text' && needsQuotes(input, start, end)) return this.addQuoted(input, start, end);
    const { length } = this;
    this.append(input, start, end);
    if (kind === 'instant') this.moveToZone(length);
  }

  private addQuoted(input: Buffer, start: number, end: number): void {
    const { output } = this;
    let to = this.length;
    output[to++] = QUOTE;
    for (let from = start; from < end; from++) {
      const byte = input[from] ?? 0;
      if (byte === QUOTE) output[to++] = QUOTE;
      output[to++] = byte;
    }
    output[to++] = QUOTE;
    this.length = to;
  }

  private addHex(input: Buffer, start: number, end: number): void {
    const { output } = this;
    let to = this.length;
    output[to++] = ZERO;
    output[to++] = LETTER_X;
    for (let from = start; from < end; from++) {
      const byte = input[from] ?? 0;
      output[to++] = HEX_DIGITS[byte >> 4] ?? 0;
      output[to++] = HEX_DIGITS[byte & 15] ?? 0;
    }
    this.length = to;
  }

  /** Rewrites `YYYY-MM-DD hh:mm:ss` in place. The server could not: it often has no zone tables. */
  private moveToZone(at: number): void {
    const { output, clock } = this;
    const instant = Date.UTC(
      readDigits(output, at, 4),
      readDigits(output, at + 5, 2) - 1,
      readDigits(output, at + 8, 2),
      readDigits(output, at + 11, 2),
      readDigits(output, at + 14, 2),
      readDigits(output, at + 17, 2),
    );
    const offset = this.offsetAt(instant / 1000);
    if (offset === 0) return;
    clock.setTime(instant + offset * 1000);
    writeDigits(output, at, 4, clock.getUTCFullYear());
    writeDigits(output, at + 5, 2, clock.getUTCMonth() + 1);
    writeDigits(output, at + 8, 2, clock.getUTCDate());
    writeDigits(output, at + 11, 2, clock.getUTCHours());
    writeDigits(output, at + 14, 2, clock.getUTCMinutes());
    writeDigits(output, at + 17, 2, clock.getUTCSeconds());
  }
}

function needsQuotes(input: Buffer, start: number, end: number): boolean {
  for (let at = start; at < end; at++) {
    const byte = input[at];
    if (byte === COMMA || byte === QUOTE || byte === NEWLINE || byte === RETURN) return true;
  }
  return end - start === 2 && input[start] === BACKSLASH && input[start + 1] === LETTER_N;
}

function readDigits(buffer: Buffer, start: number, count: number): number {
  let value = 0;
  for (let at = start; at < start + count; at++) value = value * 10 + (buffer[at] ?? ZERO) - ZERO;
  return value;
}

function writeDigits(buffer: Buffer, start: number, count: number, value: number): void {
  for (let at = start + count - 1, rest = value; at >= start; at--, rest = Math.trunc(rest / 10)) {
    buffer[at] = ZERO + (rest % 10);
  }
}
