import { DOUBLE, floatingText, INTEGER_BITS, type IntegerKind } from '@thetis/types';

/** Ends a double that is held as a whole number, to keep it a double. Clients read `1` for `1E0`, as from Doris. */
export const DOUBLE_MARK = 'E0';

const INTEGER = /^-?\d+$/;

export const isIntegerText = (text: string): boolean => INTEGER.test(text);

export function doubleText(value: number): string {
  const text = floatingText(value, DOUBLE);
  return isIntegerText(text) ? text + DOUBLE_MARK : text;
}

/** A number that is no integer is a double, unless that would lose a digit. Nothing, if it is beyond a double's range. */
export function normalNumber(text: string): string | undefined {
  const value = Number(text);
  if (!Number.isFinite(value)) return undefined;
  if (isIntegerText(text)) return value === 0 ? '0' : text;
  const shortest = doubleText(value);
  return shortest === text || significantDigits(shortest) === significantDigits(text) ? shortest : text.toLowerCase();
}

/** The digits from the first to the last that is not 0. */
function significantDigits(text: string): string {
  const [mantissa = ''] = text.split(/e/i);
  return /[1-9](?:\d*[1-9])?/.exec(mantissa.replace('.', ''))?.[0] ?? '';
}

/** The narrowest type that holds a number. */
export function numberKind(text: string): IntegerKind | 'double' {
  if (!isIntegerText(text)) return 'double';
  const value = BigInt(text);
  const kinds = Object.keys(INTEGER_BITS) as IntegerKind[];
  return kinds.find((kind) => BigInt.asIntN(INTEGER_BITS[kind], value) === value) ?? 'double';
}
