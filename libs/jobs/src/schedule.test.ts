import type { Schedule } from '@thetis/contracts';
import { expect, test } from 'vitest';
import { checkSchedule, firstTurn, turnAfter } from './schedule';

const every = (count: number, unit: 'second' | 'week' | 'month', start: string, more = {}): Schedule => ({
  kind: 'every',
  count,
  unit,
  startAt: Date.parse(start),
  ...more,
});

test.each([
  [every(1, 'month', '2024-01-31T10:00Z'), '2024-01-31T10:00Z', '2024-02-29T10:00Z'],
  [every(1, 'month', '2024-01-31T10:00Z'), '2024-02-29T10:00Z', '2024-03-31T10:00Z'],
  [every(12, 'month', '2024-02-29T00:00Z'), '2099-03-01T00:00Z', '2100-02-28T00:00Z'],
  [every(1, 'month', '2025-05-01T00:00+08:00', { utcOffsetMinutes: 480 }), '2025-05-02', '2025-06-01T00:00+08:00'],
  [every(2, 'week', '2025-01-06T09:00Z'), '2020-01-01T00:00Z', '2025-01-06T09:00Z'],
  [every(2, 'week', '2025-01-06T09:00Z'), '2025-01-21T00:00Z', '2025-02-03T09:00Z'],
  [every(45, 'second', '1970-01-01T00:00Z'), '2025-01-01T00:00:50Z', '2025-01-01T00:01:30Z'],
])('the turn of %j after %s is %s', (schedule, time, turn) => {
  expect(turnAfter(schedule, 0, Date.parse(time))).toBe(Date.parse(turn));
});

test('a start of about now is a turn, unless the job runs now anyway', () => {
  const schedule = every(60, 'second', '1970-01-01T00:01Z');
  for (const now of [59_990, 60_000, 60_900]) {
    expect([firstTurn(schedule, now, false), firstTurn(schedule, now, true)]).toEqual([60_000, 120_000]);
  }
});

test.each([
  [every(0, 'second', '2025-01-01'), 'interval'],
  [every(1.5, 'second', '2025-01-01'), 'interval'],
  [every(1201, 'month', '2025-01-01'), 'at most 100 years'],
  [every(1, 'week', '2025-01-01', { endAt: 0 }), 'cannot end before it starts'],
  [every(1, 'week', 'never'), 'not valid'],
])('refuses %j', (schedule, message) => {
  expect(() => checkSchedule(schedule)).toThrow(message);
});
