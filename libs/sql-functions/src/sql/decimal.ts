import { BIGINT, decimal, type DecimalType, LARGEINT, MAX_DECIMAL_PRECISION } from '@thetis/types';
import { cast } from './fragments';

/** DuckDB holds a decimal of up to this many digits in 64 bits. */
export const NARROW_PRECISION = 18;

export const widestDecimal = (scale: number): DecimalType => decimal(MAX_DECIMAL_PRECISION, scale);

export const powerOfTen = (exponent: number): string => `1${'0'.repeat(exponent)}`;

/** The digits of a decimal as an integer: 1.25 gives 125. DuckDB divides decimals only as doubles. */
export function unscaled(sql: string, { precision, scale }: DecimalType): string {
  const digits = precision + scale;
  if (digits > MAX_DECIMAL_PRECISION) return cast(`replace(CAST(${sql} AS VARCHAR), '.', '')`, LARGEINT);
  const isNarrow = digits <= NARROW_PRECISION;
  const room = decimal(isNarrow ? NARROW_PRECISION : MAX_DECIMAL_PRECISION, scale);
  const factor = cast(`'${powerOfTen(scale)}'`, decimal(scale + 1, 0));
  return cast(`${cast(sql, room)} * ${factor}`, isNarrow ? BIGINT : LARGEINT);
}

/** The decimal whose digits are an integer's: the reverse of `unscaled`. */
export function scaled(sql: string, { precision, scale }: DecimalType): string {
  const whole = cast(sql, decimal(precision <= NARROW_PRECISION ? NARROW_PRECISION : MAX_DECIMAL_PRECISION, 0));
  if (scale === 0) return whole;
  return `${whole} * ${cast(`'0.${'1'.padStart(scale, '0')}'`, decimal(scale, scale))}`;
}
