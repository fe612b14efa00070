import type { ByteStream } from './byte-stream';
import { LONGEST_RUN, LONGEST_RUN_BYTES, type RunDecoder } from './integer-runs';
import { numberAt } from './pairs';

/** Room for `IntegerReader.read` to give so many. */
export const pairsFor = (count: number): Int32Array => new Int32Array(2 * (count + LONGEST_RUN));

/** A stream of integers in either run-length encoding. */
export class IntegerReader {
  /** What has been decoded and not yet asked for. */
  private readonly rest = pairsFor(0);
  private restAt = 0;
  private restEnd = 0;

  constructor(
    private readonly stream: ByteStream,
    private readonly decodeRun: RunDecoder,
    private readonly isSigned: boolean,
  ) {}

  /** `out` is from `pairsFor`, since runs are decoded straight into it. */
  read(out: Int32Array, count: number): void {
    const end = 2 * count;
    let to = Math.min(end, this.restEnd - this.restAt);
    out.set(this.rest.subarray(this.restAt, (this.restAt += to)));
    if (to === end) return;
    while (to < end) to = this.decodeInto(out, to);
    this.rest.set(out.subarray(end, to));
    this.restAt = 0;
    this.restEnd = to - end;
  }

  /** Rounded beyond 2^53. */
  next(): number {
    if (this.restAt === this.restEnd) {
      this.restEnd = this.decodeInto(this.rest, 0);
      this.restAt = 0;
    }
    this.restAt += 2;
    return numberAt(this.rest, this.restAt - 2);
  }

  private decodeInto(out: Int32Array, start: number): number {
    const { stream } = this;
    if (stream.end - stream.at < LONGEST_RUN_BYTES) stream.fill(LONGEST_RUN_BYTES);
    return this.decodeRun(stream, this.isSigned, out, start);
  }
}
