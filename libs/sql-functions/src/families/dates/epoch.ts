import { unsupported } from '@thetis/errors';
import { type Expr, literal } from '@thetis/query-tree';
import { BIGINT, datetime, decimal, isInteger, MAX_TIME_SCALE, varchar } from '@thetis/types';
import { constantOf, nth } from '../../arguments';
import { castTo } from '../../conversion/cast-to';
import { fractionDigits } from '../../conversion/common-type';
import { type Binding, rewrite, type ScalarFunction, scalar, type Spelling } from '../../definition';
import { MICROSECONDS, tick, withinCalendar } from '../../sql/calendar';
import { scaled, widestDecimal } from '../../sql/decimal';
import { cast, using } from '../../sql/fragments';
import { fromUtc, toUtc, zoneLiteral } from '../../sql/zone';
import { tokensOf } from './format-tokens';

const EPOCH_UNITS = ['second', 'millisecond', 'microsecond'] as const;

type EpochUnit = (typeof EPOCH_UNITS)[number];

/** The digits of the seconds from 1970 to the year 9999. */
const EPOCH_DIGITS = 12;

const sinceEpoch = ({ args }: Spelling): string => using('w', '$0', `epoch_us(${toUtc('w', '$1', nth(args, 1))})`);

function unixTimestamp(call: Spelling): string {
  const { type } = call;
  const ticks = using('v', sinceEpoch(call), `CASE WHEN v < 0 THEN 0 ELSE v // ${tick(fractionDigits(type))} END`);
  return type.kind === 'decimal' ? cast(scaled(ticks, type), type) : ticks;
}

function bindUnixTimestamp(args: readonly Expr[], { self, call, session }: Binding): Expr {
  if (args.length === 0) return literal(BIGINT, String(Math.floor(session.now / MICROSECONDS.second)));
  const moment =
    args.length === 2 ? castTo(call('str_to_date', ...args), datetime(MAX_TIME_SCALE)) : call('timestamp', ...args);
  const scale = fractionDigits(moment.type);
  return self([moment, zoneLiteral(session.timeZone)], scale === 0 ? BIGINT : decimal(EPOCH_DIGITS + scale, scale));
}

function toEpoch(unit: EpochUnit): ScalarFunction {
  const size = MICROSECONDS[unit];
  return scalar(
    `${unit}_timestamp(datetime) -> bigint`,
    `The whole ${unit}s from 1970 to a moment; negative before 1970`,
    (call) => using('v', sinceEpoch(call), `v // ${size} - CAST(v % ${size} < 0 AS INTEGER)`),
    { bind: (args, { self, session }) => self([...args, zoneLiteral(session.timeZone)]) },
  );
}

function fromEpoch(unit: EpochUnit): ScalarFunction {
  const size = MICROSECONDS[unit];
  const most = (10n ** BigInt(EPOCH_DIGITS) * 1_000_000n) / BigInt(size);
  const failure = `error('The Unix time ' || $0 || ' is out of range: it runs from 0 to the year 9999')`;
  const utc = `CASE WHEN $0 NOT BETWEEN 0 AND ${most} THEN ${failure} ELSE make_timestamp($0 * ${size}) END`;
  return scalar(
    `from_${unit}(bigint) -> datetime`,
    `The moment some ${unit}s after 1970`,
    ({ type, args }) => using('v', fromUtc(utc, '$1', nth(args, 1)), withinCalendar('v', type)),
    {
      bind: (args, { self, session }) =>
        self([...args, zoneLiteral(session.timeZone)], datetime(MAX_TIME_SCALE - Math.log10(size))),
    },
  );
}

function momentOfSeconds(seconds: Expr, call: Binding['call']): Expr {
  if (isInteger(seconds.type)) return call('from_second', seconds);
  const exact = castTo(seconds, widestDecimal(MAX_TIME_SCALE));
  return call('from_microsecond', call('multiply', exact, literal(BIGINT, String(MICROSECONDS.second))));
}

export const EPOCH = [
  scalar(
    'unix_timestamp([any], [text]) -> bigint or decimal',
    'The seconds from 1970 to now, to a moment, or to a text with a format; 0 before 1970',
    unixTimestamp,
    { bind: bindUnixTimestamp },
  ),
  rewrite(
    'from_unixtime(number, [text]) -> text',
    'Writes the moment some seconds after 1970, as `date_format` does',
    (args, { call }) => {
      const seconds = nth(args, 0);
      const format = args[1] ?? literal(varchar(), `%Y-%m-%d %H:%i:%s${isInteger(seconds.type) ? '' : '.%f'}`);
      const isFiner = seconds.type.kind === 'decimal' && seconds.type.scale > MAX_TIME_SCALE;
      if (isFiner && tokensOf(constantOf(format) ?? '').includes('%n')) {
        throw unsupported(`In from_unixtime, %n of a decimal with over ${MAX_TIME_SCALE} places`);
      }
      return call('date_format', momentOfSeconds(seconds, call), format);
    },
  ),
  ...EPOCH_UNITS.map(fromEpoch),
  ...EPOCH_UNITS.map(toEpoch),
  ...['hour', 'minute', 'second', 'microsecond'].map((part) =>
    rewrite(
      `${part}_from_unixtime(number) -> integer`,
      `The ${part} of the moment some seconds after 1970`,
      (args, { call }) => call(part, momentOfSeconds(nth(args, 0), call)),
    ),
  ),
];
