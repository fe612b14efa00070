import { nth, requireChoice } from '../../arguments';
import { castTo } from '../../conversion/cast-to';
import { CENTURY_PIVOT } from '../../conversion/text-forms';
import { rewrite, type ScalarFunction, scalar, type Spelling } from '../../definition';
import { dayNumber, offFirstLeapDay } from '../../sql/calendar';
import { using } from '../../sql/fragments';
import { distance, monthNumber, shifted, shiftedType, type Unit, UNITS } from './units';

const UNIT_NAMES = Object.fromEntries(Object.keys(UNITS).map((name) => [name, `${name}s`]));

function shifting(name: string, unit: Unit, verb: 'add' | 'sub'): ScalarFunction {
  return scalar(
    `${name}s_${verb}(moment, bigint) -> moment`,
    `\`x ${verb === 'add' ? '+' : '-'} INTERVAL n ${name.toUpperCase()}\``,
    ({ type }) => shifted('$0', verb === 'add' ? '$1' : '(- $1)', unit, type),
    {
      bind(args, { self }) {
        const type = shiftedType(nth(args, 0).type, unit);
        return self([castTo(nth(args, 0), type), nth(args, 1)], type);
      },
    },
  );
}

function difference(name: string, unit: Unit): ScalarFunction {
  const { span, length } = distance('$1', '$0', unit);
  const summary = `The whole ${name}s from the second to the first`;
  return scalar(`${name}s_diff(moment, moment) -> bigint`, summary, `${span} // ${length}`);
}

const endsMonth = (date: string): string => `${date} = ${offFirstLeapDay(`last_day(${date})`)}`;

function monthsBetween({ args }: Spelling): string {
  const days = `CASE WHEN ${endsMonth('$0')} AND ${endsMonth('$1')} THEN 0 ELSE day($0) - day($1) END`;
  const exact = `${monthNumber('$0')} - ${monthNumber('$1')} + ${days} / 31`;
  const rounded = `round(${exact}, 8)`;
  return args.length === 2 ? rounded : `CASE WHEN $2 THEN ${rounded} WHEN NOT $2 THEN ${exact} END`;
}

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

export const DATE_ARITHMETIC = [
  rewrite('date_add|adddate(any, any) -> moment', 'Adds an `INTERVAL`, or a number of days', (args, { call }) =>
    call('days_add', ...args),
  ),
  rewrite('date_sub|subdate(any, any) -> moment', 'Subtracts an `INTERVAL`, or a number of days', (args, { call }) =>
    call('days_sub', ...args),
  ),
  rewrite('add_months(any, any) -> moment', 'Adds months', (args, { call }) => call('months_add', ...args)),
  rewrite('timestampadd|dateadd(text, bigint, moment) -> moment', '`TIMESTAMPADD(unit, n, x)`', (args, { call }) =>
    call(`${requireChoice(nth(args, 0), 'unit of timestampadd', UNIT_NAMES)}_add`, nth(args, 2), nth(args, 1)),
  ),
  rewrite(
    'timestampdiff(text, moment, moment) -> bigint',
    '`TIMESTAMPDIFF(unit, from, to)`, in whole units; also `DATEDIFF(unit, from, to)`',
    (args, { call }) =>
      call(`${requireChoice(nth(args, 0), 'unit of timestampdiff', UNIT_NAMES)}_diff`, nth(args, 2), nth(args, 1)),
  ),
  scalar(
    'datediff(moment, moment) -> int',
    'The days from the second date to the first, whatever their times',
    `${dayNumber('$0')} - ${dayNumber('$1')}`,
  ),
  scalar(
    'months_between(date, date, [boolean]) -> double',
    'The months from the second date to the first, a day counting as 1/31; rounded to 8 places unless the third is false',
    monthsBetween,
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
