import { ThetisError, unsupported } from '@thetis/errors';
import {
  BIGINT,
  type DataType,
  datetime,
  decimal,
  type DecimalType,
  DOUBLE,
  formatType,
  INTEGER_BITS,
  type IntegerKind,
  type IntegerType,
  isDateLike,
  isFloating,
  isInteger,
  isNumeric,
  isNumericText,
  isSketch,
  isText,
  MAX_DECIMAL_PRECISION,
  NULL_TYPE,
  NUMERIC_TEXT,
  sameType,
  STRING,
  time,
  TINYINT,
  varchar,
} from '@thetis/types';
import { conversionOf } from './conversions';

/** The fraction that a decimal keeps when its digits would pass 38: Doris's `decimal_overflow_scale`. */
export const OVERFLOW_SCALE = 6;

const INTEGER_DIGITS: Readonly<Record<IntegerKind, number>> = {
  tinyint: 3,
  smallint: 5,
  int: 10,
  bigint: 20,
  largeint: 38,
};

/** The decimal that stands for a decimal, an integer or a boolean. */
export function asDecimal(type: DataType): DecimalType {
  return type.kind === 'decimal' ? type : decimal(isInteger(type) ? INTEGER_DIGITS[type.kind] : 1, 0);
}

export const wholeDigits = ({ precision, scale }: DecimalType): number => precision - scale;

export const fractionDigits = (type: DataType): number => ('scale' in type ? type.scale : 0);

export const widerInteger = (a: IntegerType, b: IntegerType): IntegerType =>
  INTEGER_BITS[a.kind] < INTEGER_BITS[b.kind] ? b : a;

/** The type in which a value takes part in arithmetic. */
export function numericType(type: DataType): DataType {
  if (isNumeric(type)) return type;
  if (type.kind === 'null' || type.kind === 'boolean') return TINYINT;
  return isDateLike(type) ? BIGINT : DOUBLE;
}

/** The type of a CASE, of `coalesce` or of a column of a UNION. */
export function commonType(types: readonly DataType[]): DataType {
  const others = types.filter((type) => !isNumericText(type));
  if (
    others.length < types.length &&
    others.every((type) => isNumeric(type) || ['boolean', 'null'].includes(type.kind))
  ) {
    return others.some(isFloating) ? DOUBLE : NUMERIC_TEXT;
  }
  // Text goes first, so that the order of the branches does not matter.
  return types.reduce(commonOfTwo, types.find(isText) ?? NULL_TYPE);
}

function commonOfTwo(a: DataType, b: DataType): DataType {
  if (b.kind === 'null' || sameType(a, b)) return a;
  if (a.kind === 'null') return b;
  for (const type of [a, b]) if (type.kind === 'unsupported') throw unsupported(`The type ${type.name}`);
  const conversion = conversionOf(a, b);
  if (conversion || isSketch(a) || isSketch(b)) {
    const common = isSketch(a) || isSketch(b) ? undefined : conversion?.common(a, b, commonType);
    if (common) return common;
    throw new ThetisError('invalid-argument', `The types ${formatType(a)} and ${formatType(b)} have no common type`);
  }
  if (a.kind === 'string' || b.kind === 'string') return STRING;
  if ('length' in a && 'length' in b) return varchar(Math.max(a.length, b.length));
  const scale = Math.max(fractionDigits(a), fractionDigits(b));
  if (a.kind === 'time' && b.kind === 'time') return time(scale);
  if ([a, b].some((type) => isText(type) || type.kind === 'time')) return varchar();
  if (isDateLike(a) && isDateLike(b)) return datetime(scale);
  return commonNumber(numericType(a), numericType(b));
}

function commonNumber(a: DataType, b: DataType): DataType {
  if (isFloating(a) || isFloating(b)) return DOUBLE;
  if (isInteger(a) && isInteger(b)) return widerInteger(a, b);
  const whole = Math.max(wholeDigits(asDecimal(a)), wholeDigits(asDecimal(b)));
  const wanted = Math.max(fractionDigits(a), fractionDigits(b));
  const scale = Math.min(wanted, Math.max(MAX_DECIMAL_PRECISION - whole, OVERFLOW_SCALE));
  return decimal(Math.min(whole + scale, MAX_DECIMAL_PRECISION), scale);
}
