import { fixedOffsetSeconds, icuZoneName, zoneOffsetAt } from '@thetis/types';

export const DAY_SECONDS = 86_400;
const MONTH_DAYS = [31, 29, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];
/** From 1 March of the year 0 to 1970. */
const EPOCH_DAYS = 719_468;

/** Since 1970. */
export interface Moment {
  readonly seconds: number;
  readonly micros: number;
}

/** NaN, for a day that the years 0 to 9999 do not have. */
export function epochDay(year: number, month: number, day: number): number {
  if (!(year >= 0 && year <= 9999 && day >= 1 && day <= (MONTH_DAYS[month - 1] ?? 0))) return NaN;
  if (month === 2 && day === 29 && (year % 4 !== 0 || (year % 100 === 0 && year % 400 !== 0))) return NaN;
  // A year that starts in March has its leap day last.
  const years = month > 2 ? year : year - 1;
  const leapDays = Math.floor(years / 4) - Math.floor(years / 100) + Math.floor(years / 400);
  return 365 * years + leapDays + Math.floor((153 * ((month + 9) % 12) + 2) / 5) + day - 1 - EPOCH_DAYS;
}

export const isInCalendar = (day: number): boolean => day >= epochDay(0, 1, 1) && day <= epochDay(9999, 12, 31);

/** NaN, for a time that no clock shows. */
export function secondOfDay(hour: number, minute: number, second: number): number {
  return hour < 24 && minute < 60 && second < 60 ? hour * 3600 + minute * 60 + second : NaN;
}

/** Of the digits after a point. */
export const microsOf = (fraction = ''): number => Number(fraction.slice(0, 6).padEnd(6, '0'));

export function momentOfMillis(millis: number): Moment {
  const seconds = Math.floor(millis / 1000);
  return { seconds, micros: (millis - seconds * 1000) * 1000 };
}

/** A zone's clock as UTC's; NaN, for an unknown zone. As in Java, a skipped or repeated time has the earlier offset. */
export function inUtc(seconds: number, zone: string): number {
  const [, sign, hours = '', minutes = '00'] = /^(?:GMT|UTC?)?([+-])(\d\d?)(?::?(\d\d))?$/.exec(zone) ?? [];
  const fixed = fixedOffsetSeconds(sign === undefined ? zone : `${sign}${hours}:${minutes}`);
  if (fixed !== undefined) return seconds - fixed;
  // An abbreviation stands for several zones.
  if (Number.isNaN(seconds) || !zone.includes('/') || icuZoneName(zone) === undefined) return NaN;
  const offsetAt = (instant: number): number => zoneOffsetAt(zone, instant * 1000);
  const offsets = [offsetAt(seconds - DAY_SECONDS), offsetAt(seconds + DAY_SECONDS)] as const;
  return seconds - (offsets.find((offset) => offsetAt(seconds - offset) === offset) ?? offsets[0]);
}
