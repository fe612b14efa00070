import type { ByteSink } from './byte-sink';

/** A number is an `i32`. A list is never one of booleans. */
type ThriftValue =
  | boolean
  | number
  | string
  | Uint8Array
  | { readonly i64: number }
  | { readonly list: readonly ThriftValue[] }
  | ThriftStruct;

/** By field id. Parquet's ids lie less than 16 apart. */
export type ThriftStruct = { readonly [id: number]: ThriftValue | undefined };

const CODES = { true: 1, false: 2, i32: 5, i64: 6, binary: 8, list: 9, struct: 12 };
const SHORT_LIST = 15;

function codeOf(value: ThriftValue): number {
  if (typeof value === 'boolean') return value ? CODES.true : CODES.false;
  if (typeof value === 'number') return CODES.i32;
  if (typeof value === 'string' || value instanceof Uint8Array) return CODES.binary;
  if ('i64' in value) return CODES.i64;
  return 'list' in value ? CODES.list : CODES.struct;
}

function writeValue(sink: ByteSink, value: ThriftValue): void {
  if (typeof value === 'boolean') return;
  if (typeof value === 'number') {
    sink.varint(value < 0 ? -2 * value - 1 : 2 * value);
  } else if (typeof value === 'string') {
    writeValue(sink, Buffer.from(value));
  } else if (value instanceof Uint8Array) {
    sink.varint(value.length);
    sink.append(value);
  } else if ('i64' in value) {
    writeValue(sink, value.i64);
  } else if ('list' in value) {
    const { list } = value;
    sink.byte((Math.min(list.length, SHORT_LIST) << 4) | codeOf(list[0] ?? {}));
    if (list.length >= SHORT_LIST) sink.varint(list.length);
    for (const item of list) writeValue(sink, item);
  } else {
    writeStruct(sink, value);
  }
}

/** Thrift's compact protocol. The `thrift` package takes longer to load than a thread takes for a stripe. */
export function writeStruct(sink: ByteSink, struct: ThriftStruct): void {
  let last = 0;
  for (const [id, value] of Object.entries(struct)) {
    if (value === undefined) continue;
    sink.byte(((Number(id) - last) << 4) | codeOf(value));
    writeValue(sink, value);
    last = Number(id);
  }
  sink.byte(0);
}
