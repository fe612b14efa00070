import { type Expr, literal } from '@thetis/query-tree';
import { arrayOf, type DataType, INT, isDateLike, isDocument, isNested, isText } from '@thetis/types';
import { constantOf, nth, requireChoice, typesOf } from '../../arguments';
import { castTo } from '../../conversion/cast-to';
import { commonType } from '../../conversion/common-type';
import { stringLiteral } from '../../conversion/literals';
import { itemMembers, itemName } from '../../conversion/nested/members';
import { type Binding, overload, rewrite, scalar } from '../../definition';
import { MICROSECONDS, timeOfDay } from '../../sql/calendar';
import { memberType } from './elements';
import { whenTooLarge, whenTooMany } from './limits';
import { once } from './once';

/** No value takes more in the engine, apart from its text and its members. */
const SLOT_BYTES = 16;

function bytesOf(sql: string, type: DataType): string {
  if (isText(type) || isDocument(type)) return `${SLOT_BYTES} + coalesce(strlen(${sql}), 0)`;
  if (type.kind === 'varbinary') return `${SLOT_BYTES} + coalesce(octet_length(${sql}), 0)`;
  if (!isNested(type)) return `${SLOT_BYTES}`;
  if (type.kind === 'struct') return itemMembers(sql, type, bytesOf).join(' + ');
  const item = itemName(type);
  const each = `list_transform(${sql}, lambda ${item}: ${itemMembers(item, type, bytesOf).join(' + ')})`;
  return `${SLOT_BYTES} + coalesce(list_sum(${each}), 0)`;
}

const repeated = once(
  ({ args }, value, count) => `CASE WHEN ${count} < 0 THEN error('The count of array_repeat must not be negative')
    ${whenTooMany(count, 'array_repeat')} ${whenTooLarge(count, bytesOf(value, nth(args, 0).type), 'array_repeat')}
    ELSE repeat([${value}], coalesce(${count}, 0)) END`,
);

const integers = once(
  (_, start, end, step) => `CASE WHEN ${start} >= 0 AND ${end} >= 0 AND ${step} > 0 THEN
    CASE ${whenTooMany(`(${end} - ${start}) / ${step}`, 'array_range')} ELSE range(${start}, ${end}, ${step}) END END`,
);

function bindIntegers(args: readonly Expr[], { self }: Binding): Expr {
  const bounds = args.length === 1 ? [literal(INT, '0'), ...args] : args.slice(0, 2);
  return self([...bounds, args[2] ?? literal(INT, '1')]);
}

interface Unit {
  readonly interval: (count: string) => string;
  /** The whole units from one moment to a later one. */
  readonly between: (from: string, to: string) => string;
}

const fixedUnit = (microseconds: number): Unit => ({
  interval: (count) => `to_microseconds(${count} * ${microseconds})`,
  between: (from, to) => `((epoch_us(${to}) - epoch_us(${from})) // ${microseconds})`,
});

function calendarUnit(months: number): Unit {
  const intoMonth = (moment: string): string => `day(${moment}) * ${MICROSECONDS.day} + ${timeOfDay(moment)}`;
  return {
    interval: (count) => `to_months(CAST(${count} * ${months} AS INTEGER))`,
    between: (from, to) =>
      `((date_diff('month', ${from}, ${to}) - CAST(${intoMonth(to)} < ${intoMonth(from)} AS INTEGER)) // ${months})`,
  };
}

const UNITS = {
  year: calendarUnit(12),
  quarter: calendarUnit(3),
  month: calendarUnit(1),
  week: fixedUnit(MICROSECONDS.week),
  day: fixedUnit(MICROSECONDS.day),
  hour: fixedUnit(MICROSECONDS.hour),
  minute: fixedUnit(MICROSECONDS.minute),
  second: fixedUnit(MICROSECONDS.second),
};

const unitOf = (arg: Expr): Unit => requireChoice(arg, 'unit of array_range', UNITS);

/** As in Doris, the series ends where less than one whole unit is left. */
const moments = once(({ args }, start, end, step) => {
  const { interval, between } = unitOf(nth(args, 3));
  const units = between(start, end);
  // A step past the end gives the same series as any longer one, which might overflow.
  const series = `range(${start}, ${end}, ${interval(`least(${step}, ${units} + 1)`)})`;
  return `CASE WHEN ${step} > 0 THEN CASE ${whenTooMany(`${units} / ${step}`, 'array_range')} WHEN ${units} <= 0 THEN []
    WHEN ${units} > 0 THEN list_filter(${series}, lambda moment: ${between('moment', end)} > 0) END END`;
});

function bindMoments(args: readonly Expr[], { self }: Binding): Expr {
  const [, , step = literal(INT, '1'), unit = stringLiteral('day')] = args;
  unitOf(unit);
  const bounds = args.slice(0, 2);
  const type = commonType(typesOf(bounds));
  return self([...bounds.map((bound) => castTo(bound, type)), step, unit], arrayOf(type));
}

const isMoment = (arg: Expr): boolean =>
  isDateLike(arg.type) || (isText(arg.type) && !/^\d+$/.test(constantOf(arg) ?? ''));

export const ARRAY_SERIES = [
  scalar('array_repeat(any, bigint) -> array', 'A value, a number of times', repeated, {
    bind: (args, { self }) => self(args, arrayOf(memberType(nth(args, 0).type))),
  }),
  rewrite('array_with_constant(bigint, any) -> array', 'As `array_repeat`, with the count first', (args, { call }) =>
    call('array_repeat', nth(args, 1), nth(args, 0)),
  ),
  scalar(
    'array_range|sequence(int, [int], [int]) -> array<int>',
    'The integers from 0 or a start to just before an end, in steps; NULL if any argument is negative',
    integers,
    { bind: bindIntegers },
  ),
  overload(
    (args) => args.length > 3 || (args.length > 1 && args.slice(0, 2).some(isMoment)),
    scalar(
      'array_range|sequence(datetime, datetime, [int], [text]) -> array<datetime>',
      'The moments from a start that lie a whole unit before an end, in steps of a day or of `INTERVAL n unit`',
      moments,
      { bind: bindMoments },
    ),
  ),
];
