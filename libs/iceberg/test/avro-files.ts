import avro from 'avsc';

const SYNC = Buffer.from('0123456789abcdef');

const EXACT_LONG = avro.types.LongType.__with({
  fromBuffer: (bytes: Buffer) => bytes.readBigInt64LE(),
  toBuffer: (value: bigint | number) => Buffer.from(BigInt64Array.of(BigInt(value)).buffer),
  fromJSON: BigInt,
  toJSON: Number,
  isValid: (value: unknown) => typeof value === 'bigint' || Number.isInteger(value),
  compare: (a: bigint, b: bigint) => Number(a - b),
});

const encode = (schema: unknown, value: unknown) =>
  avro.Type.forSchema(schema as avro.Schema, { registry: { long: EXACT_LONG } }).toBuffer(value);

export interface Packing {
  readonly codec?: string;
  readonly pack?: (plain: Buffer) => Uint8Array;
  readonly header?: Record<string, string>;
}

/** An Avro container with a block for each list of rows, encoded by avsc. */
export function avroFile(schema: unknown, blocks: unknown[][], { codec = 'null', pack, header }: Packing = {}) {
  const type = avro.Type.forSchema(schema as avro.Schema, { registry: { long: EXACT_LONG } });
  const notes = { 'avro.schema': JSON.stringify(schema), 'avro.codec': codec, ...header };
  return Buffer.concat([
    Buffer.from('Obj\x01'),
    encode({ type: 'map', values: 'string' }, notes),
    SYNC,
    ...blocks.flatMap((rows) => {
      const plain = Buffer.concat(rows.map((row) => type.toBuffer(row)));
      return [encode('long', rows.length), encode('bytes', Buffer.from(pack?.(plain) ?? plain)), SYNC];
    }),
  ]);
}

let records = 0;

/** Each field is `[id, name, type]`, and may be null. */
export const record = (...fields: (readonly [number, string, unknown])[]) => ({
  type: 'record',
  name: `r${++records}`,
  fields: fields.map(([id, name, type]) => ({ name, type: ['null', type], default: null, 'field-id': id })),
});

export const arrayOf = (items: unknown) => ({ type: 'array', items });
export const idMap = (values: string) => arrayOf(record([1, 'key', 'int'], [2, 'value', values]));
