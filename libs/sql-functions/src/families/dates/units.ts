import { type DataType, datetime, MAX_TIME_SCALE } from '@thetis/types';
import { fractionDigits } from '../../conversion/common-type';
import {
  FIRST_MARCH,
  LAST_MOMENT,
  MICROSECONDS,
  microsecondsOf,
  momentAt,
  offFirstLeapDay,
  timeOfDay,
  withinCalendar,
} from '../../sql/calendar';
import { cast, using } from '../../sql/fragments';

export type Unit = { readonly months: number } | { readonly microseconds: number };

export const UNITS = {
  year: { months: 12 },
  quarter: { months: 3 },
  month: { months: 1 },
  week: { microseconds: MICROSECONDS.week },
  day: { microseconds: MICROSECONDS.day },
  hour: { microseconds: MICROSECONDS.hour },
  minute: { microseconds: MICROSECONDS.minute },
  second: { microseconds: MICROSECONDS.second },
  millisecond: { microseconds: MICROSECONDS.millisecond },
  microsecond: { microseconds: MICROSECONDS.microsecond },
} as const satisfies Record<string, Unit>;

/** The units that a moment can be rounded to, each under its own name. */
export const PERIODS = Object.fromEntries(
  (['year', 'quarter', 'month', 'week', 'day', 'hour', 'minute', 'second'] as const).map((name) => [name, name]),
);

/** A date stays one when whole days are added. */
export function shiftedType(type: DataType, unit: Unit): DataType {
  if ('months' in unit || unit.microseconds >= MICROSECONDS.day) return type;
  return datetime(unit.microseconds < MICROSECONDS.second ? MAX_TIME_SCALE : fractionDigits(type));
}

/** A moment of the type `type`, some units later. A day that its month lacks becomes the last. */
export function shifted(moment: string, count: string, unit: Unit, type: DataType): string {
  const isDate = type.kind === 'date';
  // Few dates come near either end of the calendar, and the others take the engine's own addition.
  const guarded = (usual: string, rare: string): string => {
    const range = `${FIRST_MARCH} AND ${isDate ? `DATE '9999-12-31'` : LAST_MOMENT}`;
    const checked = cast(using('v', rare, withinCalendar('v', type)), type);
    return `CASE WHEN ${moment} >= ${FIRST_MARCH} AND ${usual} BETWEEN ${range} THEN ${usual} ELSE ${checked} END`;
  };
  if ('months' in unit) {
    const sum = cast(`${moment} + to_months(CAST(${count} * ${unit.months} AS INTEGER))`, type);
    return guarded(sum, using('v', sum, offFirstLeapDay('v')));
  }
  const span = `${count} * ${unit.microseconds}`;
  const step = isDate
    ? `CAST(${count} * ${unit.microseconds / MICROSECONDS.day} AS INTEGER)`
    : `to_microseconds(${span})`;
  return guarded(`${moment} + ${step}`, using('v', `${microsecondsOf(moment)} + ${span}`, momentAt('v')));
}

/** Were every month this long, a plain division would count whole months. DuckDB counts January 31 to February 29. */
const EVEN_MONTH = 32 * MICROSECONDS.day;

export const monthNumber = (moment: string): string => `(year(${moment}) * 12 + month(${moment}))`;

const onEvenMonths = (moment: string): string =>
  `(${monthNumber(moment)} * ${EVEN_MONTH} + day(${moment}) * ${MICROSECONDS.day} + ${timeOfDay(moment)})`;

/** The distance from one moment to another, on a scale where the unit always has one length. */
export function distance(from: string, to: string, unit: Unit): { span: string; length: number } {
  const [place, length] =
    'months' in unit ? [onEvenMonths, EVEN_MONTH * unit.months] : [microsecondsOf, unit.microseconds];
  return { span: `(${place(to)} - ${place(from)})`, length };
}
