import fc from 'fast-check';
import { expect, test } from 'vitest';
import { query, quote } from '../../test/engine';
import { numberKey, numberKeySql } from './number-key';

const digits = (minLength: number) => fc.string({ unit: fc.constantFrom('0', '1', '9'), minLength, maxLength: 12 });
const number = fc.tuple(fc.constantFrom('', '-'), digits(1), digits(0)).map(([sign, whole, fraction]) => ({
  text: sign + whole + (fraction && `.${fraction}`),
  value: BigInt(sign + whole + fraction.padEnd(12, '0')),
}));
const NUMBERS = fc.sample(number, { seed: 5, numRuns: 1000 }).sort((a, b) => Number(a.value - b.value));
const order = <Value>(a: Value, b: Value) => Number(a > b) - Number(a < b);

test('keys compare as their numbers do', () => {
  NUMBERS.reduce((before, next) => {
    expect(order(numberKey(before.text), numberKey(next.text))).toBe(order(before.value, next.value));
    return next;
  });
});

test('the engine makes the same keys', async () => {
  const texts = [...NUMBERS.map(({ text }) => text), 'Infinity', '-Infinity', '', '1.', 'x'];
  const rows = await query(`SELECT ${numberKeySql('v')} FROM unnest([${texts.map(quote).join()}]) u(v)`);
  expect(rows.flat()).toEqual(texts.map(numberKey));
});
