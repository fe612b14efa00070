import { ThetisError } from '@thetis/errors';
import type { Expr } from '@thetis/query-tree';
import { type DataType, datetime, DOUBLE, isInteger, MAX_TIME_SCALE, time } from '@thetis/types';
import { nth } from '../../arguments';
import { castTo } from '../../conversion/cast-to';
import { isOpenText, isTimeOnly, onlyMoment, onlyTime } from '../../conversion/clock';
import { fractionDigits } from '../../conversion/common-type';
import { type Binding, rewrite, type ScalarFunction, scalar, type Spelling } from '../../definition';
import { LONGEST_SECONDS, MICROSECONDS, timeOfDay } from '../../sql/calendar';
import { distance, shifted, UNITS } from './units';

const LONGEST_SPAN = LONGEST_SECONDS * MICROSECONDS.second;

const clamped = (span: string): string =>
  `CASE WHEN abs(${span}) > ${LONGEST_SPAN} THEN sign(${span}) * ${LONGEST_SPAN} ELSE ${span} END`;

const longestFraction = (args: readonly Expr[]): number => Math.max(...args.map(({ type }) => fractionDigits(type)));

const timeOfSeconds = ({ type }: Expr): DataType => time(isInteger(type) ? 0 : MAX_TIME_SCALE);

function timeDifference({ args }: Spelling): string {
  const span = nth(args, 0).type.kind === 'time' ? '($0 - $1)' : distance('$1', '$0', UNITS.microsecond).span;
  const failure = `error('The result of timediff is out of range: a time is at most 838:59:59')`;
  return `CASE WHEN abs(${span}) > ${LONGEST_SPAN} THEN ${failure} ELSE ${span} END`;
}

function bindTimeDifference(args: readonly Expr[], { self, call, session }: Binding): Expr {
  const between = (ends: Expr[]): Expr => self(ends, time(longestFraction(ends)));
  const ofTimes = (): Expr => between(args.map(onlyTime));
  const ofMoments = (): Expr => between(args.map((arg) => onlyMoment(arg, session.timeZone)));
  const known = args.filter((arg) => !isOpenText(arg) && arg.type.kind !== 'null');
  if (known.length === 0) return call('coalesce', ofTimes(), ofMoments());
  if (known.every(isTimeOnly)) return ofTimes();
  if (!known.some(isTimeOnly)) return ofMoments();
  throw new ThetisError('invalid-argument', 'Function timediff takes two moments or two times, not one of each');
}

function timeShift(name: string, sign: '+' | '-', summary: string): ScalarFunction {
  return scalar(
    `${name}(any, any) -> datetime or time`,
    summary,
    ({ type }) =>
      type.kind === 'time' ? clamped(`($0 ${sign} $1)`) : shifted('$0', `(${sign} $1)`, UNITS.microsecond, type),
    {
      bind(args, { self, call }) {
        const [start, length] = [nth(args, 0), nth(args, 1)];
        const from = isTimeOnly(start) ? onlyTime(start) : call('timestamp', start);
        const span = isOpenText(length) ? castTo(length, time(MAX_TIME_SCALE)) : onlyTime(length);
        const scale = longestFraction([from, span]);
        return self([from, span], from.type.kind === 'time' ? time(scale) : datetime(scale));
      },
    },
  );
}

const MADE_SPAN = `((abs(CAST($0 AS DOUBLE)) * 3600 + $1 * 60) * 1000000 + round($2 * 1000000))`;

export const TIMES = [
  rewrite('time(clock) -> time', 'The time, without the date', (args) =>
    castTo(nth(args, 0), time(fractionDigits(nth(args, 0).type))),
  ),
  scalar(
    'maketime(bigint, bigint, number) -> time',
    'The time of some hours, minutes and seconds, up to 838:59:59; NULL unless the last two are from 0 to below 60',
    `CASE WHEN $1 BETWEEN 0 AND 59 AND $2 >= 0 AND $2 < 60 THEN CASE WHEN $0 < 0 THEN -1 ELSE 1 END * ${clamped(MADE_SPAN)} END`,
    {
      bind: (args, { self }) =>
        self([nth(args, 0), nth(args, 1), castTo(nth(args, 2), DOUBLE)], timeOfSeconds(nth(args, 2))),
    },
  ),
  scalar(
    'time_to_sec(clock) -> int',
    'A time in seconds',
    ({ args }) => `${nth(args, 0).type.kind === 'time' ? '$0' : timeOfDay('$0')} // 1000000`,
  ),
  scalar('sec_to_time(number) -> time', 'Seconds as a time, up to 838:59:59', clamped('($0 * 1000000)'), {
    bind: (args, { self }) => self([castTo(nth(args, 0), DOUBLE)], timeOfSeconds(nth(args, 0))),
  }),
  scalar(
    'timediff(any, any) -> time',
    'The time from the second to the first; both are moments, or both are times',
    timeDifference,
    { bind: bindTimeDifference },
  ),
  timeShift('add_time', '+', 'Adds a time to a moment or to a time'),
  timeShift('sub_time', '-', 'Takes a time from a moment or from a time'),
];
