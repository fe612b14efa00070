import type { FloatingType } from './data-type';

const FLOAT_DIGITS = 9;
const INFINITY = /^([+-]?)inf(inity)?$/i;

/**
 * The text that a client sees for a float or a double: the fewest digits that read back as the same value, with an
 * exponent below 1e-4 and from 1e16 on. `value` may be in any decimal notation.
 */
export function floatingText(value: number | string, type: FloatingType): string {
  const wide = typeof value === 'number' ? value : Number(value.replace(INFINITY, '$1Infinity'));
  const number = type.kind === 'float' ? Math.fround(wide) : wide;
  if (!Number.isFinite(number)) return String(number);
  if (number === 0) return Object.is(number, -0) ? '-0' : '0';

  const shortest = type.kind === 'float' ? shortestFloat(number) : number;
  const [mantissa = '', power] = shortest.toExponential().split('e');
  const exponent = Number(power);
  if (exponent >= -4 && exponent < 16) return String(shortest);
  return `${mantissa}e${exponent < 0 ? '-' : '+'}${String(Math.abs(exponent)).padStart(2, '0')}`;
}

/** The double with the fewest digits that rounds to `float`. */
function shortestFloat(float: number): number {
  for (let digits = 1; digits <= FLOAT_DIGITS; digits++) {
    const candidate = roundToEven(float, digits);
    if (Math.fround(candidate) === float) return candidate;
  }
  return float;
}

/** `toPrecision` rounds a tie away from zero, and the engine to the even digit. */
function roundToEven(value: number, digits: number): number {
  const [, kept = '', exponent = ''] = /^(-?[\d.]*[02468])\.?50*(e.*)$/.exec(value.toExponential(100)) ?? [];
  const isTie = kept.replace(/\D/g, '').length === digits;
  return Number(isTie ? `${kept}${exponent}` : value.toPrecision(digits));
}
