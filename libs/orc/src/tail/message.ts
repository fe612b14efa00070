import { cutShort, Fault, overLimit } from '../faults';
import { MAX_MESSAGE_FIELDS } from '../limits';

const [VARINT, FIXED_64, SIZED, FIXED_32] = [0, 1, 2, 5];
const text = new TextDecoder();

class Cursor {
  private at = 0;

  constructor(private readonly bytes: Uint8Array) {}

  get hasMore(): boolean {
    return this.at < this.bytes.length;
  }

  varint(): bigint {
    let value = 0n;
    for (let shift = 0n; shift < 70n; shift += 7n) {
      const byte = this.bytes[this.at++];
      if (byte === undefined) throw cutShort();
      value |= BigInt(byte & 0x7f) << shift;
      if (byte < 0x80) return BigInt.asUintN(64, value);
    }
    throw new Fault('a number is too long');
  }

  take(length: number): Uint8Array {
    if (length > this.bytes.length - this.at) throw cutShort();
    return this.bytes.subarray(this.at, (this.at += length));
  }

  value(wireType: number): bigint | Uint8Array {
    if (wireType === VARINT) return this.varint();
    if (wireType === SIZED) return this.take(Number(this.varint()));
    if (wireType === FIXED_64 || wireType === FIXED_32) return this.take(wireType === FIXED_64 ? 8 : 4);
    throw new Fault('it is not a Protocol Buffers message');
  }
}

/** A Protocol Buffers message, by field number. `pbf` would round 64-bit statistics, and read past the end. */
export class Message {
  private readonly fields = new Map<number, (bigint | Uint8Array)[]>();

  constructor(bytes: Uint8Array) {
    const cursor = new Cursor(bytes);
    for (let count = 0; cursor.hasMore; count++) {
      if (count === MAX_MESSAGE_FIELDS) throw overLimit('its list', `${MAX_MESSAGE_FIELDS} entries`);
      const key = Number(cursor.varint());
      const value = cursor.value(key % 8);
      const field = Math.floor(key / 8);
      if (!this.fields.get(field)?.push(value)) this.fields.set(field, [value]);
    }
  }

  private unsigned(field: number): bigint | undefined {
    const value = this.fields.get(field)?.at(-1);
    if (value instanceof Uint8Array) throw new Fault('a number is missing');
    return value;
  }

  /** One above 2^53 is rounded, which leaves it above every limit. */
  number(field: number): number | undefined {
    const value = this.unsigned(field);
    return value === undefined ? undefined : Number(value);
  }

  signed(field: number): bigint | undefined {
    const value = this.unsigned(field);
    return value === undefined ? undefined : (value >> 1n) ^ -(value & 1n);
  }

  double(field: number): number | undefined {
    const bytes = this.bytes(field);
    return bytes?.length === 8 ? Buffer.from(bytes).readDoubleLE() : undefined;
  }

  /** Packed or not. */
  numbers(field: number): number[] {
    const numbers: number[] = [];
    for (const value of this.fields.get(field) ?? []) {
      if (typeof value === 'bigint') numbers.push(Number(value));
      else
        for (const cursor = new Cursor(value); cursor.hasMore;) {
          if (numbers.push(Number(cursor.varint())) > MAX_MESSAGE_FIELDS)
            throw overLimit('its list', `${MAX_MESSAGE_FIELDS} entries`);
        }
    }
    return numbers;
  }

  repeated(field: number): Uint8Array[] {
    return (this.fields.get(field) ?? []).map((value) => {
      if (typeof value === 'bigint') throw new Fault('a number stands where none may');
      return value;
    });
  }

  bytes(field: number): Uint8Array | undefined {
    return this.repeated(field).at(-1);
  }

  texts(field: number): string[] {
    return this.repeated(field).map((bytes) => text.decode(bytes));
  }

  text(field: number): string | undefined {
    return this.texts(field).at(-1);
  }

  message(field: number): Message | undefined {
    const bytes = this.bytes(field);
    return bytes && new Message(bytes);
  }

  /** One at a time, so that a long list is never held parsed. */
  *messages(field: number): Generator<Message> {
    for (const bytes of this.repeated(field)) yield new Message(bytes);
  }
}
