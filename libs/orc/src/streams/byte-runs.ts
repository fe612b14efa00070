import type { ByteStream } from './byte-stream';

const LONGEST_RUN = 129;

/** ORC's byte run-length encoding. */
export class ByteRuns {
  private left = 0;
  /** Negative in a run of literals. */
  private repeated = -1;

  constructor(private readonly stream: ByteStream) {}

  read(out: Uint8Array, count: number): void {
    const { stream } = this;
    for (let to = 0; to < count;) {
      if (this.left === 0) {
        stream.fill(LONGEST_RUN);
        const header = stream.byte();
        this.left = header < 0x80 ? header + 3 : 0x100 - header;
        this.repeated = header < 0x80 ? stream.byte() : -1;
      }
      const piece = Math.min(this.left, count - to);
      if (this.repeated >= 0) {
        out.fill(this.repeated, to, to + piece);
      } else {
        const { bytes } = stream;
        for (let from = stream.pass(piece), at = 0; at < piece; at++) out[to + at] = bytes[from + at] ?? 0;
      }
      this.left -= piece;
      to += piece;
    }
  }
}

const packed = new Uint8Array(1024);

/** Booleans, eight to a byte from its top, in byte runs. */
export class BitRuns {
  private readonly runs: ByteRuns;
  private byte = 0;
  private bitsLeft = 0;

  constructor(stream: ByteStream) {
    this.runs = new ByteRuns(stream);
  }

  next(): number {
    if (this.bitsLeft === 0) {
      this.runs.read(packed, 1);
      this.byte = packed[0] ?? 0;
      this.bitsLeft = 8;
    }
    return (this.byte >> --this.bitsLeft) & 1;
  }

  /** Writes a 0 or a 1 for each, and counts the ones. */
  read(out: Uint8Array, count: number): number {
    let [to, ones] = [0, 0];
    while (to < count && this.bitsLeft > 0) ones += out[to++] = this.next();
    while (count - to >= 8) {
      const bytes = Math.min((count - to) >> 3, packed.length);
      this.runs.read(packed, bytes);
      for (let at = 0; at < bytes; at++) {
        const byte = packed[at] ?? 0;
        for (let bit = 7; bit >= 0; bit--) ones += out[to++] = (byte >> bit) & 1;
      }
    }
    while (to < count) ones += out[to++] = this.next();
    return ones;
  }
}
