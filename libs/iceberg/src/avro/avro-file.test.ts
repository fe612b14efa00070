import { crc32, deflateRawSync } from 'node:zlib';
import { ThetisError } from '@thetis/errors';
import fc from 'fast-check';
import { compressSync } from 'snappy';
import { expect, test } from 'vitest';
import { arrayOf, avroFile, record } from '../../test/avro-files';
import { readAvroFile } from './avro-file';

const read = (file: Buffer) => readAvroFile(file, 'manifest', 's3://b/m.avro', () => (value) => value);

const SCHEMA = record(
  [1, 'n', 'long'],
  [2, 's', 'string'],
  [3, 'list', arrayOf('double')],
  [4, 'd', { type: 'fixed', name: 'f', size: 2, logicalType: 'decimal' }],
);
const ROWS = [{ n: 2n ** 63n - 1n, s: 'é', list: [1.5, NaN], d: Buffer.from([0xff, 0x00]) }, { n: -5 }];
const READ = [
  [2n ** 63n - 1n, 'é', [1.5, NaN], -256n],
  [-5, null, null, null],
].map((values) => new Map(values.map((value, at) => [at + 1, value])));

function snappy(plain: Buffer) {
  const sum = Buffer.alloc(4);
  sum.writeUInt32BE(crc32(plain));
  return Buffer.concat([compressSync(plain), sum]);
}

/** A frame of one block that is stored as it is. */
const zstd = (plain: Buffer) =>
  Buffer.concat([
    Buffer.from([0x28, 0xb5, 0x2f, 0xfd, 0x20, plain.length]),
    Buffer.from(Uint32Array.of(plain.length * 8 + 1).buffer, 0, 3),
    plain,
  ]);

test.each([
  ['null', undefined],
  ['deflate', deflateRawSync],
  ['snappy', snappy],
  ['zstandard', zstd],
])('reads blocks of %s, with fields by id', async (codec, pack) => {
  expect(await read(avroFile(SCHEMA, [ROWS, ROWS], { codec, pack }))).toEqual([...READ, ...READ]);
});

test('reads a block that Python packed with bzip2', async () => {
  const pack = () => Buffer.from('425a68393141592653591488b7ea0000004000150020002198198461772453850901488b7ea0', 'hex');
  expect(await read(avroFile('int', [[1, 2, 3]], { codec: 'bzip2', pack }))).toEqual([1, 2, 3]);
});

test('reads every long exactly', async () => {
  const longs = Array.from({ length: 64 }, (_, bit) => 1n << BigInt(bit)).flatMap((power) => [
    power - 1n,
    -power,
    1n - power,
  ]);
  expect((await read(avroFile('long', [longs]))).map((value) => BigInt(value as number))).toEqual(longs);
});

test('refuses a codec that it lacks by name', async () => {
  await expect(read(avroFile(SCHEMA, [ROWS], { codec: 'xz' }))).rejects.toThrow(
    "The Avro codec 'xz' (s3://b/m.avro) is not supported",
  );
});

test.each([
  [
    'items that take no bytes',
    avroFile('bytes', [[Buffer.from([0])]], { header: { 'avro.schema': JSON.stringify(arrayOf('null')) } }),
  ],
  [
    'a type that holds itself',
    avroFile('int', [[1]], {
      header: { 'avro.schema': '{"type":"record","name":"r","fields":[{"name":"a","type":"r"}]}' },
    }),
  ],
  [
    'a count beyond the data',
    avroFile('long', [[2n ** 40n]], { header: { 'avro.schema': JSON.stringify(arrayOf('int')) } }),
  ],
  [
    'a wrong checksum',
    avroFile(SCHEMA, [ROWS], {
      codec: 'snappy',
      pack: (plain) => Buffer.concat([compressSync(plain), Buffer.alloc(4)]),
    }),
  ],
])('reports %s as damage', async (_, file) => {
  await expect(read(file)).rejects.toThrow('The Iceberg manifest s3://b/m.avro is damaged');
});

test('any damage gives rows or an error that names the file', async () => {
  const whole = avroFile(SCHEMA, [ROWS, ROWS]);
  const place = fc.nat(whole.length - 1);
  const survives = fc.asyncProperty(
    fc.array(fc.tuple(place, fc.nat(255)), { maxLength: 3 }),
    fc.option(place),
    async (changes, end) => {
      const file = Buffer.from(whole.subarray(0, end ?? undefined));
      for (const [at, byte] of changes) file[at] = byte;
      const outcome = await read(file).catch((error) => error);
      if (!Array.isArray(outcome)) expect(outcome instanceof ThetisError && outcome.message).toContain('s3://b/m.avro');
    },
  );
  await fc.assert(survives, { seed: 8, numRuns: 500 });
});
