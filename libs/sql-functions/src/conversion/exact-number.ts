import { DECIMAL_FORM } from './text-forms';

/** `digits` / 10 ^ `scale`. The scale is never negative. */
export interface ExactNumber {
  readonly digits: bigint;
  readonly scale: number;
}

const FORM = new RegExp(DECIMAL_FORM);
/** Beyond any double, and a bound on the work that a literal can ask for. */
const LONGEST = 1100;

export function parseExact(text: string): ExactNumber | undefined {
  const [mantissa = '', exponent = '0'] = FORM.exec(text)?.[1]?.split(/e/i) ?? [];
  if (mantissa === '' || mantissa.length > LONGEST || Math.abs(Number(exponent)) > LONGEST) return undefined;
  const digits = BigInt(mantissa.replace('.', ''));
  const scale = (mantissa.split('.')[1]?.length ?? 0) - Number(exponent);
  return scale < 0 ? { digits: digits * 10n ** BigInt(-scale), scale: 0 } : { digits, scale };
}

export const wholePart = ({ digits, scale }: ExactNumber): bigint => digits / 10n ** BigInt(scale);

/** Halves round away from zero. */
export function roundToScale(number: ExactNumber, scale: number): ExactNumber {
  if (scale >= number.scale) return { digits: number.digits * 10n ** BigInt(scale - number.scale), scale };
  const step = 10n ** BigInt(number.scale - scale);
  return { digits: (number.digits + (number.digits < 0n ? -step : step) / 2n) / step, scale };
}

export function sameNumber(a: ExactNumber, b: ExactNumber): boolean {
  const scale = Math.max(a.scale, b.scale);
  return roundToScale(a, scale).digits === roundToScale(b, scale).digits;
}

const magnitude = (digits: bigint): string => String(digits < 0n ? -digits : digits);

export const precisionOf = ({ digits, scale }: ExactNumber): number => Math.max(magnitude(digits).length, scale);

export function exactText({ digits, scale }: ExactNumber): string {
  if (scale === 0) return String(digits);
  const text = magnitude(digits).padStart(scale + 1, '0');
  return `${digits < 0n ? '-' : ''}${text.slice(0, -scale)}.${text.slice(-scale)}`;
}
