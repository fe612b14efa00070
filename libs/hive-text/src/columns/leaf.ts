import { ThetisError } from '@thetis/errors';

const MOST_MB = 512;
const FIRST_BYTES = 64;
const WORD = 2 ** 32;

/** The memory of one row group. A short line may hold many NULL members, so its size is no bound. */
export class Allowance {
  used = 0;

  /** A copy with room for at least `size` bytes. */
  grown(bytes: Uint8Array, size: number): Buffer {
    const capacity = Math.max(FIRST_BYTES, size, 2 * bytes.length);
    this.used += capacity - bytes.length;
    if (this.used > MOST_MB << 20) throw new ThetisError('limit-exceeded', `Its values take over ${MOST_MB} MB`);
    const grown = Buffer.allocUnsafeSlow(capacity);
    grown.set(bytes);
    return grown;
  }
}

const NO_BYTES: Buffer = Buffer.alloc(0);

/** One primitive column of a row group: its values in Parquet's `PLAIN` encoding, a boolean as a byte, and its levels. */
export class Leaf {
  values = NO_BYTES;
  size = 0;
  definitions = NO_BYTES;
  repetitions = NO_BYTES;
  count = 0;
  private view: DataView = new DataView(new ArrayBuffer(0));

  constructor(private readonly allowance: Allowance) {}

  level(repetition: number, definition: number): void {
    if (this.count === this.definitions.length) {
      this.definitions = this.allowance.grown(this.definitions, 0);
      this.repetitions = this.allowance.grown(this.repetitions, 0);
    }
    this.repetitions[this.count] = repetition;
    this.definitions[this.count++] = definition;
  }

  /** Adds so many bytes for the caller to fill, and gives their place. It may replace `values`. */
  extend(count: number): number {
    const at = this.size;
    this.size += count;
    if (this.size > this.values.length) {
      this.values = this.allowance.grown(this.values, this.size);
      this.view = new DataView(this.values.buffer);
    }
    return at;
  }

  boolean(value: boolean): void {
    const at = this.extend(1);
    this.values[at] = value ? 1 : 0;
  }

  int32(value: number): void {
    const at = this.extend(4);
    this.view.setInt32(at, value, true);
  }

  /** `high` × 2³² + `low`, for whole numbers of either sign up to 2⁵³. */
  int64(low: number, high = 0): void {
    const at = this.extend(8);
    this.view.setInt32(at, low, true);
    this.view.setInt32(at + 4, high + Math.floor(low / WORD), true);
  }

  bigint64(value: bigint): void {
    const at = this.extend(8);
    this.view.setBigInt64(at, value, true);
  }

  /** With its highest byte first, as a wide decimal is stored. */
  int128(value: number | bigint): void {
    const at = this.extend(16);
    const { view } = this;
    if (typeof value === 'bigint') {
      view.setBigInt64(at, value >> 64n);
      view.setBigInt64(at + 8, value);
    } else {
      this.values.fill(value < 0 ? 0xff : 0, at, at + 8);
      view.setInt32(at + 8, Math.floor(value / WORD));
      view.setInt32(at + 12, value);
    }
  }

  float(value: number): void {
    const at = this.extend(4);
    this.view.setFloat32(at, value, true);
  }

  double(value: number): void {
    const at = this.extend(8);
    this.view.setFloat64(at, value, true);
  }

  bytes(bytes: Buffer, start: number, end: number): void {
    this.int32(end - start);
    let to = this.extend(end - start);
    const { values } = this;
    // A native copy costs more to call than a short one takes.
    if (end - start > 100) bytes.copy(values, to, start, end);
    else for (let at = start; at < end; at++) values[to++] = bytes[at] as number;
  }

  clear(): void {
    this.values = this.definitions = this.repetitions = NO_BYTES;
    this.size = this.count = 0;
  }
}
