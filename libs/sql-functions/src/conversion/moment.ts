import { type DataType, MAX_TIME_SCALE } from '@thetis/types';
import { CENTURY_PIVOT, MOMENT_FORM, MOMENT_REWRITES } from './text-forms';

export interface Moment {
  /** The whole seconds of the wall clock, as milliseconds since 1970. */
  readonly milliseconds: number;
  /** The digits after the second, as written. */
  readonly fraction: string;
  readonly hasTime: boolean;
  readonly hasZone: boolean;
}

const FORM = new RegExp(MOMENT_FORM, 'u');
const REWRITES = MOMENT_REWRITES.map(([from, to]) => [new RegExp(from, 'u'), to.replaceAll('\\', '$')] as const);

export function parseMoment(text: string): Moment | undefined {
  const match = FORM.exec(REWRITES.reduce((rewritten, [from, to]) => rewritten.replace(from, to), text));
  if (!match) return undefined;
  const [, written = '', month, day, hour, minute = 0, second = 0, fraction = '', zone] = match;
  const century = Number(written) < CENTURY_PIVOT ? 2000 : 1900;
  const year = Number(written) + (written.length === 2 ? century : 0);
  const date = new Date(0);
  date.setUTCFullYear(year, Number(month) - 1, Number(day));
  // To Doris, the year 0 is no leap year.
  if (date.getUTCMonth() !== Number(month) - 1 || date.toISOString().startsWith('0000-02-29')) return undefined;
  date.setUTCHours(Number(hour ?? 0), Number(minute), Number(second));
  return { milliseconds: date.getTime(), fraction, hasTime: hour !== undefined, hasZone: zone !== undefined };
}

/** The digits after the second that hold a moment, as far as any type does. */
export const neededScale = ({ fraction }: Moment): number =>
  fraction.length > MAX_TIME_SCALE ? MAX_TIME_SCALE : fraction.replace(/0+$/, '').length;

/** A date drops the time, and a datetime rounds to its scale. NULL if that carries past the year 9999. */
export function momentText(
  { milliseconds, fraction }: Pick<Moment, 'milliseconds' | 'fraction'>,
  type: DataType,
): string | null {
  if (type.kind !== 'datetime') return new Date(milliseconds).toISOString().slice(0, 10);
  const { scale } = type;
  const ticks = Math.round(Number(fraction.padEnd(scale + 1, '0').slice(0, scale + 1)) / 10);
  const carries = ticks === 10 ** scale;
  const date = new Date(milliseconds + (carries ? 1000 : 0));
  if (date.getUTCFullYear() > 9999) return null;
  const whole = date.toISOString().slice(0, 19).replace('T', ' ');
  return scale === 0 ? whole : `${whole}.${String(carries ? 0 : ticks).padStart(scale, '0')}`;
}
