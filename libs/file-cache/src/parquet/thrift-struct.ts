import { deserializeTCompactProtocol } from 'hyparquet/src/thrift.js';
import { STRUCT, ThriftWalk } from './thrift-walk';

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

/** It also tells how many of the bytes the struct takes. */
export function parseStruct(bytes: Uint8Array): { struct: Struct; length: number } {
  // hyparquet allocates each list at its stated length, so a few bytes could fill the heap.
  const walk = new ThriftWalk(bytes);
  walk.skip(STRUCT);
  return { struct: new Struct(deserializeTCompactProtocol({ view: walk.view, offset: 0 })), length: walk.offset };
}
