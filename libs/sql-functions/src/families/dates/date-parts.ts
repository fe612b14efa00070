import { literal } from '@thetis/query-tree';
import { DATE, INT, STRING } from '@thetis/types';
import { constantOf, nth, requireChoice } from '../../arguments';
import { castTo } from '../../conversion/cast-to';
import { rewrite, type ScalarFunction, scalar, type Spelling } from '../../definition';
import { dayNumber, daysIntoWeek, MICROSECONDS, standIn, weekOf } from '../../sql/calendar';
import { markers } from '../../sql/fragments';
import { COMPOUND_UNIT_NAMES } from './compound-units';
import { localNames } from './names';
import { PERIODS } from './units';

const WEEK_MODES = [0, 1, 2, 3, 4, 5, 6, 7];
const ISO_MODE = 3;

const isTime = ({ args }: Spelling): boolean => nth(args, 0).type.kind === 'time';

function clockPart(unit: 'hour' | 'minute' | 'second', type: string, modulus: string): ScalarFunction {
  return scalar(`${unit}(clock) -> ${type}`, `The ${unit}`, (call) =>
    isTime(call) ? `abs($0) // ${MICROSECONDS[unit]}${modulus}` : `${unit}($0)`,
  );
}

/** Only the last three bits of a mode count. */
function inWeekMode(heading: string, summary: string, spell: (mode: number) => string): ScalarFunction {
  const template = ({ args }: Spelling): string => {
    const mode = constantOf(args[1]);
    if (mode !== undefined) return spell(Number(mode) & 7);
    return `CASE $1 & 7 ${WEEK_MODES.map((each) => `WHEN ${each} THEN ${spell(each)}`).join(' ')} END`;
  };
  return scalar(heading, summary, template, {
    bind: (args, { self }) => self([nth(args, 0), args[1] ?? literal(INT, '0')]),
  });
}

function yearAndWeek(mode: number): string {
  const { year, week } = weekOf('$0', mode | 2);
  return `${year} * 100 + ${week}`;
}

/** In a language other than English, the names follow the moment as arguments. */
function naming(name: string, kind: 'weekday' | 'month', english: string, position: string): ScalarFunction {
  return scalar(
    `${name}(moment) -> text`,
    `The name of the ${kind}, in the language of \`lc_time_names\``,
    ({ args }) => (args.length === 1 ? english : `[${markers(args).slice(1).join(', ')}][${position}]`),
    {
      bind(args, { self, session: { timeNames } }) {
        const names = timeNames === undefined || /^en_/i.test(timeNames) ? [] : localNames(kind, timeNames);
        const call = self(args);
        return self([...args, ...names.map((each) => literal(STRING, each))], call.type);
      },
    },
  );
}

const WEEKDAY = daysIntoWeek(dayNumber('$0'), 'monday');

const FIELDS = Object.fromEntries(
  [
    ...Object.keys(PERIODS),
    ...['microsecond', 'century', 'dayofweek', 'dow', 'dayofyear', 'doy', 'dayofmonth', 'weekday', 'weekofyear'],
    ...['yearweek', 'year_of_week', 'yow', ...COMPOUND_UNIT_NAMES],
  ].map((name) => [name, name]),
);

export const DATE_PARTS = [
  rewrite('date|to_date|datev2|to_datev2(moment) -> date', 'The date, without the time', (args) =>
    castTo(nth(args, 0), DATE),
  ),
  rewrite(
    'timestamp(datetime, [any]) -> datetime',
    'The argument as a datetime, with a time added',
    (args, { call }) => (args.length === 1 ? nth(args, 0) : call('add_time', ...args)),
  ),
  scalar('century(moment) -> smallint', 'The century; the years 1901 to 2000 are the 20th', '(year($0) + 99) // 100'),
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
  scalar(
    'dayofweek|dow(moment) -> tinyint',
    'The day of the week, from Sunday as 1',
    `${daysIntoWeek(dayNumber('$0'), 'sunday')} + 1`,
  ),
  scalar('weekday(moment) -> tinyint', 'The day of the week, from Monday as 0', WEEKDAY),
  scalar('dayofyear|doy(moment) -> smallint', 'The day of the year', `dayofyear(${standIn('$0')})`),
  inWeekMode(
    'week(moment, [int]) -> tinyint',
    "The week, in one of MySQL's modes 0 to 7",
    (mode) => weekOf('$0', mode).week,
  ),
  scalar('weekofyear(moment) -> tinyint', 'The ISO week', `week(${standIn('$0')})`),
  scalar('year_of_week|yow(moment) -> smallint', 'The year that the ISO week belongs to', weekOf('$0', ISO_MODE).year),
  inWeekMode('yearweek(moment, [int]) -> int', 'The year and the week, as in 202405', yearAndWeek),
  naming('dayname', 'weekday', `dayname(${standIn('$0')})`, `${WEEKDAY} + 1`),
  naming('monthname', 'month', 'monthname($0)', 'month($0)'),
  rewrite('extract(text, any) -> integer or text', '`EXTRACT(unit FROM x)`', (args, { call }) =>
    call(requireChoice(nth(args, 0), 'unit of EXTRACT', FIELDS), nth(args, 1)),
  ),
];
