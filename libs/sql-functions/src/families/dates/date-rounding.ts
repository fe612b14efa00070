import { type Expr, literal } from '@thetis/query-tree';
import { BIGINT, DATE, datetime, isDateLike, isText } from '@thetis/types';
import { constantOf, nth, requireChoice } from '../../arguments';
import { castTo } from '../../conversion/cast-to';
import { fractionDigits } from '../../conversion/common-type';
import { momentTypeOf } from '../../conversion/comparison';
import { type Binding, rewrite, type ScalarFunction, scalar, type Spelling } from '../../definition';
import { dayNumber, daysIntoWeek, FIRST_MARCH, numberedDay, offFirstLeapDay, withinCalendar } from '../../sql/calendar';
import { cast, using } from '../../sql/fragments';
import { distance, PERIODS, shifted, shiftedType, type Unit, UNITS } from './units';

type Direction = 'floor' | 'ceil';

const DIRECTIONS = ['floor', 'ceil'] as const;

/** A Monday, so that weeks start on one. */
const DEFAULT_ORIGIN = literal(DATE, '0001-01-01');

const mondayOf = (moment: string): string =>
  numberedDay(`(${dayNumber(moment)} - ${daysIntoWeek(dayNumber(moment), 'monday')})`);

const isPeriod = (arg: Expr): boolean =>
  isText(arg.type) && Object.hasOwn(PERIODS, constantOf(arg)?.toLowerCase() ?? '');

/** DuckDB's division goes toward zero. The divisor is positive. */
const quotient = (name: string, divisor: string, direction: Direction): string =>
  `(${name} // ${divisor} ${direction === 'floor' ? '-' : '+'} CAST(${name} % ${divisor} ${direction === 'floor' ? '<' : '>'} 0 AS INTEGER))`;

/** The units from the origin to the boundary. */
function boundary(name: string, unit: Unit, direction: Direction): string {
  const { span, length } = distance('$2', '$0', unit);
  const units = using('s', span, quotient('s', String(length), direction));
  const failure = `error('The period of ${name} must be positive, not ' || $1)`;
  return using(
    'u',
    units,
    `CASE WHEN $1 < 1 AND u IS NOT NULL THEN ${failure} ELSE ${quotient('u', '$1', direction)} * $1 END`,
  );
}

/** Buckets of one fixed length are what most queries group by, and after their origin one remainder finds them. */
function withQuickFloor(general: string, unit: Unit, { type, args }: Spelling): string {
  const length = 'microseconds' in unit ? unit.microseconds * Number(constantOf(args[1])) : NaN;
  if (!Number.isSafeInteger(length) || length < 1) return general;
  const start = cast(`make_timestamp(epoch_us($0) - (epoch_us($0) - epoch_us($2)) % ${length})`, type);
  return `CASE WHEN $0 >= $2 AND $2 >= ${FIRST_MARCH} THEN ${start} ELSE ${general} END`;
}

function bindBoundary(args: readonly Expr[], unit: Unit, { self, call }: Binding): Expr {
  const [value, second, third] = [nth(args, 0), args[1], args[2]];
  const secondIsOrigin = second && !third && (isDateLike(second.type) || isText(second.type));
  const period = secondIsOrigin || !second ? literal(BIGINT, '1') : castTo(second, BIGINT);
  const origin = (secondIsOrigin ? second : third) ?? DEFAULT_ORIGIN;
  const staysDate = value.type.kind === 'date' && momentTypeOf(origin).kind === 'date';
  const [moment, start] = [call('timestamp', value), call('timestamp', origin)];
  const scale = Math.max(fractionDigits(moment.type), fractionDigits(start.type));
  const type = staysDate ? shiftedType(DATE, unit) : datetime(scale);
  return self([castTo(staysDate ? value : moment, type), period, castTo(start, type)], type);
}

function rounding(period: keyof typeof UNITS, direction: Direction): ScalarFunction {
  const [name, unit] = [`${period}_${direction}`, UNITS[period]];
  return scalar(
    `${name}(any, [any], [any]) -> moment`,
    `\`${name}(x, [n], [origin])\` rounds ${direction === 'floor' ? 'down' : 'up'} to a multiple of n ${period}s from the origin, or from 0001-01-01`,
    (call) => {
      const general = using('n', boundary(name, unit, direction), shifted('$2', 'n', unit, call.type));
      return direction === 'floor' ? withQuickFloor(general, unit, call) : general;
    },
    { bind: (args, binding) => bindBoundary(args, unit, binding) },
  );
}

function byInterval(direction: Direction): ScalarFunction {
  const name = `date_${direction}`;
  const summary = `\`${name}(x, INTERVAL n unit)\`, as \`day_${direction}\` and its like; a plain number is days`;
  return rewrite(`${name}(any, any, [text]) -> moment`, summary, (args, { call }) => {
    const period = args[2] ? requireChoice(args[2], `unit of ${name}`, PERIODS) : 'day';
    return call(`${period}_${direction}`, nth(args, 0), castTo(nth(args, 1), BIGINT));
  });
}

export const DATE_ROUNDING = [
  scalar(
    'date_trunc(any, any) -> moment',
    'The start of the year, quarter, month, week, day, hour, minute or second; the unit may come first or last',
    ({ type, args }) => withinCalendar(constantOf(args[1]) === 'week' ? mondayOf('$0') : 'date_trunc($1, $0)', type),
    {
      bind(args, { self, session }) {
        const unitFirst = isDateLike(nth(args, 1).type) || isPeriod(nth(args, 0));
        const [value, unit] = [nth(args, unitFirst ? 1 : 0), nth(args, unitFirst ? 0 : 1)];
        const type = momentTypeOf(value);
        if (unit.kind === 'literal' && unit.value === null) return literal(type, null);
        const period = literal({ kind: 'string' }, requireChoice(unit, 'unit of date_trunc', PERIODS));
        return self([castTo(value, type, session.timeZone), period], type);
      },
    },
  ),
  scalar(
    'to_monday(date) -> date',
    'The Monday of the week; as in Doris, 1970-01-01 for the first four days of 1970',
    `CASE WHEN $0 BETWEEN DATE '1970-01-01' AND DATE '1970-01-04' THEN DATE '1970-01-01' ELSE ${withinCalendar(mondayOf('$0'), DATE)} END`,
  ),
  scalar('last_day(moment) -> date', 'The last day of the month', offFirstLeapDay('last_day($0)')),
  ...DIRECTIONS.map(byInterval),
  ...Object.values(PERIODS).flatMap((period) => DIRECTIONS.map((direction) => rounding(period, direction))),
];
