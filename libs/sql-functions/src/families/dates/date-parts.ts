import { type Expr, literal } from '@thetis/query-tree';
import { DATE, DOUBLE, INT, isDateLike, isInteger, isText, MAX_TIME_SCALE, time } from '@thetis/types';
import { constantOf, nth, requireChoice, requireConstant } from '../../arguments';
import { castTo } from '../../conversion/cast-to';
import { fractionDigits } from '../../conversion/common-type';
import { momentTypeOf } from '../../conversion/comparison';
import { rewrite, type ScalarFunction, scalar, type Spelling } from '../../definition';
import { LONGEST_SECONDS, MICROSECONDS, timeOfDay, weekOf, withinCalendar } from '../../sql/calendar';

const isTime = ({ args }: Spelling): boolean => nth(args, 0).type.kind === 'time';

function clockPart(unit: 'hour' | 'minute' | 'second', type: string, modulus: string): ScalarFunction {
  return scalar(`${unit}(clock) -> ${type}`, `The ${unit}`, (call) =>
    isTime(call) ? `abs($0) // ${MICROSECONDS[unit]}${modulus}` : `${unit}($0)`,
  );
}

const bindWeek: ScalarFunction['bind'] = (args, { name, self }) => {
  const mode = args[1] ? requireConstant(args[1], `mode of ${name}`) : '0';
  const call = self([nth(args, 0), literal(INT, String(Number(mode) & 7))]);
  return mode === null ? literal(call.type, null) : call;
};

const modeOf = ({ args }: Spelling): number => Number(constantOf(args[1]));

const named = (...names: string[]): Record<string, string> => Object.fromEntries(names.map((name) => [name, name]));

const PERIODS = named('year', 'quarter', 'month', 'week', 'day', 'hour', 'minute', 'second');
const FIELDS = { ...PERIODS, ...named('microsecond', 'dayofweek', 'dayofyear'), dow: 'dayofweek', doy: 'dayofyear' };

const isPeriod = (arg: Expr): boolean =>
  isText(arg.type) && Object.hasOwn(PERIODS, constantOf(arg)?.toLowerCase() ?? '');

export const DATE_PARTS = [
  rewrite('date|to_date|datev2|to_datev2(moment) -> date', 'The date, without the time', (args) =>
    castTo(nth(args, 0), DATE),
  ),
  rewrite('timestamp(datetime) -> datetime', 'The argument as a datetime', (args) => nth(args, 0)),
  rewrite('time(clock) -> time', 'The time, without the date', (args) =>
    castTo(nth(args, 0), time(fractionDigits(nth(args, 0).type))),
  ),
  scalar('year(moment) -> smallint', 'The year', 'year($0)'),
  scalar('quarter(moment) -> tinyint', 'The quarter, 1 to 4', 'quarter($0)'),
  scalar('month(moment) -> tinyint', 'The month, 1 to 12', 'month($0)'),
  scalar('day|dayofmonth(moment) -> tinyint', 'The day of the month', 'day($0)'),
  clockPart('hour', 'int', ''),
  clockPart('minute', 'tinyint', ' % 60'),
  clockPart('second', 'tinyint', ' % 60'),
  // DuckDB's includes the seconds.
  scalar(
    'microsecond(clock) -> int',
    'The microseconds after the second',
    (call) => `${isTime(call) ? 'abs' : 'microsecond'}($0) % 1000000`,
  ),
  // DuckDB's Sunday is 0.
  scalar('dayofweek(moment) -> tinyint', 'The day of the week, from Sunday as 1', 'dayofweek($0) + 1'),
  scalar('weekday(moment) -> tinyint', 'The day of the week, from Monday as 0', 'isodow($0) - 1'),
  scalar('dayofyear(moment) -> smallint', 'The day of the year', 'dayofyear($0)'),
  scalar(
    'week(moment, [int]) -> tinyint',
    "The week, in one of MySQL's modes 0 to 7",
    (call) => weekOf('$0', modeOf(call)).week,
    { bind: bindWeek },
  ),
  scalar('weekofyear(moment) -> tinyint', 'The ISO week', 'week($0)'),
  scalar(
    'yearweek(moment, [int]) -> int',
    'The year and the week, as in 202405',
    (call) => {
      const { year, week } = weekOf('$0', modeOf(call) | 2);
      return `${year} * 100 + ${week}`;
    },
    { bind: bindWeek },
  ),
  scalar('dayname(moment) -> text', 'The English name of the day', 'dayname($0)'),
  scalar('monthname(moment) -> text', 'The English name of the month', 'monthname($0)'),
  rewrite('extract(text, any) -> integer', '`EXTRACT(unit FROM x)`', (args, { call }) =>
    call(requireChoice(nth(args, 0), 'unit of EXTRACT', FIELDS), nth(args, 1)),
  ),
  scalar(
    'to_monday(date) -> date',
    'The Monday of the week; as in Doris, 1970-01-01 for the first four days of 1970',
    `CASE WHEN $0 BETWEEN DATE '1970-01-01' AND DATE '1970-01-04' THEN DATE '1970-01-01' ELSE ${withinCalendar('$0 - CAST(isodow($0) - 1 AS INTEGER)', DATE)} END`,
  ),
  scalar('last_day(moment) -> date', 'The last day of the month', 'last_day($0)'),
  scalar(
    'date_trunc(any, any) -> moment',
    'The start of the year, quarter, month, week, day, hour, minute or second; the unit may come first or last',
    ({ type }) => withinCalendar('date_trunc($1, $0)', type),
    {
      bind(args, { self, session }) {
        const unitFirst = isDateLike(nth(args, 1).type) || isPeriod(nth(args, 0));
        const [value, unit] = [nth(args, unitFirst ? 1 : 0), nth(args, unitFirst ? 0 : 1)];
        const type = momentTypeOf(value);
        const period = literal({ kind: 'string' }, requireChoice(unit, 'unit of date_trunc', PERIODS));
        return self([castTo(value, type, session.timeZone), period], type);
      },
    },
  ),
  // To Doris, the year 0 is no leap year.
  scalar(
    'to_days(date) -> int',
    'The number of the day, from 0000-01-01 as 1',
    `$0 - DATE '0000-01-01' + CAST($0 < DATE '0000-03-01' AS INTEGER)`,
  ),
  scalar(
    'from_days(int) -> date',
    'The date with a day number; NULL if there is none',
    `CASE WHEN $0 BETWEEN 1 AND 3652424 THEN DATE '0000-01-01' + ($0 - CAST($0 < 60 AS INTEGER)) END`,
  ),
  scalar(
    'makedate(int, int) -> date',
    'The date of a year and a day in it',
    `CASE WHEN $0 BETWEEN 0 AND 9999 AND $1 > 0 THEN ${withinCalendar('make_date($0, 1, 1) + ($1 - 1)', DATE)} END`,
  ),
  scalar(
    'time_to_sec(clock) -> int',
    'A time in seconds',
    (call) => `${isTime(call) ? '$0' : timeOfDay('$0')} // 1000000`,
  ),
  scalar(
    'sec_to_time(number) -> time',
    'Seconds as a time, up to 838:59:59',
    `CASE WHEN abs($0) > ${LONGEST_SECONDS} THEN sign($0) * ${LONGEST_SECONDS} ELSE $0 END * 1000000`,
    {
      bind: (args, { self }) =>
        self([castTo(nth(args, 0), DOUBLE)], time(isInteger(nth(args, 0).type) ? 0 : MAX_TIME_SCALE)),
    },
  ),
];
