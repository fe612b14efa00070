import { literal } from '@thetis/query-tree';
import { datetime } from '@thetis/types';
import { expect, test } from 'vitest';
import { shiftLiteral, zoneOffsets } from './time-zone';

test.each([
  ['+08:00', '2024-01-01T00:00:00Z', 8 * 3600],
  ['-03:30', '2024-01-01T00:00:00Z', -3.5 * 3600],
  ['Europe/London', '2024-01-01T00:00:00Z', 0],
  ['America/New_York', '2024-03-10T06:59:59Z', -5 * 3600],
  ['America/New_York', '2024-03-10T07:00:00Z', -4 * 3600],
  ['Africa/Monrovia', '1971-01-01T00:00:00Z', -(44 * 60 + 30)],
])('%s at %s', (zone, instant, offset) => {
  expect(zoneOffsets(zone)(Date.parse(instant) / 1000)).toBe(offset);
});

test('a shift keeps the fraction, and a year below 100', () => {
  const shifted = shiftLiteral(literal(datetime(6), '0050-01-01 00:00:00.000001'), () => -1);
  expect(shifted.value).toBe('0049-12-31 23:59:59.000001');
});
