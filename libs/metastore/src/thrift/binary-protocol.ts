import type { Properties } from '@thetis/types';

/*
 * Thrift's binary protocol, with no schema. A value keeps its wire type, so a table goes back to the metastore with the fields
 * that we do not know. A number is an i32, and a bigint an i64.
 */
export const TYPE = {
  bool: 2,
  byte: 3,
  double: 4,
  i16: 6,
  i32: 8,
  i64: 10,
  string: 11,
  struct: 12,
  map: 13,
  set: 14,
  list: 15,
} as const;

export type Struct = Map<number, Value>;

/** A map has two types, and its keys and values take turns. */
export interface Collection {
  readonly type: number;
  readonly itemTypes: readonly number[];
  readonly items: Value[];
}

/** A byte, an i16 or a double, as it is on the wire. */
export interface Raw {
  readonly type: number;
  readonly bytes: Buffer;
}

export type Value = boolean | number | bigint | string | Struct | Collection | Raw;

export const VERSION = 0x8001;
export const MESSAGE = { call: 1, reply: 2, exception: 3 } as const;

export function struct(fields: Readonly<Record<number, Value | undefined>>): Struct {
  return new Map(Object.entries(fields).flatMap(([id, value]) => (value === undefined ? [] : [[Number(id), value]])));
}

export function list(itemType: number, items: readonly Value[]): Collection {
  return { type: TYPE.list, itemTypes: [itemType], items: [...items] };
}

export function textMap(entries: Properties): Collection {
  return { type: TYPE.map, itemTypes: [TYPE.string, TYPE.string], items: Object.entries(entries).flat() };
}

export function i16(value: number): Raw {
  return { type: TYPE.i16, bytes: whole(value, 2) };
}

function whole(value: number, size: number): Buffer {
  const bytes = Buffer.allocUnsafe(size);
  bytes.writeIntBE(value, 0, size);
  return bytes;
}

function typeOf(value: Value): number {
  if (typeof value === 'boolean') return TYPE.bool;
  if (typeof value === 'number') return TYPE.i32;
  if (typeof value === 'bigint') return TYPE.i64;
  if (typeof value === 'string') return TYPE.string;
  return value instanceof Map ? TYPE.struct : value.type;
}

function write(value: Value, parts: Buffer[]): void {
  if (typeof value === 'boolean') parts.push(Buffer.of(Number(value)));
  else if (typeof value === 'number') parts.push(whole(value, 4));
  else if (typeof value === 'bigint') parts.push(Buffer.from(BigInt64Array.of(value).buffer).swap64());
  else if (typeof value === 'string') parts.push(whole(Buffer.byteLength(value), 4), Buffer.from(value));
  else if (value instanceof Map) {
    for (const [id, field] of value) {
      parts.push(Buffer.of(typeOf(field)), whole(id, 2));
      write(field, parts);
    }
    parts.push(Buffer.of(0));
  } else if ('bytes' in value) parts.push(value.bytes);
  else {
    parts.push(Buffer.from(value.itemTypes), whole(value.items.length / value.itemTypes.length, 4));
    for (const item of value.items) write(item, parts);
  }
}

export interface Message {
  readonly kind: number;
  readonly name: string;
  readonly sequence: number;
  readonly body: Struct;
}

export function encodeMessage({ kind, name, sequence, body }: Message, isFramed: boolean): Buffer {
  const parts = [whole((VERSION << 16) | kind, 4)];
  for (const value of [name, sequence, body]) write(value, parts);
  const message = Buffer.concat(parts);
  return isFramed ? Buffer.concat([whole(message.length, 4), message]) : message;
}
