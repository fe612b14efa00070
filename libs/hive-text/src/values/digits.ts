import type { Leaf } from '../columns/leaf';

/** Adds the value that a text stands for. If it stands for none, it adds nothing and gives false. */
export type Parse = (bytes: Buffer, start: number, end: number, leaf: Leaf) => boolean;

export const ZERO = 0x30;
export const MINUS = 0x2d;
export const POINT = 0x2e;

/** A double holds any number of so many digits. */
export const EXACT_DIGITS = 15;
export const POWERS = Array.from({ length: EXACT_DIGITS + 1 }, (_, power) => Number(`1e${power}`));

/** What `scanPlain` found: the number is `sign` × `digits` ÷ 10 ^ `scale`. It is shared, so no value makes an object. */
export const plain = { sign: 1, digits: 0.5, count: 0, scale: 0 };

/** Whether the text is a number's usual form: perhaps a minus, and at most 15 digits with perhaps a point. */
export function scanPlain(bytes: Buffer, start: number, end: number): boolean {
  const isNegative = bytes[start] === MINUS;
  let digits = 0;
  let count = 0;
  let point = -1;
  for (let at = isNegative ? start + 1 : start; at < end; at++) {
    const digit = (bytes[at] as number) - ZERO;
    if (digit >= 0 && digit <= 9) {
      if (++count > EXACT_DIGITS) return false;
      digits = digits * 10 + digit;
    } else if (bytes[at] === POINT && point < 0) {
      point = count;
    } else {
      return false;
    }
  }
  plain.sign = isNegative ? -1 : 1;
  plain.digits = digits;
  plain.count = count;
  plain.scale = point < 0 ? 0 : count - point;
  return count > 0;
}

/** As Java trims: spaces and control characters. */
export function trimmed(bytes: Buffer, start: number, end: number): string {
  while (start < end && (bytes[start] as number) <= 0x20) start++;
  while (end > start && (bytes[end - 1] as number) <= 0x20) end--;
  return bytes.toString('latin1', start, end);
}

/** A number of any length, as `digits` × 10 ^ `exponent`. The digits start with no zero, so zero has none. */
export interface Scientific {
  readonly isNegative: boolean;
  readonly digits: string;
  readonly exponent: number;
  /** The exponent as it was written. */
  readonly stated: number;
}

export function scientificOf(text: string): Scientific | undefined {
  const [, sign, whole = '', fraction = '', power = '0'] =
    /^([+-]?)(\d*)(?:\.(\d*))?(?:e([+-]?\d+))?$/i.exec(text) ?? [];
  if (whole === '' && fraction === '') return undefined;
  const digits = (whole + fraction).replace(/^0+/, '');
  return { isNegative: sign === '-', digits, exponent: Number(power) - fraction.length, stated: Number(power) };
}

/** The number × 10 ^ `scale` as an integer, unless that has more than `precision` digits. */
export function unscaled(
  { isNegative, digits, exponent }: Scientific,
  { precision, scale }: { readonly precision: number; readonly scale: number },
  rounding: 'half-up' | 'down',
): bigint | undefined {
  const length = digits.length + exponent + scale;
  if (digits === '' || length < 0) return 0n;
  if (length > precision) return undefined;
  const carry = rounding === 'half-up' && digits.charAt(length) >= '5' ? 1n : 0n;
  const value = BigInt(digits.slice(0, length).padEnd(length, '0')) + carry;
  if (value >= 10n ** BigInt(precision)) return undefined;
  return isNegative ? -value : value;
}
