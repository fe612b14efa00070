const COMMA = 0x2c;
const QUOTE = 0x22;
const LINE_FEED = 0x0a;
const CARRIAGE_RETURN = 0x0d;

/** A field of one quote and its separator, 2 bytes, become 5. */
const MAX_GROWTH = 3;

/** Rewrites lines of separated fields as rows of the CSV that the engine reads. Every loaded byte passes through here. */
export class RowWriter {
  private output = Buffer.alloc(0);
  private size = 0;
  /** 1 for each byte that may not simply be copied. */
  private readonly notable = new Uint8Array(256);

  constructor(private readonly separator: Buffer) {
    for (const byte of [COMMA, QUOTE, LINE_FEED, CARRIAGE_RETURN, separator.readUInt8(0)]) this.notable[byte] = 1;
  }

  /** Appends `input[start..end)` as a row, and returns its number of fields. A field `\N` stays unquoted, so NULL. */
  write(input: Buffer, start: number, end: number): number {
    this.reserve(MAX_GROWTH * (end - start + 1));
    const { output, notable, separator } = this;
    const separatorStart = separator[0];
    const separatorLength = separator.length;
    let size = this.size;
    let fieldStart = size;
    let fields = 1;
    let quoted = false;

    for (let at = start; at < end; at++) {
      const byte = input[at] as number;
      if (notable[byte] === 0) {
        output[size++] = byte;
      } else if (byte === separatorStart && (separatorLength === 1 || this.separatorAt(input, at, end))) {
        if (quoted) output[size++] = QUOTE;
        output[size++] = COMMA;
        at += separatorLength - 1;
        fieldStart = size;
        quoted = false;
        fields++;
      } else {
        if (!quoted && (byte === COMMA || byte === QUOTE || byte === LINE_FEED || byte === CARRIAGE_RETURN)) {
          output.copyWithin(fieldStart + 1, fieldStart, size++);
          output[fieldStart] = QUOTE;
          quoted = true;
        }
        if (byte === QUOTE) output[size++] = QUOTE;
        output[size++] = byte;
      }
    }
    if (quoted) output[size++] = QUOTE;
    output[size++] = LINE_FEED;
    this.size = size;
    return fields;
  }

  /** The rows written since the last call, as bytes of the caller's own. */
  take(): Buffer {
    const rows = Buffer.from(this.output.subarray(0, this.size));
    this.size = 0;
    return rows;
  }

  private separatorAt(input: Buffer, at: number, end: number): boolean {
    const { separator } = this;
    if (at + separator.length > end) return false;
    for (let index = 1; index < separator.length; index++) if (input[at + index] !== separator[index]) return false;
    return true;
  }

  private reserve(bytes: number): void {
    if (this.size + bytes <= this.output.length) return;
    const larger = Buffer.allocUnsafe(2 * this.size + bytes);
    this.output.copy(larger, 0, 0, this.size);
    this.output = larger;
  }
}
