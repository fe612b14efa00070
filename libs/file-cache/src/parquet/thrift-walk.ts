import { ByteSink } from '@thetis/formats';
import { readVarInt } from 'hyparquet/src/thrift.js';

const DEEPEST = 16;
const MOST_VALUES = 8_000_000;

const [FALSE, BYTE, I16, I64, DOUBLE, BINARY, LIST] = [2, 3, 4, 6, 7, 8, 9];
export const STRUCT = 12;

/** By field id: `null` drops it, a number replaces an integer, and a function edits each struct of a list. */
export interface Edits {
  readonly [id: number]: null | number | Edits | ((index: number) => Edits) | undefined;
}

/** Passes over values of Thrift's compact protocol, and allocates nothing. */
export class ThriftWalk {
  readonly view: DataView;
  offset = 0;
  private values = 0;

  constructor(private readonly bytes: Uint8Array) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  skip(type: number, depth = 0): void {
    if (depth > DEEPEST || ++this.values > MOST_VALUES) throw new Error('The struct is too deep or too long');
    if (type === BYTE || type === DOUBLE) this.offset += type === BYTE ? 1 : 8;
    else if (type >= I16 && type <= I64) this.varint();
    else if (type === BINARY) {
      const length = this.varint();
      this.offset += length;
    } else if (type === LIST) {
      const { element, length } = this.listHead();
      for (let left = length; left > 0; left--) this.skip(element, depth + 1);
    } else if (type === STRUCT) {
      for (let head; ((head = this.byte()) & 15) !== 0;) {
        if (head >> 4 === 0) this.varint();
        this.skip(head & 15, depth + 1);
      }
    } else if (type > FALSE) throw new Error(`The struct has a value of type ${type}`);
  }

  /** Copies a struct that has been parsed. It keeps the fields that we do not know, and the widths of integers. */
  copyStruct(sink: ByteSink, edits: Edits): void {
    for (let id = 0, head; ((head = this.byte()) & 15) !== 0;) {
      id = head >> 4 === 0 ? this.varint() >> 1 : id + (head >> 4);
      const [type, edit, start] = [head & 15, edits[id], this.offset];
      if (edit !== null) {
        sink.byte(type);
        sink.varint(2 * id);
      }
      if (typeof edit === 'function' && type === LIST) {
        const { length } = this.listHead();
        sink.append(this.bytes.subarray(start, this.offset));
        for (let index = 0; index < length; index++) this.copyStruct(sink, edit(index));
      } else if (edit && typeof edit === 'object' && type === STRUCT) {
        this.copyStruct(sink, edit);
      } else {
        this.skip(type);
        if (typeof edit === 'number') sink.varint(2 * edit);
        else if (edit !== null) sink.append(this.bytes.subarray(start, this.offset));
      }
    }
    sink.byte(0);
  }

  private byte(): number {
    return this.view.getUint8(this.offset++);
  }

  private varint(): number {
    return readVarInt(this) >>> 0;
  }

  private listHead(): { element: number; length: number } {
    const head = this.byte();
    return { element: Math.max(head & 15, BYTE), length: head >> 4 === 15 ? this.varint() : head >> 4 };
  }
}

export function editedStruct(bytes: Uint8Array, edits: Edits): Uint8Array {
  const sink = new ByteSink();
  new ThriftWalk(bytes).copyStruct(sink, edits);
  return sink.take();
}
