import { type DataType, MAX_TIME_SCALE } from '@thetis/types';

export const MICROSECONDS = {
  microsecond: 1,
  millisecond: 1e3,
  second: 1e6,
  minute: 60e6,
  hour: 3600e6,
  day: 86_400e6,
  week: 604_800e6,
} as const;

/** 838:59:59, where the time type ends. */
export const LONGEST_SECONDS = 3_020_399;

export const LAST_MOMENT = `TIMESTAMP '9999-12-31 23:59:59.999999'`;

/** DuckDB's calendar runs on for millennia either side of Doris's. */
export function withinCalendar(sql: string, type: DataType): string {
  const range = `DATE '0000-01-01' AND ${type.kind === 'date' ? `DATE '9999-12-31'` : LAST_MOMENT}`;
  const failure = `error('A date is out of range: years run from 0000 to 9999')`;
  return `CASE WHEN ${sql} NOT BETWEEN ${range} THEN ${failure} ELSE ${sql} END`;
}

/** The microseconds in one step of a type with `scale` digits after the second. */
export const tick = (scale: number): number => 10 ** (MAX_TIME_SCALE - scale);

/** The microseconds since midnight. */
export const timeOfDay = (moment: string): string => `(epoch_us(${moment}) - epoch_us(CAST(${moment} AS DATE)))`;

/**
 * MySQL's week modes. Bit 0 starts weeks on Monday, and bit 1 counts a year's first days in the last week of the year
 * before, where they would be week 0. A week belongs to the year that holds its anchor: its first day, or its fourth.
 */
export function weekOf(moment: string, mode: number): { week: string; year: string } {
  const sinceStart = mode & 1 ? `(isodow(${moment}) - 1)` : `dayofweek(${moment})`;
  const anchorDay = [1, 3, 4, 6].includes(mode) ? 3 : 0;
  if (!(mode & 2)) {
    return { week: `((dayofyear(${moment}) - ${sinceStart} + ${anchorDay + 6}) // 7)`, year: `year(${moment})` };
  }
  const anchor = `CAST(${moment} AS DATE) + CAST(${anchorDay} - ${sinceStart} AS INTEGER)`;
  return { week: `((dayofyear(${anchor}) + 6) // 7)`, year: `year(${anchor})` };
}
