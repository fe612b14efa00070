import { DuckDBInstance } from '@duckdb/node-api';
import { applyTransform, canTransform, type Datum, parseTransform, primitiveOf, resultTypeOf } from '@thetis/iceberg';
import { textOfValue } from '@thetis/lake';
import { decimal } from '@thetis/types';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { datumOfText, writeDatum, writeDatumText, writeTransformed } from './datum-sql';

const connection = await (await DuckDBInstance.create()).connect();

async function inEngine(typeName: string, transformName: string, values: readonly string[]) {
  const [type, transform] = [primitiveOf(typeName)!, parseTransform(transformName)!];
  const result = resultTypeOf(transform, type);
  const text = writeDatumText(writeTransformed(writeDatum('v', type), type, transform), result);
  const rows = values.map((value, index) => `(${index}, ${value})`).join(', ');
  const found = await connection.runAndReadAll(`SELECT ${text} FROM (VALUES ${rows}) AS t(i, v) ORDER BY i`);
  return found.getRows().map(([each]) => datumOfText(String(each), result));
}

// Appendix B of the table specification.
test.each([
  ['int', '34', 2017239379],
  ['long', '34::BIGINT', 2017239379],
  ['decimal(9,2)', '14.20::DECIMAL(9,2)', -500754589],
  ['date', "DATE '2017-11-16'", -653330422],
  ['timestamp', "TIMESTAMP '2017-11-16 22:31:08'", -2047944441],
  ['timestamptz', "TIMESTAMPTZ '2017-11-16 14:31:08.000001-08:00'", -1207196810],
  ['timestamp_ns', "TIMESTAMP_NS '2017-11-16 22:31:08.000001001'", -1207196810],
  ['string', "'iceberg'", 1210000089],
  ['uuid', "UUID 'f79c3e09-677c-4bbd-a479-3f349cb785e7'", 1488055340],
  ['binary', "unhex('00010203')", -188683207],
])('the bucket of the %s %s follows the hash in the specification', async (type, value, hash) => {
  expect(await inEngine(type, 'bucket[2147483647]', [value])).toEqual([BigInt(hash & 0x7fffffff)]);
});

type Sample = [sql: string, datum: Datum];
const integers = (most: bigint, sql: (value: bigint) => string, least = -most) =>
  fc
    .oneof(fc.bigInt(least, most), fc.bigInt(-300n, 300n), fc.constantFrom(least, most))
    .map((value): Sample => [sql(value), value]);
const decimalSql = (digits: bigint, precision: number, scale: number) =>
  `'${textOfValue(digits, decimal(precision, scale))}'::DECIMAL(${precision},${scale})`;
const blob = (bytes: Uint8Array) => `unhex('${Buffer.from(bytes).toString('hex')}')`;

const SAMPLES: Record<string, fc.Arbitrary<Sample>> = {
  int: integers(2n ** 31n - 1n, (value) => `'${value}'::INTEGER`, -(2n ** 31n)),
  long: integers(2n ** 63n - 1n, (value) => `'${value}'::BIGINT`, -(2n ** 63n)),
  'decimal(38,5)': integers(10n ** 37n, (value) => decimalSql(value, 38, 5)),
  'decimal(3,3)': integers(999n, (value) => decimalSql(value, 3, 3)),
  date: integers(719_000n, (value) => `DATE '1970-01-01' + (${value})`),
  timestamp: integers(6n * 10n ** 16n, (value) => `make_timestamp(${value})`),
  timestamp_ns: integers(9n * 10n ** 18n, (value) => `make_timestamp_ns(${value})`),
  string: fc.string({ unit: 'binary' }).map((text) => [`decode(${blob(Buffer.from(text))})`, Buffer.from(text)]),
  binary: fc.uint8Array().map((bytes) => [blob(bytes), Buffer.from(bytes)]),
  double: fc.double().map((value) => [`'${Object.is(value, -0) ? '-0' : value}'::DOUBLE`, value]),
  float: fc.float().map((value) => [`'${Object.is(value, -0) ? '-0' : value}'::FLOAT`, value]),
};
const TRANSFORMS = ['identity', 'bucket[1000]', 'truncate[3]', 'truncate[1000]', 'year', 'month', 'day', 'hour'];

test.each(Object.keys(SAMPLES))('the engine puts a %s in the partition where pruning looks for it', async (name) => {
  const type = primitiveOf(name)!;
  const samples = fc.sample(SAMPLES[name]!, { numRuns: 150, seed: Number(process.env.THETIS_PROPERTY_SEED ?? 1) });
  for (const transform of TRANSFORMS.filter((each) => canTransform(parseTransform(each)!, type))) {
    const expected = samples.map(([, datum]) => applyTransform(parseTransform(transform)!, type, datum));
    const found = await inEngine(name, transform, [...samples.map(([sql]) => sql), 'NULL']);
    expect(found, transform).toEqual([...expected, null]);
  }
});
