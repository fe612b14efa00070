import { LARGEINT, MAX_DECIMAL_PRECISION } from '@thetis/types';
import { powerOfTen } from './decimal';
import { cast, using } from './fragments';

// Arithmetic on integers of up to 38 digits, where a step on the way needs more. Unsigned, 128 bits hold 3.4e38.

const HALF_DIGITS = MAX_DECIMAL_PRECISION / 2;

const unsigned = (sql: string): string => `CAST(${sql} AS UHUGEINT)`;
const constant = (value: number | string): string => unsigned(`'${value}'`);
const power = (exponent: number): string => constant(powerOfTen(exponent));

function onMagnitudes(left: string, right: string, magnitude: (a: string, b: string) => string): string {
  const size = magnitude(unsigned(`abs(pair['a'])`), unsigned(`abs(pair['b'])`));
  const pair = `{'a': ${cast(left, LARGEINT)}, 'b': ${cast(right, LARGEINT)}}`;
  return using('pair', pair, `${cast(size, LARGEINT)} * sign(pair['a']) * sign(pair['b'])`);
}

/** The product without its last `dropped` digits, rounded. It is multiplied out in halves of 19 digits. */
export function wideProduct(left: string, right: string, dropped: number): string {
  const base = power(HALF_DIGITS);
  const upper = (sql: string): string => `(${sql} // ${base})`;
  const lower = (sql: string): string => `(${sql} % ${base})`;
  return onMagnitudes(left, right, (a, b) => {
    const last = `(${lower(a)} * ${lower(b)})`;
    const middle = `${upper(a)} * ${lower(b)} + ${lower(a)} * ${upper(b)} + ${upper(last)}`;
    const high = `(${upper(a)} * ${upper(b)} + ${upper('middle')})`;
    const low = `${lower('middle')} * ${base} + ${lower(last)}`;
    const rounded = `(${low} + ${constant(`5${'0'.repeat(dropped - 1)}`)}) // ${power(dropped)}`;
    return using('middle', middle, `${high} * ${power(MAX_DECIMAL_PRECISION - dropped)} + ${rounded}`);
  });
}

/** The truncated quotient, with `added` more digits, by long division. NULL for a divisor of zero. */
export function wideQuotient(left: string, right: string, added: number): string {
  const [divisor, rest, three] = [`s['divisor']`, `s['rest']`, constant(3)];
  // Ten times the rest may not fit, so it is taken as 3 * 3 + 1 times, and reduced after each step.
  const thrice = `(${rest} * ${three})`;
  const ninefold = `(${thrice} % ${divisor} * ${three})`;
  const tenfold = `(${ninefold} % ${divisor} + ${rest})`;
  const digit = `${thrice} // ${divisor} * ${three} + ${ninefold} // ${divisor} + ${tenfold} // ${divisor}`;
  const next = `{'digits': s['digits'] * ${power(1)} + ${digit}, 'rest': ${tenfold} % ${divisor}, 'divisor': ${divisor}}`;
  return onMagnitudes(left, right, (a, b) => {
    const start = `{'digits': ${a} // ${b}, 'rest': ${a} % ${b}, 'divisor': ${b}}`;
    return `list_reduce(repeat([${start}], ${added + 1}), lambda s, unused: ${next})['digits']`;
  });
}
