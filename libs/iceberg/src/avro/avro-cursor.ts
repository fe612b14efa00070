const MOST_VARINT_BYTES = 10;
/** So many bytes of seven bits fit a number exactly. */
const EXACT_VARINT_BYTES = 7;

/** Avro's binary encoding. Unlike avsc's reader, it trusts no length or count, so damage cannot exhaust the memory. */
export class AvroCursor {
  private at = 0;

  constructor(private readonly buffer: Buffer) {}

  get remaining(): number {
    return this.buffer.length - this.at;
  }

  /** A bigint only where a number would lose digits. */
  long(): number | bigint {
    const start = this.at;
    let value = 0;
    for (let scale = 1; this.at - start < EXACT_VARINT_BYTES; scale *= 128) {
      const byte = this.byte();
      value += (byte & 0x7f) * scale;
      if (byte < 0x80) return value % 2 === 0 ? value / 2 : -(value + 1) / 2;
    }
    let wide = BigInt(value);
    while (this.at - start < MOST_VARINT_BYTES) {
      const shift = BigInt(7 * (this.at - start));
      const byte = this.byte();
      wide |= BigInt(byte & 0x7f) << shift;
      if (byte < 0x80) return BigInt.asIntN(64, (wide >> 1n) ^ -(wide & 1n));
    }
    throw new Error('an integer is too long');
  }

  byte(): number {
    const byte = this.buffer[this.at++];
    if (byte === undefined) throw new Error('it ends too soon');
    return byte;
  }

  bytes(length = Number(this.long())): Buffer {
    if (!(length >= 0 && length <= this.remaining)) throw new Error('it ends too soon');
    return this.buffer.subarray(this.at, (this.at += length));
  }

  /** Calls `item` for each of an array's or a map's. */
  each(item: () => void): void {
    for (let count = Number(this.long()); count !== 0; count = Number(this.long())) {
      if (count < 0) this.long();
      this.repeat(Math.abs(count), item);
    }
  }

  /** No item of a manifest is empty. */
  repeat(count: number, item: () => void): void {
    if (count < 0 || count > this.remaining) throw new Error('a count exceeds the data');
    for (let left = count; left > 0; left--) {
      const before = this.at;
      item();
      if (this.at === before) throw new Error('an item is empty');
    }
  }
}
