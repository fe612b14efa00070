import { type Collection, type Message, type Struct, TYPE, type Value, VERSION } from './binary-protocol';

const MAX_BYTES = 256 * 1024 * 1024;
const MAX_VALUES = 8_000_000;
const MAX_DEPTH = 32;

/** What a value takes before its items or its text. */
const HEAD_SIZES: Readonly<Record<number, number>> = {
  [TYPE.bool]: 1,
  [TYPE.byte]: 1,
  [TYPE.double]: 8,
  [TYPE.i16]: 2,
  [TYPE.i32]: 4,
  [TYPE.i64]: 8,
  [TYPE.string]: 4,
  [TYPE.struct]: 0,
  [TYPE.map]: 6,
  [TYPE.set]: 5,
  [TYPE.list]: 5,
};

/**
 * Decodes one message from chunks that may end anywhere. A message does not state its length, so the `thrift` package parses
 * it again from its start with each chunk, and without limits. This goes on where it stopped.
 */
export class MessageDecoder {
  private bytes: Buffer = Buffer.alloc(0);
  private at = 0;
  private waiting: Buffer[] = [];
  private missing = 0;
  private received = 0;
  private values = 0;
  private message?: Message;
  private readonly open: (Struct | { readonly collection: Collection; readonly size: number })[] = [];

  constructor(private readonly isFramed: boolean) {}

  /** The message, once it is whole. */
  push(chunk: Buffer): Message | undefined {
    this.received += chunk.length;
    if (this.received > MAX_BYTES) throw new Error(`its answer is larger than ${MAX_BYTES >> 20} MB`);
    this.waiting.push(chunk);
    this.missing -= chunk.length;
    if (this.missing > 0) return undefined;
    this.bytes = Buffer.concat([this.bytes.subarray(this.at), ...this.waiting]);
    [this.at, this.waiting] = [0, []];
    if (!this.message && !this.readHeader()) return undefined;
    while (this.open.length > 0) if (!this.step()) return undefined;
    if (this.at < this.bytes.length) throw new Error('its answer goes on after its end');
    return this.message;
  }

  private reaches(end: number): boolean {
    this.missing = end - this.bytes.length;
    return this.missing <= 0;
  }

  private sizeAt(at: number): number {
    const size = this.bytes.readInt32BE(at);
    if (size < 0 || size > MAX_BYTES) throw new Error(`its answer states the impossible size ${size}`);
    return size;
  }

  private readHeader(): boolean {
    const start = this.isFramed ? 4 : 0;
    if (!this.reaches(start + 2)) return false;
    if (this.bytes.readUInt16BE(start) !== VERSION) {
      throw new Error("it does not answer in Thrift's binary protocol (Kerberos and TLS are not supported)");
    }
    if (!this.reaches(start + 8)) return false;
    const end = start + 8 + this.sizeAt(start + 4);
    if (!this.reaches(end + 4)) return false;
    const name = this.bytes.toString('utf8', start + 8, end);
    const body: Struct = new Map();
    this.message = { kind: this.bytes.readUInt8(start + 3), name, sequence: this.bytes.readInt32BE(end), body };
    this.open.push(body);
    this.at = end + 4;
    return true;
  }

  /** Takes one field or item, or the end of its holder. False, with nothing taken, if bytes are missing. */
  private step(): boolean {
    const { at, bytes } = this;
    const holder = this.open.at(-1);
    if (holder instanceof Map) {
      if (!this.reaches(at + 1)) return false;
      if (bytes[at] !== 0) {
        const value = this.readValue(bytes.readUInt8(at), at + 3);
        if (value !== undefined) holder.set(bytes.readInt16BE(at + 1), value);
        return value !== undefined;
      }
      this.at++;
    } else if (holder && holder.collection.items.length < holder.size) {
      const { items, itemTypes } = holder.collection;
      const value = this.readValue(itemTypes[items.length % itemTypes.length] ?? 0, at);
      if (value !== undefined) items.push(value);
      return value !== undefined;
    }
    this.open.pop();
    return true;
  }

  /** A struct or a collection is left open, and filled by later steps. */
  private readValue(type: number, start: number): Value | undefined {
    const { bytes } = this;
    const headSize = HEAD_SIZES[type];
    if (headSize === undefined) throw new Error(`its answer holds the unknown type ${type}`);
    const head = start + headSize;
    if (!this.reaches(head)) return undefined;
    const end = type === TYPE.string ? head + this.sizeAt(start) : head;
    if (!this.reaches(end)) return undefined;
    if (++this.values > MAX_VALUES) throw new Error(`its answer holds more than ${MAX_VALUES} values`);
    if (this.open.length > MAX_DEPTH) throw new Error(`its answer is nested deeper than ${MAX_DEPTH}`);
    this.at = end;
    switch (type) {
      case TYPE.bool:
        return bytes[start] !== 0;
      case TYPE.i32:
        return bytes.readInt32BE(start);
      case TYPE.i64:
        return bytes.readBigInt64BE(start);
      case TYPE.string:
        return bytes.toString('utf8', head, end);
      case TYPE.struct: {
        const fields: Struct = new Map();
        this.open.push(fields);
        return fields;
      }
      case TYPE.map:
      case TYPE.set:
      case TYPE.list: {
        const collection = { type, itemTypes: [...bytes.subarray(start, end - 4)], items: [] };
        this.open.push({ collection, size: this.sizeAt(end - 4) * collection.itemTypes.length });
        return collection;
      }
      default:
        return { type, bytes: Buffer.from(bytes.subarray(start, end)) };
    }
  }
}
