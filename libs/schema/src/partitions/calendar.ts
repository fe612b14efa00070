import { type DataType, settingZone, zoneOffsetAt } from '@thetis/types';
import { MAXVALUE, type PartitionUnit, type PartitionValue } from '../partitioning';

/** A wall clock, as the milliseconds since 1970 at which a clock in UTC shows the same. */
export type WallTime = number;

const DAY = 86_400_000;
const LENGTHS = { week: 7 * DAY, day: DAY, hour: 3_600_000, minute: 60_000, second: 1000 };
const MONTHS = { year: 12, quarter: 3, month: 1 };
const NAME_DIGITS = { year: 4, quarter: 6, month: 6, day: 8, hour: 10, minute: 12, second: 14 };

/** Drops the digits after the second. */
export const parseWallTime = (text: string): WallTime =>
  Date.parse(`${text.slice(0, 10)}T${text.slice(11, 19) || '00:00:00'}Z`);

const FIRST = parseWallTime('0000-01-01');
const LAST = parseWallTime('9999-12-31 23:59:59');

export const clockText = (time: WallTime): string => new Date(time).toISOString().slice(0, 19).replace('T', ' ');

/** A time before the year 0 is no lower bound, and one after 9999 is no upper bound. */
export function boundAt(time: WallTime, type: DataType): PartitionValue {
  if (time <= FIRST) return null;
  if (time > LAST) return MAXVALUE;
  if (type.kind !== 'datetime') return clockText(time).slice(0, 10);
  return clockText(time) + (type.scale === 0 ? '' : '.'.padEnd(type.scale + 1, '0'));
}

/** For months and longer, `time` is on one of a month's first 28 days. */
export function addUnits(time: WallTime, count: number, unit: PartitionUnit): WallTime {
  if (unit !== 'year' && unit !== 'quarter' && unit !== 'month') return time + count * LENGTHS[unit];
  const date = new Date(time);
  const moved = date.setUTCMonth(date.getUTCMonth() + count * MONTHS[unit]);
  return Number.isNaN(moved) ? count * Infinity : moved;
}

/** The start of the period that holds `time`. `firstDay` is that of a week, with Monday as 1, or of a month. */
export function startOf(time: WallTime, unit: PartitionUnit, firstDay = 1): WallTime {
  const floor = (length: number): WallTime => Math.floor(time / length) * length;
  const date = new Date(floor(DAY));
  switch (unit) {
    case 'year':
    case 'quarter':
      return date.setUTCMonth(date.getUTCMonth() - (date.getUTCMonth() % MONTHS[unit]), 1);
    case 'month':
      return date.setUTCMonth(date.getUTCMonth() - (date.getUTCDate() < firstDay ? 1 : 0), firstDay);
    case 'week':
      return date.getTime() - ((date.getUTCDay() + 7 - firstDay) % 7) * DAY;
    default:
      return floor(LENGTHS[unit]);
  }
}

/** The digits that name a period. Week 1 holds the 1st of January, and a new number starts on `firstDayOfWeek`. */
export function periodName(time: WallTime, unit: PartitionUnit, firstDayOfWeek = 1): string {
  const digits = clockText(time).replace(/\D/g, '');
  if (unit !== 'week') return digits.slice(0, NAME_DIGITS[unit]);
  const week = Math.floor((time - startOf(startOf(time, 'year'), 'week', firstDayOfWeek)) / LENGTHS.week) + 1;
  return `${digits.slice(0, 4)}_${String(week).padStart(2, '0')}`;
}

/** What the clocks of a known zone show at an instant. */
export function wallTimeIn(zone: string, milliseconds: number): WallTime {
  return milliseconds + zoneOffsetAt(settingZone(zone) ?? zone, milliseconds) * 1000;
}
