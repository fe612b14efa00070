import { integerOfBytes } from '../values/datum';
import type { AvroCursor } from './avro-cursor';

/** By each field's Iceberg id, or by its name if it has none. */
export type AvroRecord = Map<number | string, AvroValue>;

/** A decimal is the bigint of its digits, and a UUID its bytes. */
export type AvroValue = null | boolean | number | bigint | string | Buffer | AvroRecord | AvroValue[];

export type Decoder = (cursor: AvroCursor) => AvroValue;

interface SchemaObject {
  readonly type?: unknown;
  readonly name?: string;
  readonly logicalType?: string;
  readonly size?: number;
  readonly items?: unknown;
  readonly values?: unknown;
  readonly symbols?: readonly string[];
  readonly fields?: readonly { readonly name: string; readonly type: unknown; readonly 'field-id'?: number }[];
}

const MOST_DEPTH = 32;
/** Named types can multiply one another, so that a short schema takes for ever over no bytes. */
const MOST_NAME_USES = 1000;

const PRIMITIVES = new Map<string, Decoder>([
  ['null', () => null],
  ['boolean', (cursor) => cursor.byte() !== 0],
  ['int', (cursor) => cursor.long()],
  ['long', (cursor) => cursor.long()],
  ['float', (cursor) => cursor.bytes(4).readFloatLE()],
  ['double', (cursor) => cursor.bytes(8).readDoubleLE()],
  ['bytes', (cursor) => cursor.bytes()],
  ['string', (cursor) => cursor.bytes().toString()],
]);

const shortName = (name: string): string => name.slice(name.lastIndexOf('.') + 1);

function choice<Option>(options: readonly Option[], cursor: AvroCursor): Option {
  const option = options[Number(cursor.long())];
  if (option === undefined) throw new Error('a union or an enum has no such choice');
  return option;
}

class Compiler {
  private readonly named = new Map<string, SchemaObject>();
  private nameUses = 0;

  compile(schema: unknown, depth: number): Decoder {
    if (depth > MOST_DEPTH || this.nameUses > MOST_NAME_USES) throw new Error('its schema is nested too deeply');
    if (Array.isArray(schema)) {
      const branches = schema.map((branch) => this.compile(branch, depth + 1));
      return (cursor) => choice(branches, cursor)(cursor);
    }
    if (typeof schema === 'string') {
      const primitive = PRIMITIVES.get(schema);
      if (primitive) return primitive;
      const named = this.named.get(shortName(schema));
      if (!named) throw new Error(`its schema has the unknown type ${schema}`);
      this.nameUses++;
      return this.compile(named, depth + 1);
    }
    const object = schema as SchemaObject;
    if (object.name !== undefined) this.named.set(shortName(object.name), object);
    const decode = this.compileObject(object, depth + 1);
    if (object.logicalType === 'decimal') return (cursor) => integerOfBytes(decode(cursor) as Buffer);
    if (object.logicalType !== 'uuid' || object.type !== 'string') return decode;
    return (cursor) => Buffer.from((decode(cursor) as string).replaceAll('-', ''), 'hex');
  }

  private compileObject(
    { type, size = 0, items, values, symbols = [], fields = [] }: SchemaObject,
    depth: number,
  ): Decoder {
    switch (type) {
      case 'fixed':
        return (cursor) => cursor.bytes(size);
      case 'enum':
        return (cursor) => choice(symbols, cursor);
      case 'array': {
        const item = this.compile(items, depth);
        return (cursor) => {
          const all: AvroValue[] = [];
          cursor.each(() => all.push(item(cursor)));
          return all;
        };
      }
      case 'map': {
        const value = this.compile(values, depth);
        return (cursor) => {
          const all: AvroRecord = new Map();
          cursor.each(() => all.set(cursor.bytes().toString(), value(cursor)));
          return all;
        };
      }
      case 'record': {
        const members = fields.map((field) => ({
          key: field['field-id'] ?? field.name,
          decode: this.compile(field.type, depth),
        }));
        return (cursor) => {
          const record: AvroRecord = new Map();
          for (const { key, decode } of members) record.set(key, decode(cursor));
          return record;
        };
      }
      default:
        return this.compile(type, depth);
    }
  }
}

/** For the values of a writer's schema, which is parsed JSON. */
export const decoderOf = (schema: unknown): Decoder => new Compiler().compile(schema, 0);
