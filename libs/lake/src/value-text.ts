import { type DataType, isFloating, isInteger, isText } from '@thetis/types';
import type { Value } from './predicate';

const DAY_MS = 86_400_000;
export const DAY_MICROSECONDS = 86_400_000_000n;

const NUMBER = /^([+-]?)(\d*)(?:\.(\d*))?$/;
const FLOATING = /^[+-]?((\d+\.?\d*|\.\d+)(e[+-]?\d+)?|Infinity)$/i;
const MOMENT = /^(\d{4}-\d\d-\d\d)(?:[ T]([01]\d|2[0-3]):([0-5]\d):([0-5]\d)(?:\.(\d{1,6}))?)?$/;

export function floorDivide(dividend: bigint, divisor: bigint): bigint {
  return dividend / divisor - (dividend % divisor < 0n ? 1n : 0n);
}

function digitsAt(text: string, scale: number): bigint | undefined {
  const [, sign = '', whole = '', fraction = ''] = NUMBER.exec(text) ?? [];
  if (whole + fraction === '' || /[1-9]/.test(fraction.slice(scale))) return undefined;
  return BigInt(`${sign}0${whole}${fraction.slice(0, scale).padEnd(scale, '0')}`);
}

const dateText = (days: number): string => new Date(days * DAY_MS).toISOString().replace(/T.*/, '');

function microsecondsOf(text: string): bigint | undefined {
  const [, date = '', hours = 0, minutes = 0, seconds = 0, fraction = ''] = MOMENT.exec(text) ?? [];
  const days = Date.parse(date) / DAY_MS;
  if (Number.isNaN(days) || dateText(days) !== date) return undefined;
  const clock = (Number(hours) * 60 + Number(minutes)) * 60 + Number(seconds);
  return BigInt(days) * DAY_MICROSECONDS + BigInt(clock * 1e6 + Number(fraction.padEnd(6, '0')));
}

function floatingOf(text: string): number | undefined {
  const usual = text.replace(/inf(inity)?$/i, 'Infinity');
  if (/^nan$/i.test(usual)) return NaN;
  return FLOATING.test(usual) ? Number(usual) : undefined;
}

/** Nothing, if the type has no order here, or the text is not exactly such a value. A float may be NaN. */
export function valueOfText(text: string, type: DataType): Value | undefined {
  if (isText(type)) return Buffer.from(text);
  if (isInteger(type)) return digitsAt(text, 0);
  if (isFloating(type)) {
    const value = floatingOf(text);
    return value !== undefined && type.kind === 'float' ? Math.fround(value) : value;
  }
  switch (type.kind) {
    case 'boolean':
      return /^(0|1|true|false)$/i.test(text) ? BigInt(/^[1t]/i.test(text)) : undefined;
    case 'decimal':
      return digitsAt(text, type.scale);
    case 'datetime':
      return microsecondsOf(text);
    case 'date': {
      const moment = microsecondsOf(text);
      return moment === undefined || moment % DAY_MICROSECONDS ? undefined : moment / DAY_MICROSECONDS;
    }
    default:
      return undefined;
  }
}

/** The reverse, as a literal spells it. A year outside 0 to 9999 has a sign and six digits, which no cast takes. */
export function textOfValue(value: Value, type: DataType): string {
  if (value instanceof Uint8Array) return Buffer.from(value.buffer, value.byteOffset, value.length).toString();
  if (typeof value === 'number') return Object.is(value, -0) ? '-0' : String(value);
  if (type.kind === 'date') return dateText(Number(value));
  if (type.kind === 'datetime') {
    const days = floorDivide(value, DAY_MICROSECONDS);
    const within = Number(value - days * DAY_MICROSECONDS);
    const clock = new Date(Math.floor(within / 1000)).toISOString().slice(11, 19);
    return `${dateText(Number(days))} ${clock}.${String(within % 1e6).padStart(6, '0')}`;
  }
  if (type.kind !== 'decimal' || type.scale === 0) return String(value);
  const digits = String(value < 0n ? -value : value).padStart(type.scale + 1, '0');
  return `${value < 0n ? '-' : ''}${digits.slice(0, -type.scale)}.${digits.slice(-type.scale)}`;
}
