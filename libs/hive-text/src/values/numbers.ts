import { decimalWidth } from '@thetis/formats';
import { type DecimalType, fitsInteger, INTEGER_BITS, type IntegerType } from '@thetis/types';
import type { Leaf } from '../columns/leaf';
import { EXACT_DIGITS, type Parse, plain, POWERS, scanPlain, scientificOf, trimmed, unscaled } from './digits';

const ANY_BIGINT = { precision: 19, scale: 0 };
const MOST_DECIMAL_EXPONENT = 99;

/** A fraction is cut off. Only JSON has exponents. */
export function integerParser(type: IntegerType, hasExponents: boolean): Parse {
  const bound = 2 ** (INTEGER_BITS[type.kind] - 1);
  const isLong = type.kind === 'bigint';
  return (bytes, start, end, leaf) => {
    if (scanPlain(bytes, start, end)) {
      const value = plain.sign * Math.trunc(plain.digits / (POWERS[plain.scale] as number));
      if (value < -bound || value >= bound) return false;
      if (isLong) leaf.int64(value);
      else leaf.int32(value);
      return true;
    }
    const text = bytes.toString('latin1', start, end);
    const number = hasExponents || !/e/i.test(text) ? scientificOf(text) : undefined;
    const value = number && unscaled(number, ANY_BIGINT, 'down');
    if (value === undefined || !fitsInteger(value, type)) return false;
    if (isLong) leaf.bigint64(value);
    else leaf.int32(Number(value));
    return true;
  };
}

/** More digits after the point are rounded half up. */
export function decimalParser(type: DecimalType): Parse {
  const { precision, scale } = type;
  const width = decimalWidth(precision);
  const add = (leaf: Leaf, value: number | bigint): void => {
    if (width === 16) leaf.int128(value);
    else if (width === 4) leaf.int32(Number(value));
    else if (typeof value === 'number') leaf.int64(value);
    else leaf.bigint64(value);
  };
  const mostPlainDigits = Math.min(precision, EXACT_DIGITS);
  return (bytes, start, end, leaf) => {
    if (scanPlain(bytes, start, end) && plain.scale <= scale && plain.count - plain.scale + scale <= mostPlainDigits) {
      add(leaf, plain.sign * plain.digits * (POWERS[scale - plain.scale] as number));
      return true;
    }
    const number = scientificOf(trimmed(bytes, start, end));
    if (!number || Math.abs(number.stated) > MOST_DECIMAL_EXPONENT) return false;
    const value = unscaled(number, type, 'half-up');
    if (value !== undefined) add(leaf, value);
    return value !== undefined;
  };
}

function hexadecimalOf(text: string): number | undefined {
  const [, sign, whole = '', fraction = '', power] =
    /^([+-]?)0x([\da-f]{0,99})(?:\.([\da-f]{0,99}))?p([+-]?\d+)$/i.exec(text) ?? [];
  if (whole === '' && fraction === '') return undefined;
  const digits = Number(`0x${whole}${fraction}`);
  const exponent = Number(power) - 4 * fraction.length;
  // In two steps, as the power alone may be out of range.
  const size = digits === 0 ? 0 : digits * 2 ** Math.ceil(exponent / 2) * 2 ** Math.floor(exponent / 2);
  return sign === '-' ? -size : size;
}

/** As Java's `Double.parseDouble`, which takes the suffixes of its literals. */
function doubleOf(text: string): number | undefined {
  if (/^[+-]?(NaN|Infinity)$/.test(text)) return Number(text);
  const bare = text.replace(/[df]$/i, '');
  return scientificOf(bare) ? Number(bare) : hexadecimalOf(bare);
}

export const parseDouble: Parse = (bytes, start, end, leaf) => {
  const value = scanPlain(bytes, start, end)
    ? (plain.sign * plain.digits) / (POWERS[plain.scale] as number)
    : doubleOf(trimmed(bytes, start, end));
  if (value !== undefined) leaf.double(value);
  return value !== undefined;
};

/** Halfway between two floats, a double has lost which of them its text is nearer to. */
function isHalfway(value: number): boolean {
  const other = 2 * value - Math.fround(value);
  return other !== value && Number.isFinite(other) && Math.fround(other) === other;
}

/** Enough to hold exactly what lies halfway between any two floats. */
const FLOAT_SCALE = 150;

function nearestFloat(halfway: number, text: string): number {
  const number = scientificOf(text.replace(/[df]$/i, ''));
  const written = number && unscaled(number, { precision: 2 * FLOAT_SCALE, scale: FLOAT_SCALE }, 'down');
  const middle = BigInt(halfway * 2 ** FLOAT_SCALE) * 5n ** BigInt(FLOAT_SCALE);
  if (written === undefined || written === middle) return halfway;
  const gap = Math.abs(halfway - Math.fround(halfway));
  return written > middle ? halfway + gap : halfway - gap;
}

export const parseFloat: Parse = (bytes, start, end, leaf) => {
  const value = scanPlain(bytes, start, end)
    ? (plain.sign * plain.digits) / (POWERS[plain.scale] as number)
    : doubleOf(trimmed(bytes, start, end));
  if (value === undefined) return false;
  leaf.float(isHalfway(value) ? nearestFloat(value, trimmed(bytes, start, end)) : value);
  return true;
};
