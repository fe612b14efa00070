import fc from 'fast-check';
import { expect, test } from 'vitest';
import { type Datum, decodeDatum, encodeDatum } from './datum';
import { primitiveOf } from './primitive';
import { applyTransform, hashOf, parseTransform } from './transform';

const type = (name: string) => primitiveOf(name)!;
const micros = (text: string) => BigInt(Date.parse(`${text}Z`)) * 1000n;
const hex = (digits: string) => Buffer.from(digits, 'hex');

test.each<[string, Datum, number]>([
  ['int', 34n, 2017239379],
  ['long', 34n, 2017239379],
  ['decimal(4,2)', 1420n, -500754589],
  ['date', 17486n, -653330422],
  ['time', 81068000000n, -662762989],
  ['timestamp', micros('2017-11-16T22:31:08'), -2047944441],
  ['timestamptz', micros('2017-11-16T22:31:08') + 1n, -1207196810],
  ['timestamp_ns', micros('2017-11-16T22:31:08') * 1000n + 1001n, -1207196810],
  ['string', Buffer.from('iceberg'), 1210000089],
  ['uuid', hex('f79c3e09677c4bbda4793f349cb785e7'), 1488055340],
  ['binary', hex('00010203'), -188683207],
])("hashes the specification's example of %s", (name, value, hash) => {
  expect(hashOf(type(name), value)).toBe(hash);
});

test.each<[string, string, Datum, Datum]>([
  ['truncate[10]', 'int', -1n, -10n],
  ['truncate[50]', 'decimal(4,2)', 1065n, 1050n],
  ['truncate[2]', 'string', Buffer.from('😀é日'), Buffer.from('😀é')],
  ['truncate[2]', 'binary', hex('f09f98'), hex('f09f')],
  ['year', 'date', -1n, -1n],
  ['month', 'timestamp', micros('2017-11-16T22:31:08'), 574n],
  ['month', 'timestamp', micros('1500-03-01T00:00:00'), -5638n],
  ['day', 'timestamptz', -1n, -1n],
  ['hour', 'timestamp_ns', 7_200_000_000_000n, 2n],
  ['bucket[16]', 'date', 17486n, 10n],
])('%s of a %s', (transform, name, value, result) => {
  expect(applyTransform(parseTransform(transform)!, type(name), value)).toEqual(result);
});

test.each<[string, Datum, string]>([
  ['int', -2n, 'feffffff'],
  ['long', 1n, '0100000000000000'],
  ['float', 1, '0000803f'],
  ['decimal(9,2)', 128n, '0080'],
  ['decimal(9,2)', -128n, '80'],
  ['boolean', 1n, '01'],
])('encodes a %s', (name, value, digits) => {
  expect(Buffer.from(encodeDatum(type(name), value)).toString('hex')).toBe(digits);
});

test('a value comes back as it was written, also after a promotion', () => {
  const int = fc.integer().map(BigInt);
  const cases = fc.oneof(
    fc.tuple(fc.constantFrom(['int', 'int'], ['int', 'long'], ['date', 'date']), int),
    fc.tuple(fc.constantFrom(['float', 'float'], ['float', 'double']), fc.float()),
    fc.tuple(fc.constant(['double', 'double']), fc.double()),
    fc.tuple(fc.constant(['timestamp', 'timestamp']), fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n)),
    fc.tuple(fc.constant(['decimal(38,0)', 'decimal(38,0)']), fc.bigInt(-(10n ** 38n), 10n ** 38n)),
  );
  const roundTrip = fc.property(cases, ([[written, read], value]) => {
    expect(decodeDatum(type(read!), encodeDatum(type(written!), value))).toBe(value);
  });
  fc.assert(roundTrip, { seed: 8, numRuns: 300 });
  expect(decodeDatum(type('timestamp'), encodeDatum(type('date'), 2n))).toBe(micros('1970-01-03T00:00:00'));
});
