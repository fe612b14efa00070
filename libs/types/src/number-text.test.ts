import { expect, test } from 'vitest';
import { DOUBLE, FLOAT } from './data-type';
import { floatingText } from './number-text';

test.each([
  ['1.0', DOUBLE, '1'],
  ['-0.0', DOUBLE, '-0'],
  ['1E15', DOUBLE, '1000000000000000'],
  ['10000000000000000', DOUBLE, '1e+16'],
  ['.0001', DOUBLE, '0.0001'],
  ['0.000012', DOUBLE, '1.2e-05'],
  ['-inf', DOUBLE, '-Infinity'],
  ['NaN', DOUBLE, 'NaN'],
  ['0.10000000149011612', FLOAT, '0.1'],
  ['16777217', FLOAT, '16777216'],
  ['1e39', FLOAT, 'Infinity'],
])('%s as %o reads %s', (text, type, expected) => expect(floatingText(text, type)).toBe(expected));
