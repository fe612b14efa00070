import { isUtf8 } from 'node:buffer';
import { ThetisError } from '@thetis/errors';
import { fieldCountError } from './field-count-error';
import { LineNumbers } from './line-numbers';
import { RowWriter } from './row-writer';
import { Utf8Transcoder } from './text-encoding';

const MAX_LINE_MB = 16;
export const MAX_LINE_BYTES = MAX_LINE_MB << 20;

const LINE_FEED = 0x0a;
const CARRIAGE_RETURN = 0x0d;

export interface DelimitedFormat {
  readonly columnSeparator: Buffer;
  /** When it is `\n`, a `\r` at the end of a line is dropped. */
  readonly lineDelimiter: Buffer;
  /** How many lines at the start are no rows, such as a header. Blank ones count. */
  readonly skippedLines?: number;
}

/**
 * Reads text whose fields are parted by a separator and never quoted, which is what Doris calls CSV, and gives the CSV
 * that the engine reads. Chunks may end anywhere. Blank lines are skipped.
 */
export class DelimitedReader {
  readonly lineNumbers = new LineNumbers();
  private readonly transcoder: Utf8Transcoder;
  private readonly writer: RowWriter;
  private readonly endsInLineFeed: boolean;
  /** Starts with the line that has not ended yet. */
  private pending = Buffer.alloc(0);
  private pendingSize = 0;
  private lines = 0;
  private rows = 0;

  constructor(
    private readonly format: DelimitedFormat,
    private readonly columnCount: number,
  ) {
    const { columnSeparator, lineDelimiter } = format;
    this.transcoder = new Utf8Transcoder(columnSeparator.includes(0) || lineDelimiter.includes(0));
    this.writer = new RowWriter(columnSeparator);
    this.endsInLineFeed = lineDelimiter.length === 1 && lineDelimiter[0] === LINE_FEED;
  }

  /** The rows seen so far, a faulty one included. */
  get rowCount(): number {
    return this.rows;
  }

  async *read(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Buffer> {
    for await (const chunk of chunks) {
      const rows = this.convert(chunk, false);
      if (rows.length > 0) yield rows;
    }
    const rows = this.convert(Buffer.alloc(0), true);
    if (rows.length > 0) yield rows;
  }

  private convert(chunk: Uint8Array, last: boolean): Buffer {
    const { lineDelimiter } = this.format;
    const needle = lineDelimiter.length === 1 ? lineDelimiter.readUInt8(0) : lineDelimiter;
    const unsearched = Math.max(0, this.pendingSize - lineDelimiter.length + 1);
    const input = this.append(this.transcoder.push(chunk, last));
    const linesBefore = this.lines;

    let start = 0;
    for (let end = input.indexOf(needle, unsearched); end >= 0; end = input.indexOf(needle, start)) {
      this.convertLine(input, start, end);
      start = end + lineDelimiter.length;
    }
    if (last && start < input.length) this.convertLine(input, start, input.length);

    // The output is checked rather than the input, as a separator may be any byte.
    const rows = this.writer.take();
    if (!isUtf8(rows)) throw this.encodingError(input, linesBefore);

    if (start > 0) input.copyWithin(0, start);
    this.pendingSize = input.length - start;
    if (this.pendingSize > MAX_LINE_BYTES + lineDelimiter.length) throw tooLong(this.lines + 1);
    return rows;
  }

  private convertLine(input: Buffer, start: number, delimiterAt: number): void {
    const lineNumber = ++this.lines;
    let end = delimiterAt;
    while (this.endsInLineFeed && end > start && input[end - 1] === CARRIAGE_RETURN) end--;
    const isSkipped = lineNumber <= (this.format.skippedLines ?? 0);
    // A file whose lines end in \r alone is one line, and would be skipped whole.
    if (isSkipped && this.endsInLineFeed && input.subarray(start, end).includes(CARRIAGE_RETURN)) {
      const advice = String.raw`if lines end in \r, set line_delimiter`;
      throw new ThetisError(
        'invalid-data',
        `Line ${lineNumber} is to be skipped, but holds a carriage return: ${advice}`,
      );
    }
    if (end === start || isSkipped) {
      this.lineNumbers.noteGap(this.rows + 1, lineNumber + 1);
      return;
    }

    this.rows++;
    if (end - start > MAX_LINE_BYTES) throw tooLong(lineNumber);
    const found = this.writer.write(input, start, end);
    if (found === this.columnCount) return;
    const line = input.subarray(start, end);
    throw fieldCountError({
      lineNumber,
      line,
      separator: this.format.columnSeparator,
      found,
      expected: this.columnCount,
    });
  }

  private append(bytes: Uint8Array): Buffer {
    const size = this.pendingSize + bytes.length;
    if (size > this.pending.length) {
      const larger = Buffer.allocUnsafe(size + this.pendingSize);
      this.pending.copy(larger, 0, 0, this.pendingSize);
      this.pending = larger;
    }
    this.pending.set(bytes, this.pendingSize);
    return this.pending.subarray(0, size);
  }

  /** Goes over the lines again, one by one, to find the first bad one. */
  private encodingError(input: Buffer, linesBefore: number): ThetisError {
    const { lineDelimiter } = this.format;
    let lineNumber = linesBefore + 1;
    for (let start = 0, end = input.indexOf(lineDelimiter); end >= 0; end = input.indexOf(lineDelimiter, start)) {
      this.writer.write(input, start, end);
      if (!isUtf8(this.writer.take())) break;
      start = end + lineDelimiter.length;
      lineNumber++;
    }
    return new ThetisError('invalid-data', `Line ${lineNumber} is not valid UTF-8; convert the data to UTF-8`);
  }
}

function tooLong(lineNumber: number): ThetisError {
  return new ThetisError('limit-exceeded', `Line ${lineNumber} is longer than ${MAX_LINE_MB} MB; check line_delimiter`);
}
