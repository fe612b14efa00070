import { type Expr, literal } from '@thetis/query-tree';
import { type DataType, DATE, datetime, MAX_TIME_SCALE, STRING } from '@thetis/types';
import { constantOf, nth } from '../../arguments';
import { callback } from '../../callback';
import { fullYear, validDate } from '../../conversion/text-to-moment';
import { type Binding, scalar, type Spelling } from '../../definition';
import { using } from '../../sql/fragments';
import { dayOfYearNumber, dayOrElse, weekStartNumber } from './day-numbers';
import { CLOCK_FIELDS, type Field, FIELDS, patternOf, readersOf, readFields } from './format-readers';
import { abbreviated, MONTHS, WEEKDAYS } from './names';

/** SQL for the text of a field, which is empty if the text lacks it. Nothing, if the format does. */
type Found = (field: Field) => string | undefined;

const WEEKS = [
  { week: 'U', year: 'year', start: 'sunday', first: 0 },
  { week: 'u', year: 'year', start: 'monday', first: 0 },
  { week: 'V', year: 'X', start: 'sunday', first: 1 },
  { week: 'v', year: 'x', start: 'monday', first: 1 },
] as const;

const readByCallback = callback('date_fields', ['text', 'text'], 'text[]', (text, format) =>
  readFields(text, readersOf(format)),
);

const textIn = (found: Found, field: Field): string => found(field) ?? `''`;

function has(found: Found, ...fields: Field[]): string {
  const tests = fields.filter(found).map((field) => `${textIn(found, field)} <> ''`);
  return `(${tests.join(' OR ') || 'false'})`;
}

const numberIn = (found: Found, field: Field): string => `CAST('0' || ${textIn(found, field)} AS INTEGER)`;

function positionIn(found: Found, field: Field, names: readonly string[]): string {
  const list = names.map((name) => `'${abbreviated(name)}'`).join(', ');
  return found(field) ? `list_position([${list}], lower(left(${textIn(found, field)}, 3)))` : 'NULL';
}

/** The ways to name a day other than by its month, as arms of a CASE. */
function numberedDays(found: Found, year: string): string[] {
  const digit = numberIn(found, 'dayofweek');
  const byDigit = `CASE WHEN ${has(found, 'dayofweek')} AND ${digit} < 7 THEN (${digit} + 6) % 7 + 1 END`;
  const fromMonday = `coalesce(${positionIn(found, 'weekday', WEEKDAYS)}, ${byDigit})`;
  const arms = WEEKS.filter(({ week }) => found(week)).map(({ week, year: yearField, start, first }) => {
    const [number, ownYear] = [numberIn(found, week), yearField === 'year'];
    const startDay = weekStartNumber(ownYear ? year : numberIn(found, yearField), number, start);
    const day = dayOrElse(`${startDay} + ${fromMonday} ${start === 'sunday' ? '% 7' : '- 1'}`, 'NULL');
    const hasItsYear = ownYear ? `NOT ${has(found, 'X', 'x')}` : has(found, yearField);
    const applies = `${has(found, week)} AND ${has(found, 'weekday', 'dayofweek')}`;
    return `WHEN ${applies} THEN CASE WHEN ${hasItsYear} AND ${number} BETWEEN ${first} AND 53 THEN ${day} END`;
  });
  const ordinal = numberIn(found, 'ordinal');
  if (found('ordinal')) arms.push(`WHEN ${ordinal} > 0 THEN ${dayOrElse(dayOfYearNumber(year, ordinal), 'NULL')}`);
  return arms;
}

function dateIn(found: Found): string {
  const year = `coalesce(${fullYear(textIn(found, 'year'))}, 0)`;
  const month = `coalesce(${positionIn(found, 'name', MONTHS)}, ${numberIn(found, 'month')})`;
  const others = FIELDS.filter((field) => !['year', 'month', 'name'].includes(field));
  const startOfPeriod = validDate(
    year,
    `CASE WHEN ${has(found, 'month', 'name')} THEN ${month} ELSE 1 END || ''`,
    `'1'`,
  );
  const isPeriod = `${has(found, 'year', 'month', 'name')} AND NOT ${has(found, ...others)}`;
  const day = validDate(year, `${month} || ''`, `${numberIn(found, 'day')} || ''`);
  return `CASE ${numberedDays(found, year).join(' ')} WHEN ${isPeriod} THEN ${startOfPeriod} ELSE ${day} END`;
}

function momentIn(found: Found): string {
  const [twelve, minute, second] = [numberIn(found, 'hour12'), numberIn(found, 'minute'), numberIn(found, 'second')];
  const afternoon = `CASE WHEN ${textIn(found, 'half')} ILIKE 'p%' THEN 12 ELSE 0 END`;
  const byTwelve = `CASE WHEN ${twelve} BETWEEN 1 AND 12 THEN ${twelve} % 12 + ${afternoon} END`;
  const byDay = `CASE WHEN ${numberIn(found, 'hour')} < 24 THEN ${numberIn(found, 'hour')} END`;
  const hour = `CASE WHEN ${has(found, 'hour12', 'half')} THEN ${byTwelve} ELSE ${byDay} END`;
  const fraction = `CAST(rpad(${textIn(found, 'fraction')}, ${MAX_TIME_SCALE}, '0') AS BIGINT)`;
  const clock = `to_microseconds(CAST(${hour} * 3600 + ${minute} * 60 + ${second} AS BIGINT) * 1000000 + ${fraction})`;
  return `CASE WHEN ${minute} < 60 AND ${second} < 60 THEN ${dateIn(found)} + ${clock} END`;
}

/** The arguments are the text with a pattern and the names of its groups, or else the text with the format. */
function spell({ type, args }: Spelling): string {
  const value = type.kind === 'date' ? dateIn : momentIn;
  if (args.length === 2) {
    const found: Found = (field) => `m[${FIELDS.indexOf(field) + 1}]`;
    return using('m', readByCallback('$0', '$1'), `CASE WHEN m IS NOT NULL THEN ${value(found)} END`);
  }
  const names = (constantOf(args[2]) ?? '').split(' ');
  const groups = names.map((_, index) => `'g${index}'`);
  const found: Found = (field) => (names.includes(field) ? `m['g${names.indexOf(field)}']` : undefined);
  return using('m', `regexp_extract($0, $1, [${groups.join(', ')}])`, value(found));
}

function typeOf(fields: readonly (Field | undefined)[]): DataType {
  if (!CLOCK_FIELDS.some((field) => fields.includes(field))) return DATE;
  return datetime(fields.includes('fraction') ? MAX_TIME_SCALE : 0);
}

function bind(args: readonly Expr[], { self }: Binding): Expr {
  if (nth(args, 1).kind !== 'literal') return self(args, datetime(MAX_TIME_SCALE));
  const format = constantOf(args[1]);
  if (!format) return literal(datetime(), null);
  const readers = readersOf(format);
  const type = typeOf(readers.map(({ field }) => field));
  const reading = patternOf(readers);
  if (!reading) return self(args, type);
  return self([nth(args, 0), literal(STRING, reading.pattern), literal(STRING, reading.fields.join(' '))], type);
}

export const STR_TO_DATE = scalar(
  'str_to_date(text, text) -> moment',
  'Reads a moment by a format; NULL if the text does not fit',
  spell,
  { bind },
);
