/** Bytes that are not the serial form that they were read as. */
export class Malformed extends Error {}

const BASE64_CHARACTERS = /^[A-Za-z0-9+/]*={0,2}$/;

/** Reads little-endian numbers in turn. */
export class ByteReader {
  private at = 0;

  constructor(private readonly bytes: Buffer) {}

  get left(): number {
    return this.bytes.length - this.at;
  }

  take(length: number): Buffer {
    if (length > this.left) throw new Malformed();
    this.at += length;
    return this.bytes.subarray(this.at - length, this.at);
  }

  readonly u8 = (): number => this.take(1).readUInt8();
  readonly u16 = (): number => this.take(2).readUInt16LE();
  readonly u32 = (): number => this.take(4).readUInt32LE();
  readonly u64 = (): bigint => this.take(8).readBigUInt64LE();
  readonly f32 = (): number => this.take(4).readFloatLE();
  readonly f64 = (): number => this.take(8).readDoubleLE();

  /** Each item takes a byte at least, so a false count allocates nothing. */
  several<Item>(count: number, read: (index: number) => Item): Item[] {
    if (count > this.left) throw new Malformed();
    return Array.from({ length: count }, (_, index) => read(index));
  }
}

/** What `read` makes of all the bytes that a text spells, or NULL if they are malformed. */
export function fromBase64<Value>(text: string, read: (reader: ByteReader) => Value): Value | null {
  if (text.length % 4 !== 0 || !BASE64_CHARACTERS.test(text)) return null;
  const reader = new ByteReader(Buffer.from(text, 'base64'));
  try {
    const value = read(reader);
    return reader.left === 0 ? value : null;
  } catch (error) {
    if (error instanceof Malformed) return null;
    throw error;
  }
}

/** Typed arrays are little-endian on every machine that the engine runs on. */
export const toBase64 = (parts: readonly ArrayBufferView[]): string =>
  Buffer.concat(parts.map((part) => Buffer.from(part.buffer, part.byteOffset, part.byteLength))).toString('base64');
