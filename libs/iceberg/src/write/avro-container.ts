import { randomBytes } from 'node:crypto';
import { promisify } from 'node:util';
import { deflateRaw } from 'node:zlib';
import type { Schema } from 'avsc';
import type { Properties } from '@thetis/types';

const MAGIC = Buffer.from('Obj\x01', 'latin1');
const SYNC_BYTES = 16;
const ROWS_PER_BLOCK = 500;

/** An Avro file. The header has `schema` as it is given, with the field ids that avsc would drop. A long may be a bigint. */
export async function avroContainer(schema: object, header: Properties, rows: readonly object[]): Promise<Buffer> {
  const { Type, types } = (await import('avsc')).default;
  const long = types.LongType.__with({
    fromBuffer: (bytes: Buffer) => bytes.readBigInt64LE(),
    toBuffer: (value: number | bigint) => Buffer.from(BigInt64Array.of(BigInt(value)).buffer),
    fromJSON: BigInt,
    toJSON: Number,
    isValid: (value: unknown) => typeof value === 'bigint' || Number.isSafeInteger(value),
    compare: (a: bigint, b: bigint) => Number(a - b),
  });
  const isLong = (each: unknown): boolean => each === 'long' || (each as { type?: unknown }).type === 'long';
  const row = Type.forSchema(schema as Schema, {
    typeHook: (each) => (isLong(each) ? long : undefined),
    wrapUnions: false,
  });
  const entries = { ...header, 'avro.schema': JSON.stringify(schema), 'avro.codec': 'deflate' };
  const sync = randomBytes(SYNC_BYTES);
  const parts = [MAGIC, Type.forSchema({ type: 'map', values: 'string' }).toBuffer(entries), sync];
  for (let start = 0; start < rows.length; start += ROWS_PER_BLOCK) {
    const block = rows.slice(start, start + ROWS_PER_BLOCK);
    const data = await promisify(deflateRaw)(Buffer.concat(block.map((each) => row.toBuffer(each))));
    parts.push(long.toBuffer(block.length), long.toBuffer(data.length), data, sync);
  }
  return Buffer.concat(parts);
}
