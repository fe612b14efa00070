import { validDate } from '../../conversion/text-to-moment';
import { type ScalarFunction, scalar } from '../../definition';
import { dayNumber, daysIntoWeek, LAST_DAY_NUMBER, numberedDay, OUT_OF_CALENDAR, timeOfDay } from '../../sql/calendar';
import { using } from '../../sql/fragments';
import { abbreviated, WEEKDAYS } from './names';

const { raw } = String;

/** The day with a number. `beyond` is the result where the calendar has none. */
export const dayOrElse = (number: string, beyond: string): string =>
  using('n', number, `CASE WHEN n NOT BETWEEN 1 AND ${LAST_DAY_NUMBER} THEN ${beyond} ELSE ${numberedDay('n')} END`);

export const dayOfYearNumber = (year: string, day: string): string =>
  `(${dayNumber(`make_date(${year}, 1, 1)`)} + ${day} - 1)`;

/** The number of the day that starts a week. Week 1 holds the year's first Sunday, or if from Monday, its January 4. */
export function weekStartNumber(year: string, week: string, start: 'sunday' | 'monday'): string {
  const anchor = dayOfYearNumber(year, start === 'sunday' ? '7' : '4');
  return `(${anchor} - ${daysIntoWeek(anchor, start)} + (${week} - 1) * 7)`;
}

/** The days from Monday to the weekday that `$1` names. */
function namedWeekday(name: string): string {
  const arms = WEEKDAYS.map(
    (day, index) => `WHEN lower($1) IN ('${day}', '${abbreviated(day)}', '${abbreviated(day, 2)}') THEN ${index}`,
  );
  return `CASE ${arms.join(' ')} WHEN $0 IS NOT NULL THEN error('The weekday of ${name} is one such as MO, MON or MONDAY, not ' || $1) END`;
}

function nearestWeekday(name: string, summary: string, sign: '+' | '-'): ScalarFunction {
  const gap = `(${sign} (${namedWeekday(name)} - ${daysIntoWeek(dayNumber('$0'), 'monday')}) + 6) % 7 + 1`;
  return scalar(`${name}(date, text) -> date`, summary, dayOrElse(`${dayNumber('$0')} ${sign} (${gap})`, '$0'));
}

/** Each form of an ISO 8601 date, and the day that it names. `d` is the text without its hyphens. */
function isoDate(): string {
  const digits = (from: number, count: number): string => `CAST(nullif(substr(d, ${from}, ${count}), '') AS INTEGER)`;
  const [year, ordinal, week] = [digits(1, 4), digits(5, 3), digits(6, 2)];
  const inWeek = `${weekStartNumber(year, week, 'monday')} + coalesce(${digits(8, 1)}, 1) - 1`;
  const forms = {
    [raw`(-\d\d(-\d\d)?|\d{4})?`]: validDate(
      year,
      `coalesce(nullif(d[5:6], ''), '1')`,
      `coalesce(nullif(d[7:8], ''), '1')`,
    ),
    [raw`-?\d{3}`]: `CASE WHEN ${ordinal} BETWEEN 1 AND 366 THEN ${dayOrElse(dayOfYearNumber(year, ordinal), 'NULL')} END`,
    [raw`(-W\d\d(-[1-7])?|W\d\d[1-7]?)`]: `CASE WHEN ${week} BETWEEN 1 AND 53 THEN ${dayOrElse(inWeek, 'NULL')} END`,
  };
  const arms = Object.entries(forms).map(([form, day]) => raw`WHEN regexp_full_match($0, '\d{4}${form}') THEN ${day}`);
  return using('d', `replace($0, '-', '')`, `CASE ${arms.join(' ')} END`);
}

const BAD_DAY = `error('Function makedate takes a year from 0 to 9999 and a day from 1, not ' || $0 || ' and ' || $1)`;

export const DAY_NUMBERS = [
  scalar('to_days(date) -> int', 'The number of the day, from 0000-01-01 as 1', dayNumber('$0')),
  scalar(
    'to_seconds(moment) -> bigint',
    'The seconds from the start of the day before 0000-01-01',
    `${dayNumber('$0')} * 86400 + ${timeOfDay('$0')} // 1000000`,
  ),
  scalar('from_days(int) -> date', 'The date with a day number', dayOrElse('$0', OUT_OF_CALENDAR)),
  scalar(
    'makedate(int, int) -> date',
    'The date of a year and a day in it',
    `CASE WHEN $0 BETWEEN 0 AND 9999 AND $1 > 0 THEN ${dayOrElse(dayOfYearNumber('$0', '$1'), OUT_OF_CALENDAR)} ELSE ${BAD_DAY} END`,
  ),
  nearestWeekday(
    'next_day',
    'The first later date with a weekday such as `MO`, `MON` or `MONDAY`; as in Doris, the date itself if the calendar ends first',
    '+',
  ),
  nearestWeekday('previous_day', 'The last earlier date with a weekday, as for `next_day`', '-'),
  scalar(
    'from_iso8601_date(text) -> date',
    'Reads a date such as `2024-02`, `20240229`, `2024-060` or `2024-W09-4`; NULL for other text',
    isoDate(),
  ),
];
