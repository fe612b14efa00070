import { ThetisError } from '@thetis/errors';
import { type Expr, literal } from '@thetis/query-tree';
import { type DataType, DATE, datetime, MAX_TIME_SCALE, STRING, time } from '@thetis/types';
import { constantOf, nth, requireConstant } from '../../arguments';
import { fractionDigits } from '../../conversion/common-type';
import { momentText } from '../../conversion/moment';
import { type Binding, rewrite, type ScalarFunction, scalar, type Spelling } from '../../definition';
import { MICROSECONDS, withinCalendar } from '../../sql/calendar';
import { markers, unlessNull, using } from '../../sql/fragments';
import { canonicalZone, fromUtc, offsetAt, toUtc } from '../../sql/zone';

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

function underKnownName(zone: Expr): Expr {
  const name = constantOf(zone);
  return name === undefined ? zone : literal(STRING, canonicalZone(name) ?? name);
}

function convertZone({ type, args }: Spelling): string {
  const unknown = [1, 2].find((index) => canonicalZone(constantOf(args[index]) ?? 'UTC') === undefined);
  if (unknown !== undefined) return unlessNull(markers(args), `error('Unknown time zone ' || $${unknown})`);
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
    'convert_tz(datetime, text, text) -> same',
    'A moment of one zone on the clock of another; zones are names or offsets such as `+08:00`',
    convertZone,
    {
      bind(args, { self }) {
        return self([nth(args, 0), ...args.slice(1).map(underKnownName)]);
      },
    },
  ),
];
