import type { Expr } from '@thetis/query-tree';
import {
  BIGINT,
  type DataType,
  decimal,
  type DecimalType,
  DOUBLE,
  INT,
  type IntegerKind,
  type IntegerType,
  isFloating,
  isInteger,
  LARGEINT,
  MAX_DECIMAL_PRECISION,
  SMALLINT,
} from '@thetis/types';
import { constantOf, nth } from '../../arguments';
import { castTo } from '../../conversion/cast-to';
import { asDecimal, OVERFLOW_SCALE, wholeDigits, widerInteger } from '../../conversion/common-type';
import { type ScalarFunction, scalar, type Spelling, type Template } from '../../definition';
import { NARROW_PRECISION, scaled, unscaled, widestDecimal } from '../../sql/decimal';
import { cast } from '../../sql/fragments';
import { wideProduct, wideQuotient } from '../../sql/wide-arithmetic';
import { ON_INTEGERS } from './bits';

type Bind = NonNullable<ScalarFunction['bind']>;
type DecimalRule = (a: DecimalType, b: DecimalType) => DecimalType;

/** The digits that a quotient gains after the point: Doris's `div_precision_increment`. */
const QUOTIENT_DIGITS = 4;

const PROMOTED: Readonly<Record<IntegerKind, IntegerType>> = {
  tinyint: SMALLINT,
  smallint: INT,
  int: BIGINT,
  bigint: BIGINT,
  largeint: LARGEINT,
};

export const promoted = (type: IntegerType): IntegerType => PROMOTED[type.kind];

const alignedType =
  (carry: number): DecimalRule =>
  (a, b) => {
    const whole = Math.max(wholeDigits(a), wholeDigits(b));
    const scale = Math.min(Math.max(a.scale, b.scale), MAX_DECIMAL_PRECISION - whole);
    return decimal(Math.min(whole + scale + carry, MAX_DECIMAL_PRECISION), scale);
  };

/** Past 38 digits the fraction gives way, down to `OVERFLOW_SCALE`. */
function fitted(precision: number, scale: number): DecimalType {
  if (precision <= MAX_DECIMAL_PRECISION) return decimal(precision, scale);
  return widestDecimal(Math.min(scale, Math.max(MAX_DECIMAL_PRECISION - (precision - scale), OVERFLOW_SCALE)));
}

const productType: DecimalRule = (a, b) => fitted(a.precision + b.precision, a.scale + b.scale);

const quotientType: DecimalRule = (a, b) => {
  const { precision, scale } = fitted(a.precision + b.scale + QUOTIENT_DIGITS, a.scale);
  return decimal(precision, scale + QUOTIENT_DIGITS);
};

/** Decimal operands keep their own types, so that the template can choose how wide to compute. */
function operator(ofIntegers: (wider: IntegerType) => DataType, ofDecimals: DecimalRule): { bind: Bind } {
  return {
    bind(args, { self }) {
      const [a, b] = [nth(args, 0).type, nth(args, 1).type];
      const uniform = (type: DataType): Expr =>
        self(
          args.map((arg) => castTo(arg, type)),
          type,
        );
      if (isFloating(a) || isFloating(b)) return uniform(DOUBLE);
      if (isInteger(a) && isInteger(b)) return uniform(ofIntegers(widerInteger(a, b)));
      return self(
        args.map((arg) => castTo(arg, asDecimal(arg.type))),
        ofDecimals(asDecimal(a), asDecimal(b)),
      );
    },
  };
}

const decimalsOf = (args: readonly Expr[]): [DecimalType, DecimalType] => [
  asDecimal(nth(args, 0).type),
  asDecimal(nth(args, 1).type),
];

function aligned(symbol: string): Template {
  return ({ type, args, narrow }) => {
    const [a, b] = decimalsOf(args);
    const isPlain =
      type.kind !== 'decimal' ||
      type.precision <= NARROW_PRECISION ||
      (narrow && a.scale === b.scale && a.scale === type.scale);
    return isPlain ? `$0 ${symbol} $1` : `${cast('$0', type)} ${symbol} ${cast('$1', type)}`;
  };
}

function multiply({ type, args, narrow }: Spelling): string {
  if (type.kind !== 'decimal' || type.precision <= NARROW_PRECISION) return '$0 * $1';
  const [a, b] = decimalsOf(args);
  if (narrow && a.scale + b.scale === type.scale) return '$0 * $1';
  const plain = cast(`${cast('$0', widestDecimal(a.scale))} * $1`, type);
  const dropped = a.scale + b.scale - type.scale;
  if (dropped === 0) return plain;
  const wide = cast(scaled(wideProduct(unscaled('$0', a), unscaled('$1', b), dropped), type), type);
  if (a.scale + b.scale > MAX_DECIMAL_PRECISION) return wide;
  return `CASE WHEN ${isTooLong(`${cast('$0', DOUBLE)} * ${cast('$1', DOUBLE)}`, a.scale + b.scale)} THEN ${wide} ELSE ${plain} END`;
}

/** Whether a double comes near to 38 digits when it is written with `scale` places. */
const isTooLong = (double: string, scale: number): string => `abs(${double}) > 9e${MAX_DECIMAL_PRECISION - 1 - scale}`;

/** DuckDB divides by zero into infinity or NaN. */
function unlessZero(sql: string, args: readonly Expr[]): string {
  return Number(constantOf(args[1]) ?? 0) === 0 ? `CASE WHEN $1 <> 0 THEN ${sql} END` : sql;
}

/** Decimals divide as integers, which truncates as Doris does, and gives NULL for zero. */
function divide({ type, args }: Spelling): string {
  if (type.kind !== 'decimal') return unlessZero('$0 / $1', args);
  const [a, b] = decimalsOf(args);
  const scale = type.scale + b.scale;
  const shift = scale - a.scale;
  if (shift < 0)
    return scaled(`${unscaled(cast('$0', widestDecimal(scale)), widestDecimal(scale))} // ${unscaled('$1', b)}`, type);
  const room = type.precision <= NARROW_PRECISION ? BIGINT : LARGEINT;
  const [dividend, divisor] = [unscaled('$0', a), unscaled('$1', b)];
  const plain = `${cast(dividend, room)} * ${cast(`'${10n ** BigInt(shift)}'`, room)} // ${divisor}`;
  if (a.precision + shift <= MAX_DECIMAL_PRECISION) return scaled(plain, type);
  const wide = wideQuotient(dividend, divisor, shift);
  if (shift >= MAX_DECIMAL_PRECISION) return scaled(wide, type);
  return scaled(`CASE WHEN ${isTooLong(cast('$0', DOUBLE), scale)} THEN ${wide} ELSE ${plain} END`, type);
}

const remainder: Template = ({ type, args }) =>
  isFloating(type) ? unlessZero('$0 % $1', args) : `${cast('$0', type)} % ${cast('$1', type)}`;

export const ARITHMETIC = [
  scalar('add(number, number) -> number', '`a + b`', aligned('+'), operator(promoted, alignedType(1))),
  scalar('subtract(number, number) -> number', '`a - b`', aligned('-'), operator(promoted, alignedType(1))),
  scalar('multiply(number, number) -> number', '`a * b`', multiply, operator(promoted, productType)),
  scalar(
    'divide(number, number) -> number',
    '`a / b`; NULL if b is 0',
    divide,
    operator(() => DOUBLE, quotientType),
  ),
  scalar('int_divide(integer, integer) -> integer', '`a DIV b`, toward zero; NULL if b is 0', '$0 // $1', ON_INTEGERS),
  scalar(
    'mod(number, number) -> number',
    '`a % b`, with the sign of a; NULL if b is 0',
    remainder,
    operator((type) => type, alignedType(0)),
  ),
  // Doris subtracts from zero, so no double becomes -0.
  scalar('negative(number) -> number', '`-a`', ({ type }) => (isFloating(type) ? '0 - $0' : '-$0'), {
    bind(args, { self }) {
      const { type } = nth(args, 0);
      const result = isInteger(type) ? promoted(type) : isFloating(type) ? DOUBLE : type;
      return self([castTo(nth(args, 0), result)], result);
    },
  }),
  scalar('positive(number) -> same', '`+a`', '$0'),
];
