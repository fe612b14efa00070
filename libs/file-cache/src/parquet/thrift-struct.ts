import { deserializeTCompactProtocol, readVarInt } from 'hyparquet/src/thrift.js';

const DEEPEST = 16;
const MOST_VALUES = 8_000_000;

/** A struct of Thrift's, whose fields are asked for by number. A field of another type than expected throws. */
export class Struct {
  constructor(private readonly fields: Readonly<Record<string, unknown>>) {}

  has(id: number): boolean {
    return this.field(id) !== undefined;
  }

  flag(id: number): boolean {
    return this.field(id) === true;
  }

  number(id: number): number | undefined {
    const value = this.field(id);
    if (value === undefined || typeof value === 'number') return value;
    if (typeof value === 'bigint') return Number(value);
    throw new Error(`Field ${id} is no number`);
  }

  bytes(id: number): Uint8Array | undefined {
    const value = this.field(id);
    if (value === undefined || value instanceof Uint8Array) return value;
    throw new Error(`Field ${id} is no string`);
  }

  text(id: number): string {
    return Buffer.from(this.bytes(id) ?? []).toString();
  }

  struct(id: number): Struct | undefined {
    return this.has(id) ? structOf(this.field(id)) : undefined;
  }

  structs(id: number): Struct[] {
    const value = this.field(id) ?? [];
    if (Array.isArray(value)) return value.map(structOf);
    throw new Error(`Field ${id} is no list`);
  }

  private field(id: number): unknown {
    return this.fields[`field_${id}`];
  }
}

function structOf(value: unknown): Struct {
  if (typeof value !== 'object' || value === null) throw new Error('A struct is missing');
  return new Struct(value as Record<string, unknown>);
}

/** hyparquet allocates each list at its stated length, so a few bytes could fill the heap. This walk allocates nothing. */
function checkSizes(view: DataView): void {
  const reader = { view, offset: 0 };
  let values = 0;
  const length = (): number => readVarInt(reader) >>> 0;
  const skip = (type: number, depth: number): void => {
    if (depth > DEEPEST || ++values > MOST_VALUES) throw new Error('The footer is too deep or too long');
    if (type === 3 || type === 7) reader.offset += type === 3 ? 1 : 8;
    else if (type >= 4 && type <= 6) length();
    else if (type === 8) {
      const bytes = length();
      reader.offset += bytes;
    } else if (type === 9) {
      const head = view.getUint8(reader.offset++);
      const element = (head & 15) <= 2 ? 3 : head & 15;
      for (let left = head >> 4 === 15 ? length() : head >> 4; left > 0; left--) skip(element, depth + 1);
    } else if (type === 12) {
      for (let head; ((head = view.getUint8(reader.offset++)) & 15) !== 0; skip(head & 15, depth + 1)) {
        if (head >> 4 === 0) length();
      }
    } else if (type > 2) throw new Error(`The footer has a value of type ${type}`);
  };
  skip(12, 0);
}

export function parseStruct(bytes: Uint8Array): Struct {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  checkSizes(view);
  return new Struct(deserializeTCompactProtocol({ view, offset: 0 }));
}
