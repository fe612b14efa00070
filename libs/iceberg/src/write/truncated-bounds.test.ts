import { expect, test } from 'vitest';
import { lowerBoundOf, upperBoundOf } from './truncated-bounds';

const hex = (bytes?: Uint8Array) => bytes && Buffer.from(bytes).toString('hex');

test.each([
  ['ab', 'ab', 'ab'],
  ['abc', 'ab', 'ac'],
  ['😀😀😀', '😀😀', '😀😁'],
  ['a\ud7ffz', 'a\ud7ff', 'a\ue000'],
  ['a\u{10ffff}z', 'a\u{10ffff}', 'b'],
  ['\u{10ffff}\u{10ffff}z', '\u{10ffff}\u{10ffff}', undefined],
])('the text %j lies between its cut bounds', (text, lower, upper) => {
  const bounds = [lowerBoundOf, upperBoundOf].map((of) => of({ kind: 'string' }, Buffer.from(text), 2));
  expect(bounds.map((bytes) => bytes && Buffer.from(bytes).toString())).toEqual([lower, upper]);
});

test.each([
  ['0102', '0102'],
  ['01ff03', '02'],
  ['ffff03', undefined],
])('the bytes %s have the upper bound %s', (bytes, upper) => {
  expect(hex(upperBoundOf({ kind: 'binary' }, Buffer.from(bytes, 'hex'), 2))).toBe(upper);
});

test('the bounds of a zero hold both zeros', () => {
  expect(hex(lowerBoundOf({ kind: 'float' }, 0, 16))).toBe('00000080');
  expect(hex(upperBoundOf({ kind: 'float' }, -0, 16))).toBe('00000000');
});
