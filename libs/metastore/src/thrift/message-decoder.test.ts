import fc from 'fast-check';
import { expect, test } from 'vitest';
import { encodeMessage, i16, list, MESSAGE, struct, textMap, TYPE, type Value } from './binary-protocol';
import { MessageDecoder } from './message-decoder';

const SETTINGS = { seed: Number(process.env.THETIS_PROPERTY_SEED ?? 1), numRuns: 300 };
const text = fc.string({ unit: 'grapheme' });

const { fields } = fc.letrec<{ value: Value; fields: Map<number, Value> }>((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    fc.oneof(fc.boolean(), fc.integer(), fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n), text, fc.nat(9).map(i16)),
    fc.dictionary(text, text, { maxKeys: 3 }).map(textMap),
    fc.array(tie('fields'), { maxLength: 3 }).map((items) => list(TYPE.struct, items)),
    tie('fields'),
  ),
  fields: fc.array(fc.tuple(fc.nat(300), tie('value')), { maxLength: 4 }).map((entries) => new Map(entries)),
}));

const reply = (body: Map<number, Value>) => ({ kind: MESSAGE.reply, name: 'f', sequence: 7, body });
const HEADER = '80010002000000016600000007';
const decode = (hex: string) => new MessageDecoder(false).push(Buffer.from(hex, 'hex'));

test('reads and writes the bytes of the specification', () => {
  const hex = `${HEADER}0f00000b0000000100000002c3a90a0002fffffffffffffffe00`;
  const message = reply(struct({ 0: list(TYPE.string, ['é']), 2: -2n }));
  expect(decode(hex)).toEqual(message);
  expect(encodeMessage(message, false).toString('hex')).toBe(hex);
});

test('gives a message with its last byte, wherever it is cut', () => {
  fc.assert(
    fc.property(fields, fc.integer({ min: 1, max: 20 }), fc.boolean(), (body, size, isFramed) => {
      const [bytes, decoder] = [encodeMessage(reply(body), isFramed), new MessageDecoder(isFramed)];
      const results = [];
      for (let at = 0; at < bytes.length; at += size) results.push(decoder.push(bytes.subarray(at, at + size)));
      expect(results.pop()).toEqual(reply(body));
      expect(results.filter(Boolean)).toEqual([]);
    }),
    SETTINGS,
  );
});

test('fails on a damaged message only in its own words', () => {
  fc.assert(
    fc.property(fields, fc.nat(), fc.nat(255), (body, place, byte) => {
      const bytes = encodeMessage(reply(body), false);
      bytes[place % bytes.length] = byte;
      try {
        new MessageDecoder(false).push(bytes);
      } catch (error) {
        expect((error as Error).message).toMatch(/^its? /);
      }
    }),
    SETTINGS,
  );
});

test.each([
  [Buffer.from('HTTP/1.1 400').toString('hex'), "does not answer in Thrift's binary protocol"],
  [`${HEADER}0b00007fffffff`, 'impossible size'],
  [HEADER + '0c0001'.repeat(40), 'nested deeper'],
  [`${HEADER}630001`, 'unknown type 99'],
])('refuses %s', (hex, message) => {
  expect(() => decode(hex)).toThrow(message);
});
