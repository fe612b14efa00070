import { ThetisError } from '@thetis/errors';
import { type Expr, literal } from '@thetis/query-tree';
import {
  BIGINT,
  type DataType,
  DATE,
  datetime,
  decimal,
  isInteger,
  MAX_TIME_SCALE,
  STRING,
  time,
  varchar,
} from '@thetis/types';
import { nth, requireConstant } from '../../arguments';
import { castTo } from '../../conversion/cast-to';
import { fractionDigits } from '../../conversion/common-type';
import { momentText } from '../../conversion/moment';
import { type Binding, rewrite, type ScalarFunction, scalar, type Spelling } from '../../definition';
import { LAST_MOMENT, MICROSECONDS, tick, withinCalendar } from '../../sql/calendar';
import { scaled } from '../../sql/decimal';
import { cast, using } from '../../sql/fragments';
import { canonicalZone, fromUtc, offsetAt, toUtc, zoneLiteral } from '../../sql/zone';

/** The digits of the seconds from 1970 to the year 9999. */
const EPOCH_DIGITS = 12;

/** The start of the statement, so that every row and every engine sees one value. */
function clockText(now: number, zone: string, type: DataType): string {
  const milliseconds = Math.floor(now / MICROSECONDS.second) * 1000;
  const fraction = String(now % MICROSECONDS.second)
    .padStart(MAX_TIME_SCALE, '0')
    .slice(0, fractionDigits(type));
  return momentText({ milliseconds: milliseconds + offsetAt(zone, milliseconds) * 1000, fraction }, type) ?? '';
}

function scaleOf(args: readonly Expr[], name: string): number {
  const scale = args[0] ? Number(requireConstant(args[0], `precision of ${name}`) ?? NaN) : 0;
  if (scale >= 0 && scale <= MAX_TIME_SCALE) return scale;
  throw new ThetisError('invalid-argument', `The precision of ${name} must be from 0 to ${MAX_TIME_SCALE}`);
}

function clocks(
  names: { date: string; datetime: string; time: string },
  where: string,
  zone?: string,
): ScalarFunction[] {
  const read = ({ session }: Binding, type: DataType): string => clockText(session.now, zone ?? session.timeZone, type);
  return [
    rewrite(
      `${names.datetime}([int]) -> datetime`,
      `The start of the statement ${where}, with some digits after the second`,
      (args, binding) => {
        const type = datetime(scaleOf(args, binding.name));
        return literal(type, read(binding, type));
      },
    ),
    rewrite(`${names.date}() -> date`, `Today ${where}`, (_, binding) => literal(DATE, read(binding, DATE))),
    rewrite(`${names.time}([int]) -> time`, `The time of day ${where}`, (args, binding) => {
      const scale = scaleOf(args, binding.name);
      return literal(time(scale), read(binding, datetime(scale)).replace(/^.* /, ''));
    }),
  ];
}

function sinceEpoch({ args }: Spelling): string {
  return using('w', '$0', `epoch_us(${toUtc('w', '$1', nth(args, 1))})`);
}

function unixTimestamp(call: Spelling): string {
  const { type } = call;
  const ticks = using('v', sinceEpoch(call), `CASE WHEN v < 0 THEN 0 ELSE v // ${tick(fractionDigits(type))} END`);
  return type.kind === 'decimal' ? cast(scaled(ticks, type), type) : ticks;
}

function fromEpoch(unit: 'second' | 'millisecond' | 'microsecond'): ScalarFunction {
  const size = MICROSECONDS[unit];
  const template = ({ args }: Spelling): string => {
    const utc = `CASE WHEN $0 BETWEEN 0 AND ${(10n ** BigInt(EPOCH_DIGITS) * 1_000_000n) / BigInt(size)} THEN make_timestamp($0 * ${size}) END`;
    return using('v', fromUtc(utc, '$1', nth(args, 1)), `CASE WHEN v <= ${LAST_MOMENT} THEN v END`);
  };
  return scalar(`from_${unit}(bigint) -> datetime`, `The moment some ${unit}s after 1970; NULL if negative`, template, {
    bind: (args, { self, session }) =>
      self([...args, zoneLiteral(session.timeZone)], datetime(MAX_TIME_SCALE - Math.log10(size))),
  });
}

function convertZone({ type, args }: Spelling): string {
  const [from, to] = [nth(args, 1), nth(args, 2)];
  const source = from.kind === 'literal' ? '$1' : `c['source']`;
  const target = to.kind === 'literal' ? '$2' : `c['target']`;
  const shifted = using('u', toUtc(`c['moment']`, source, from), fromUtc('u', target, to));
  const inputs = 'struct_pack(moment := $0, source := $1, target := $2)';
  return using('v', using('c', inputs, shifted), withinCalendar('v', type));
}

export const TIME_ZONES = [
  ...clocks(
    {
      datetime: 'now|current_timestamp|localtime|localtimestamp',
      date: 'curdate|current_date',
      time: 'curtime|current_time',
    },
    "in the session's zone",
  ),
  ...clocks({ datetime: 'utc_timestamp', date: 'utc_date', time: 'utc_time' }, 'in UTC', 'UTC'),
  scalar(
    'unix_timestamp([any], [text]) -> bigint or decimal',
    'The seconds from 1970 to now, to a moment, or to a text with a format; 0 before 1970',
    unixTimestamp,
    {
      bind(args, { self, call, session }) {
        if (args.length === 0) return literal(BIGINT, String(Math.floor(session.now / MICROSECONDS.second)));
        const moment = call('timestamp', args.length === 2 ? call('str_to_date', ...args) : nth(args, 0));
        const scale = fractionDigits(moment.type);
        return self(
          [moment, zoneLiteral(session.timeZone)],
          scale === 0 ? BIGINT : decimal(EPOCH_DIGITS + scale, scale),
        );
      },
    },
  ),
  rewrite(
    'from_unixtime(number, [text]) -> text',
    'Writes the moment some seconds after 1970, as `date_format` does',
    (args, { call }) => {
      const seconds = nth(args, 0);
      const format = args[1] ?? literal(varchar(), `%Y-%m-%d %H:%i:%s${isInteger(seconds.type) ? '' : '.%f'}`);
      if (isInteger(seconds.type)) return call('date_format', call('from_second', seconds), format);
      const exact = castTo(seconds, decimal(EPOCH_DIGITS + MAX_TIME_SCALE, MAX_TIME_SCALE));
      const microseconds = call('multiply', exact, literal(BIGINT, String(MICROSECONDS.second)));
      return call('date_format', call('from_microsecond', microseconds), format);
    },
  ),
  fromEpoch('second'),
  fromEpoch('millisecond'),
  fromEpoch('microsecond'),
  scalar(
    'convert_tz(datetime, text, text) -> same',
    'A moment of one zone on the clock of another; zones are names or offsets such as `+08:00`',
    convertZone,
    {
      bind(args, { self }) {
        const zones = args
          .slice(1)
          .map((zone) => (zone.kind === 'literal' ? literal(STRING, canonicalZone(zone.value ?? '') ?? null) : zone));
        const isUnknown = zones.some((zone) => zone.kind === 'literal' && zone.value === null);
        return isUnknown ? literal(nth(args, 0).type, null) : self([nth(args, 0), ...zones]);
      },
    },
  ),
];
