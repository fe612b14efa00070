import type { ByteSink } from '@thetis/formats';
import { cutShort, megabytes, overLimit } from '../faults';
import { MAX_UNPACKED_BYTES } from '../limits';

/** So that a word can be read at the last byte. */
const SLACK = 8;
const NOTHING = new Uint8Array(0);

/** What the readers of one stripe hold between them. */
export class Allowance {
  private used = 0;

  spend(bytes: number): void {
    this.used += bytes;
    if (this.used > MAX_UNPACKED_BYTES) throw overLimit('what must be held unpacked', megabytes(MAX_UNPACKED_BYTES));
  }
}

/** A window on a stream, which hides where its chunks end. Decoders read `bytes` from `at` to `end`, and move `at`. */
export class ByteStream {
  bytes: Uint8Array = NOTHING;
  view: DataView = new DataView(NOTHING.buffer);
  at = 0;
  end = 0;

  constructor(
    private readonly chunks: Iterator<Uint8Array, undefined>,
    private readonly allowance: Allowance,
  ) {}

  /** Brings so many bytes into the window, or all that are left. It may replace `bytes` and `view`. */
  fill(count: number): void {
    while (this.end - this.at < count) {
      const { value: chunk } = this.chunks.next();
      if (!chunk) return;
      const kept = this.bytes.subarray(this.at, this.end);
      const size = kept.length + chunk.length + SLACK;
      if (size > this.bytes.length) {
        const grown = size + kept.length;
        this.allowance.spend(grown - this.bytes.length);
        this.bytes = new Uint8Array(grown);
        this.view = new DataView(this.bytes.buffer);
      }
      this.bytes.set(kept);
      this.bytes.set(chunk, kept.length);
      this.at = 0;
      this.end = kept.length + chunk.length;
    }
  }

  /** Skips bytes of the window, and gives the place of the first. */
  pass(count: number): number {
    const start = this.at;
    if (count > this.end - start) throw cutShort();
    this.at = start + count;
    return start;
  }

  /** Of the window. */
  byte(): number {
    return this.bytes[this.pass(1)] ?? 0;
  }

  /** The sink grows only as the bytes come, so a false length allocates nothing. */
  copyTo(sink: ByteSink, count: number): void {
    for (let left = count; left > 0;) {
      this.fill(1);
      const piece = Math.min(left, this.end - this.at) || 1;
      sink.append(this.bytes.subarray(this.pass(piece), this.at));
      left -= piece;
    }
  }
}
