import { type DataType, DATE, MAX_TIME_SCALE } from '@thetis/types';
import { LAST_MOMENT, LONGEST_SECONDS, tick } from '../sql/calendar';
import { tryCast, using } from '../sql/fragments';
import { toUtc } from '../sql/zone';
import { fractionDigits } from './common-type';
import { CENTURY_PIVOT, MOMENT_FORM, MOMENT_REWRITES, SPACE } from './text-forms';

const { raw } = String;

const NO_ZONE = `error('Text that names a time zone cannot become a datetime here: convert it with timestamp(text)')`;

/** The year that some digits mean. */
export function fullYear(digits: string): string {
  const number = `TRY_CAST(${digits} AS INTEGER)`;
  return `${number} + CASE WHEN length(${digits}) > 2 THEN 0 WHEN ${number} < ${CENTURY_PIVOT} THEN 2000 ELSE 1900 END`;
}

/** NULL if there is no such day. To Doris, the year 0 is no leap year. */
export function validDate(year: string, month: string, day: string): string {
  return `nullif(${tryCast(`printf('%04d-%s-%s', ${year}, ${month}, ${day})`, DATE)}, DATE '0000-02-29')`;
}

/** The microseconds that the digits after a second make, rounded to `scale` digits. */
function roundedFraction(digits: string, scale: number): string {
  return `(CAST(rpad(${digits}, ${scale + 1}, '0') AS BIGINT) + 5) // 10 * ${tick(scale)}`;
}

const numberIn = (field: string): string => `TRY_CAST('0' || m['${field}'] AS BIGINT)`;
const SECONDS = `(${numberIn('h')} * 3600 + ${numberIn('i')} * 60 + ${numberIn('s')})`;

/** Text as a date or a datetime. `toSession` turns UTC into the session's clock, for text that names a zone. */
export function textToMoment(text: string, type: DataType, toSession?: (utc: string) => string): string {
  const scale = fractionDigits(type);
  // DuckDB's own cast is far quicker, but takes more than Doris does. It gets the usual form alone.
  const clock = raw`( ([01]\d|2[0-3]):[0-5]\d:[0-5]\d${scale > 0 ? raw`(\.\d{1,${scale}})?` : ''})?`;
  const isUsual = raw`regexp_full_match(${text}, '[1-9]\d{3}-\d\d-\d\d${clock}')`;

  const separated = MOMENT_REWRITES.reduce((sql, [from, to]) => `regexp_replace(${sql}, '${from}', '${to}')`, text);
  const fields = `regexp_extract(${separated}, '${MOMENT_FORM}', ['y', 'm', 'd', 'h', 'i', 's', 'f', 'z'])`;
  const date = validDate(fullYear(`m['y']`), `m['m']`, `m['d']`);
  const value = type.kind === 'date' ? date : withClock(date, scale, toSession);
  return `CASE WHEN ${isUsual} THEN ${tryCast(text, type)} ELSE ${using('m', fields, value)} END`;
}

function withClock(date: string, scale: number, toSession: ((utc: string) => string) | undefined): string {
  const wall = `${date} + to_microseconds(${SECONDS} * 1000000 + ${roundedFraction(`m['f']`, scale)})`;
  const zone = raw`regexp_replace(regexp_replace(m['z'], '^([+-]\d\d?)$', '\1:00'), '^([+-]\d\d?)(\d\d)$', '\1:\2')`;
  const zoned = toSession ? using('z', zone, using('u', toUtc('w', 'z'), toSession('u'))) : NO_ZONE;
  const local = `CASE WHEN m['z'] = '' OR w IS NULL THEN w ELSE ${zoned} END`;
  return using('w', wall, using('v', local, `CASE WHEN v BETWEEN DATE '0000-01-01' AND ${LAST_MOMENT} THEN v END`));
}

/** `[-]h:m[:s[.f]]`, or digits that end with the seconds. */
export function textToTime(text: string, scale: number): string {
  const padded = raw`regexp_replace(${text}, '^${SPACE}([+-]?)(\d+\.?\d*)${SPACE}$', '\10000\2')`;
  const separated = raw`regexp_replace(${padded}, '^([+-]?\d+)(\d\d)(\d\d)(\.|$)', '\1:\2:\3\4')`;
  const form = raw`^${SPACE}([+-]?)0*(\d{1,3}):([0-5]?\d)(?::([0-5]?\d)(?:\.(\d*))?)?${SPACE}$`;
  const size = `${SECONDS} * 1000000 + ${roundedFraction(`m['f']`, scale)}`;
  const isValid = `m['h'] <> '' AND v <= ${LONGEST_SECONDS * 10 ** MAX_TIME_SCALE}`;
  const signed = `CASE WHEN ${isValid} THEN CASE WHEN m['sign'] = '-' THEN -v ELSE v END END`;
  return using('m', `regexp_extract(${separated}, '${form}', ['sign', 'h', 'i', 's', 'f'])`, using('v', size, signed));
}

/** The digits of a number, as text that `textToMoment` reads: 3 to 6 for a short year, 8 for a date, or 14. */
export function numberAsMomentText(digits: string): string {
  const day = `CASE WHEN n BETWEEN 100 AND 699999 THEN n + 20000000 WHEN n BETWEEN 700000 AND 999999 THEN n + 19000000 WHEN n BETWEEN 10000000 AND 99999999 THEN n END`;
  const whole = `CASE WHEN n >= 10000000000000 THEN n ELSE ${day} * 1000000 END || '.' || split_part(t, '.', 2)`;
  return using('t', digits, using('n', `TRY_CAST(split_part(t, '.', 1) AS BIGINT)`, whole));
}
