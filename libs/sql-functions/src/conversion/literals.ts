import { ThetisError } from '@thetis/errors';
import { type Literal, literal } from '@thetis/query-tree';
import {
  BIGINT,
  decimal,
  DOUBLE,
  fitsInteger,
  floatingText,
  INT,
  LARGEINT,
  MAX_DECIMAL_PRECISION,
  MAX_VARCHAR_LENGTH,
  SMALLINT,
  STRING,
  TINYINT,
  varchar,
} from '@thetis/types';
import { exactText, parseExact, precisionOf } from './exact-number';

export const INTEGER_TYPES = [TINYINT, SMALLINT, INT, BIGINT, LARGEINT];

/** The smallest integer type, else a decimal with the digits written, else a double. An exponent is no exception. */
export function numberLiteral(text: string): Literal {
  const number = parseExact(text);
  if (number) {
    const integer = /[.e]/i.test(text) ? undefined : INTEGER_TYPES.find((type) => fitsInteger(number.digits, type));
    if (integer) return literal(integer, exactText(number));
    const precision = precisionOf(number);
    if (precision <= MAX_DECIMAL_PRECISION) return literal(decimal(precision, number.scale), exactText(number));
  }
  if (Number.isFinite(Number(text))) return literal(DOUBLE, floatingText(text, DOUBLE));
  throw new ThetisError('out-of-range', `The number ${text.slice(0, 50)} is too large for a double`);
}

export function stringLiteral(text: string): Literal {
  const bytes = Buffer.byteLength(text);
  return literal(bytes > MAX_VARCHAR_LENGTH ? STRING : varchar(Math.max(bytes, 1)), text);
}
