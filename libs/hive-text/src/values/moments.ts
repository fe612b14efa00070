import { ThetisError } from '@thetis/errors';
import type { Leaf } from '../columns/leaf';
import {
  DAY_SECONDS,
  epochDay,
  inUtc,
  isInCalendar,
  microsOf,
  type Moment,
  momentOfMillis,
  secondOfDay,
} from './calendar';
import { MINUS, type Parse, POINT, POWERS, trimmed, ZERO } from './digits';

/** One way to write a moment. */
export type MomentForm = (text: string) => Moment | undefined;

const COLON = 0x3a;
const SPACE = 0x20;
const DATE_BYTES = 10;
const CLOCK_BYTES = 19;

function numberAt(bytes: Buffer, start: number, count: number): number {
  let value = 0;
  for (let at = start; at < start + count; at++) {
    const digit = (bytes[at] as number) - ZERO;
    if (digit < 0 || digit > 9) return NaN;
    value = value * 10 + digit;
  }
  return value;
}

function usualDay(bytes: Buffer, at: number): number {
  if (bytes[at + 4] !== MINUS || bytes[at + 7] !== MINUS) return NaN;
  return epochDay(numberAt(bytes, at, 4), numberAt(bytes, at + 5, 2), numberAt(bytes, at + 8, 2));
}

function usualSeconds(bytes: Buffer, at: number): number {
  if (bytes[at + 10] !== SPACE || bytes[at + 13] !== COLON || bytes[at + 16] !== COLON) return NaN;
  const time = secondOfDay(numberAt(bytes, at + 11, 2), numberAt(bytes, at + 14, 2), numberAt(bytes, at + 17, 2));
  return usualDay(bytes, at) * DAY_SECONDS + time;
}

function usualMicros(bytes: Buffer, point: number, end: number): number {
  if (point === end) return 0;
  const count = end - point - 1;
  if (bytes[point] !== POINT || count < 1 || count > 9) return NaN;
  return Math.floor((numberAt(bytes, point + 1, count) * (POWERS[9 - count] as number)) / 1000);
}

/** A time after the date is left out. With `takesDays`, a number counts days since 1970. */
export function dateParser(takesDays: boolean): Parse {
  return (bytes, start, end, leaf) => {
    let day = end - start === DATE_BYTES ? usualDay(bytes, start) : NaN;
    if (Number.isNaN(day)) {
      const text = trimmed(bytes, start, end);
      const parts = /^(\d{1,4})-(\d\d?)-(\d\d?)(?!\d)/.exec(text);
      if (parts && text.length >= 8) day = epochDay(Number(parts[1]), Number(parts[2]), Number(parts[3]));
      else if (takesDays && /^-?\d+$/.test(text)) day = Number(text);
      if (!isInCalendar(day)) return false;
    }
    leaf.int32(day);
    return true;
  };
}

function momentOf(parts: RegExpExecArray | null): Moment | undefined {
  if (!parts) return undefined;
  const [, year, month, day, hour = 0, minute = 0, second = 0, fraction, zone] = parts;
  const time = secondOfDay(Number(hour), Number(minute), Number(second));
  const seconds = epochDay(Number(year), Number(month), Number(day)) * DAY_SECONDS + time;
  return { seconds: zone === undefined ? seconds : inUtc(seconds, zone), micros: microsOf(fraction) };
}

const SQL_CLOCK = /^(\d{1,4})-(\d\d?)-(\d\d?) (\d\d?):(\d\d?):(\d\d?)(?:\.(\d{1,9}))?$/;
const ISO_CLOCK = /^(\d{4})-(\d\d)-(\d\d)T(\d\d):(\d\d)(?::(\d\d)(?:\.(\d{0,9}))?)?$/i;
const ZONED = /^(\d{4})-(\d\d?)-(\d\d?)[ T](\d\d?):(\d\d?):(\d\d?)(?:\.(\d{1,9}))? ?([A-Z+-][\w/:+-]*)$/i;

export const clockForm: MomentForm = (text) => momentOf(SQL_CLOCK.exec(text) ?? ISO_CLOCK.exec(text));

export const zonedForm: MomentForm = (text) => momentOf(ZONED.exec(text));

export const millisForm: MomentForm = (text) =>
  /^\d+(\.\d*)?$/.test(text) ? momentOfMillis(Number.parseInt(text)) : undefined;

/** As the OpenX SerDe reads a number: milliseconds if it is whole and has 13 characters, else seconds. */
export const epochForm: MomentForm = (text) => {
  const [, sign = '', whole, fraction] = /^(-?)(\d+)(?:\.(\d*))?$/.exec(text) ?? [];
  if (whole === undefined) return undefined;
  const isMillis = fraction === undefined && text.length >= 13;
  return momentOfMillis(Number(isMillis ? text : sign + whole + (fraction ?? '').slice(0, 3).padEnd(3, '0')));
};

/** Hive would read it in the zone of its session, and what is decoded here serves every session. */
export const refuseUnzoned: MomentForm = (text) => {
  if (!clockForm(text) && !/^\d{4}-\d\d-\d\d$/.test(text)) return undefined;
  throw new ThetisError('invalid-data', `'${text}' is a timestamp with local time zone, and names no zone`);
};

/** The microseconds of 9999 years are more than a double holds. A million is 15,625 × 2⁶. */
function addMoment(leaf: Leaf, seconds: number, micros: number): void {
  const high = Math.floor((seconds * 15_625) / 2 ** 26);
  leaf.int64((seconds * 15_625 - high * 2 ** 26) * 64 + micros, high);
}

/** The first of `forms` that fits decides. Digits beyond `scale` are cut off. */
export function momentParser(forms: readonly MomentForm[], scale: number): Parse {
  const unit = POWERS[6 - scale] as number;
  const triesUsual = forms[0] === clockForm;
  return (bytes, start, end, leaf) => {
    if (triesUsual && end - start >= CLOCK_BYTES) {
      const seconds = usualSeconds(bytes, start);
      const micros = usualMicros(bytes, start + CLOCK_BYTES, end);
      if (!Number.isNaN(seconds + micros)) {
        addMoment(leaf, seconds, micros - (micros % unit));
        return true;
      }
    }
    const text = trimmed(bytes, start, end);
    for (const form of forms) {
      const moment = form(text);
      if (!moment || !isInCalendar(Math.floor(moment.seconds / DAY_SECONDS))) continue;
      addMoment(leaf, moment.seconds, moment.micros - (moment.micros % unit));
      return true;
    }
    return false;
  };
}
