const BUFFER_BYTES = 512 * 1024;
/** From this length on, a native copy is faster than a loop. */
const LONG_RUN = 48;

/** Where a driver writes rows byte by byte, with no object for a row or a value. */
export class CsvBuffer {
  length = 0;
  protected output = Buffer.allocUnsafe(BUFFER_BYTES);

  /** The CSV so far, which the caller may keep. */
  take(): Buffer {
    const chunk = this.output.subarray(0, this.length);
    this.output = this.output.subarray(this.length);
    this.length = 0;
    return chunk;
  }

  /** Must precede any writing, and may replace `output`. */
  protected reserve(bytes: number): void {
    if (this.length + bytes <= this.output.length) return;
    const larger = Buffer.allocUnsafe(this.length + bytes + BUFFER_BYTES);
    this.output.copy(larger, 0, 0, this.length);
    this.output = larger;
  }

  protected append(input: Buffer, start: number, end: number): void {
    const { output, length } = this;
    if (end - start >= LONG_RUN)
      output.set(new Uint8Array(input.buffer, input.byteOffset + start, end - start), length);
    else for (let from = start, to = length; from < end;) output[to++] = input[from++] ?? 0;
    this.length += end - start;
  }
}
