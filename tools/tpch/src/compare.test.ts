import { expect, test } from 'vitest';
import { firstDifference } from './compare';

const query = { number: 1, sql: '', answer: 'name|total|avg_qty\na |100|2.718281828\nb|0.50|0.0344358\n' };
const first = ['a ', '100.00', '2.7182'];
const second = ['b', '0.5', '0.034435'];

test('accepts another scale for a sum, and a quotient that is cut off', () => {
  expect(firstDifference(query, [first, second])).toBeUndefined();
});

test.each([
  ['a missing row', [first], '1 rows instead of 2'],
  ['another order', [second, first], 'row 1'],
  ['trimmed text', [first.with(0, 'a'), second], 'row 1'],
  ['a sum that is a cent off', [first.with(1, '100.01'), second], 'row 1'],
  ['a sum that lost a zero', [first.with(1, '10.0'), second], 'row 1'],
  ['a quotient that is two units off', [first.with(2, '2.7180'), second], 'row 1'],
  ['a quotient with too few places', [first, second.with(2, '0.03')], 'row 2'],
  ['NULL', [first, ['b', '0.5', null]], 'row 2'],
  ['an extra column', [first, [...second, 'x']], 'row 2'],
])('finds %s', (_, rows, difference) => {
  expect(firstDifference(query, rows)).toContain(difference);
});
