import { ThetisError } from '@thetis/errors';
import type { Expr } from '@thetis/query-tree';
import { type DataType, datetime, MAX_TIME_SCALE, time } from '@thetis/types';
import { nth, requireChoice } from '../../arguments';
import { castTo } from '../../conversion/cast-to';
import { isOpenText, isTimeOnly, onlyMoment, onlyTime } from '../../conversion/clock';
import { fractionDigits } from '../../conversion/common-type';
import { CENTURY_PIVOT } from '../../conversion/text-forms';
import { type Binding, rewrite, type ScalarFunction, scalar, type Spelling } from '../../definition';
import { LONGEST_SECONDS, MICROSECONDS, timeOfDay, withinCalendar } from '../../sql/calendar';
import { using } from '../../sql/fragments';

type Unit = { readonly months: number } | { readonly microseconds: number };

const UNITS: Readonly<Record<string, Unit>> = {
  year: { months: 12 },
  quarter: { months: 3 },
  month: { months: 1 },
  ...Object.fromEntries(
    Object.entries(MICROSECONDS)
      .reverse()
      .map(([name, microseconds]) => [name, { microseconds }]),
  ),
};

const UNIT_NAMES = Object.fromEntries(Object.keys(UNITS).map((name) => [name, `${name}s`]));

/** A date stays one when whole days are added. In DuckDB it becomes a timestamp. */
function shiftedType(type: DataType, unit: Unit): DataType {
  if ('months' in unit || unit.microseconds >= MICROSECONDS.day) return type;
  return datetime(unit.microseconds < MICROSECONDS.second ? MAX_TIME_SCALE : fractionDigits(type));
}

function shifting(name: string, unit: Unit, verb: 'add' | 'sub'): ScalarFunction {
  const sign = verb === 'add' ? '+' : '-';
  const amount = (type: DataType): string => {
    if ('months' in unit) return `to_months(CAST($1 * ${unit.months} AS INTEGER))`;
    if (type.kind === 'date') return `CAST($1 * ${unit.microseconds / MICROSECONDS.day} AS INTEGER)`;
    return `to_microseconds($1 * ${unit.microseconds})`;
  };
  const template = ({ type }: Spelling): string => withinCalendar(`$0 ${sign} ${amount(type)}`, type);
  return scalar(
    `${name}s_${verb}(moment, bigint) -> moment`,
    `\`x ${sign} INTERVAL n ${name.toUpperCase()}\``,
    template,
    {
      bind(args, { self }) {
        const type = shiftedType(nth(args, 0).type, unit);
        return self([castTo(nth(args, 0), type), nth(args, 1)], type);
      },
    },
  );
}

/** Were every month this long, a plain division would count whole months. DuckDB counts January 31 to February 29. */
const EVEN_MONTH = 32 * MICROSECONDS.day;

const onEvenMonths = (moment: string): string =>
  `((year(${moment}) * 12 + month(${moment})) * ${EVEN_MONTH} + day(${moment}) * ${MICROSECONDS.day} + ${timeOfDay(moment)})`;

function difference(name: string, unit: Unit): ScalarFunction {
  const sql =
    'months' in unit
      ? `(${onEvenMonths('$0')} - ${onEvenMonths('$1')}) // ${EVEN_MONTH * unit.months}`
      : `(epoch_us($0) - epoch_us($1)) // ${unit.microseconds}`;
  return scalar(`${name}s_diff(moment, moment) -> bigint`, `The whole ${name}s from the second to the first`, sql);
}

const SPAN = '(epoch_us($0) - epoch_us($1))';
const LONGEST_SPAN = LONGEST_SECONDS * MICROSECONDS.second;

/** The months from the year 0 to a period, which is YYYYMM or YYMM. */
function monthsIn(period: string): string {
  const century = `CASE WHEN p < ${CENTURY_PIVOT}00 THEN 2000 WHEN p < 10000 THEN 1900 ELSE 0 END`;
  const months = `(p // 100 + ${century}) * 12 + p % 100 - 1`;
  return using(
    'p',
    period,
    `CASE WHEN p % 100 NOT BETWEEN 1 AND 12 THEN error('Invalid period: ' || p) ELSE ${months} END`,
  );
}

function bindTimeDifference(args: readonly Expr[], { self, call, session }: Binding): Expr {
  const between = (ends: Expr[]): Expr => self(ends, time(Math.max(...ends.map(({ type }) => fractionDigits(type)))));
  const ofTimes = (): Expr => between(args.map(onlyTime));
  const ofMoments = (): Expr => between(args.map((arg) => onlyMoment(arg, session.timeZone)));
  const known = args.filter((arg) => !isOpenText(arg) && arg.type.kind !== 'null');
  if (known.length === 0) return call('coalesce', ofTimes(), ofMoments());
  if (known.every(isTimeOnly)) return ofTimes();
  if (!known.some(isTimeOnly)) return ofMoments();
  throw new ThetisError('invalid-argument', 'Function timediff takes two moments or two times, not one of each');
}

export const DATE_ARITHMETIC = [
  rewrite('date_add|adddate(any, any) -> moment', 'Adds an `INTERVAL`, or a number of days', (args, { call }) =>
    call('days_add', ...args),
  ),
  rewrite('date_sub|subdate(any, any) -> moment', 'Subtracts an `INTERVAL`, or a number of days', (args, { call }) =>
    call('days_sub', ...args),
  ),
  rewrite('add_months(any, any) -> moment', 'Adds months', (args, { call }) => call('months_add', ...args)),
  rewrite('timestampadd(text, bigint, moment) -> moment', '`TIMESTAMPADD(unit, n, x)`', (args, { call }) =>
    call(`${requireChoice(nth(args, 0), 'unit of timestampadd', UNIT_NAMES)}_add`, nth(args, 2), nth(args, 1)),
  ),
  rewrite(
    'timestampdiff(text, moment, moment) -> bigint',
    '`TIMESTAMPDIFF(unit, from, to)`, in whole units',
    (args, { call }) =>
      call(`${requireChoice(nth(args, 0), 'unit of timestampdiff', UNIT_NAMES)}_diff`, nth(args, 2), nth(args, 1)),
  ),
  scalar(
    'datediff(moment, moment) -> int',
    'The days from the second date to the first, whatever their times',
    'CAST($0 AS DATE) - CAST($1 AS DATE)',
  ),
  scalar(
    'timediff(any, any) -> time',
    'The time from the second to the first, up to 838:59:59; both are moments, or both are times',
    ({ args }) => {
      const span = nth(args, 0).type.kind === 'time' ? '($0 - $1)' : SPAN;
      return `CASE WHEN abs(${span}) > ${LONGEST_SPAN} THEN sign(${span}) * ${LONGEST_SPAN} ELSE ${span} END`;
    },
    { bind: bindTimeDifference },
  ),
  scalar(
    'period_add(bigint, bigint) -> bigint',
    'Adds months to a period, which is YYYYMM or YYMM',
    using('m', `${monthsIn('$0')} + $1`, 'm // 12 * 100 + m % 12 + 1'),
  ),
  scalar(
    'period_diff(bigint, bigint) -> bigint',
    'The months from the second period to the first',
    `${monthsIn('$0')} - ${monthsIn('$1')}`,
  ),
  ...Object.entries(UNITS).flatMap(([name, unit]) => [
    shifting(name, unit, 'add'),
    shifting(name, unit, 'sub'),
    difference(name, unit),
  ]),
];
