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

/** To Doris, the year 0 is no leap year. Before this day its calendar and DuckDB's are a day apart. */
export const FIRST_MARCH = `DATE '0000-03-01'`;

/** The number of 9999-12-31. */
export const LAST_DAY_NUMBER = 3_652_424;

export const OUT_OF_CALENDAR = `error('A date is out of range: years run from 0000 to 9999')`;

/** DuckDB's calendar runs on for millennia either side of Doris's. */
export function withinCalendar(sql: string, type: DataType): string {
  const range = `DATE '0000-01-01' AND ${type.kind === 'date' ? `DATE '9999-12-31'` : LAST_MOMENT}`;
  return `CASE WHEN ${sql} NOT BETWEEN ${range} THEN ${OUT_OF_CALENDAR} ELSE ${sql} END`;
}

/** The microseconds in one step of a type with `scale` digits after the second. */
export const tick = (scale: number): number => 10 ** (MAX_TIME_SCALE - scale);

/** The microseconds since midnight. */
export const timeOfDay = (moment: string): string => `(epoch_us(${moment}) - epoch_us(CAST(${moment} AS DATE)))`;

const beforeFirstMarch = (moment: string): string => `CAST(${moment} < ${FIRST_MARCH} AS INTEGER)`;

/** The number of a day, from 0000-01-01 as 1. */
export const dayNumber = (moment: string): string =>
  `(CAST(${moment} AS DATE) - DATE '0000-01-01' + ${beforeFirstMarch(moment)})`;

/** The reverse of `dayNumber`, for a number that is in range. */
export const numberedDay = (number: string): string =>
  `(DATE '0000-01-01' + CAST(${number} - CAST(${number} < 60 AS INTEGER) AS INTEGER))`;

/** The days from the start of its week to the day with this number. The day 1 is a Sunday. */
export const daysIntoWeek = (number: string, start: 'sunday' | 'monday'): string =>
  `((${number} + ${start === 'sunday' ? 6 : 5}) % 7)`;

/** The microseconds since 1970 on Doris's calendar. */
export const microsecondsOf = (moment: string): string =>
  `(epoch_us(${moment}) + ${beforeFirstMarch(moment)} * ${MICROSECONDS.day})`;

/** The reverse of `microsecondsOf`. */
export const momentAt = (microseconds: string): string =>
  `make_timestamp(${microseconds} - CAST(${microseconds} < epoch_us(${FIRST_MARCH}) AS INTEGER) * ${MICROSECONDS.day})`;

/** The moment, or that of the day before if it falls on 0000-02-29. */
export const offFirstLeapDay = (moment: string): string =>
  `(${moment} - to_days(CAST(CAST(${moment} AS DATE) = DATE '0000-02-29' AS INTEGER)))`;

/** Doris's year 0 has the calendar of 2006, so that year stands in for it. */
const STAND_IN_YEARS = 2006;

const inYearZero = (moment: string): string => `${moment} < DATE '0001-01-01'`;

/** A date with the weekday, the week and the day of the year that Doris gives to the moment. */
export const standIn = (moment: string): string =>
  `CASE WHEN ${inYearZero(moment)} THEN CAST(${moment} + INTERVAL ${STAND_IN_YEARS} YEAR AS DATE) ELSE CAST(${moment} AS DATE) END`;

/**
 * MySQL's week modes. Bit 0 starts weeks on Monday, and bit 1 counts a year's first days in the last week of the year
 * before, where they would be week 0. A week belongs to the year that holds its anchor: its first day, or its fourth.
 */
export function weekOf(moment: string, mode: number): { week: string; year: string } {
  const sinceStart = daysIntoWeek(dayNumber(moment), mode & 1 ? 'monday' : 'sunday');
  const anchorDay = [1, 3, 4, 6].includes(mode) ? 3 : 0;
  if (!(mode & 2)) {
    const week = `((dayofyear(${standIn(moment)}) - ${sinceStart} + ${anchorDay + 6}) // 7)`;
    return { week, year: `year(${moment})` };
  }
  const anchor = `${standIn(moment)} + CAST(${anchorDay} - ${sinceStart} AS INTEGER)`;
  const year = `(year(${anchor}) - CAST(${inYearZero(moment)} AS INTEGER) * ${STAND_IN_YEARS})`;
  return { week: `((dayofyear(${anchor}) + 6) // 7)`, year };
}
