import { using } from './fragments';

const NOT_TEXT = `error('These bytes are not UTF-8, and cannot be used as text; apply hex or to_base64 first')`;

/** Fails on bytes that are not UTF-8. */
export const textOfBytes = (sql: string): string =>
  using('octets', sql, `CASE WHEN octets IS NOT NULL THEN coalesce(TRY(decode(octets)), ${NOT_TEXT}) END`);

/** NULL for bytes that are not UTF-8. */
export const textOrNull = (sql: string): string => using('octets', sql, 'TRY(decode(octets))');

/** The signed integer that 32 hexadecimal digits spell. DuckDB reads only 16 at a time. */
export function largeintOfHex(sql: string): string {
  const half = (start: number): string => `CAST(CAST('0x' || substring(digits, ${start}, 16) AS UBIGINT) AS HUGEINT)`;
  // The high half is added in two parts, as DuckDB's multiplication does not reach the least HUGEINT.
  const part = `(xor(${half(1)}, ${2n ** 63n}) - ${2n ** 63n}) * ${2n ** 63n}`;
  return using('digits', sql, `${part} + ${half(17)} + ${part}`);
}
