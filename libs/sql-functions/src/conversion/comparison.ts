import { ThetisError } from '@thetis/errors';
import { type Expr, type Literal, literal } from '@thetis/query-tree';
import {
  BIGINT,
  type DataType,
  DATE,
  datetime,
  DOUBLE,
  findType,
  isDateLike,
  isDocument,
  isFloating,
  isInteger,
  isNumeric,
  isNumericText,
  isSketch,
  isText,
  MAX_DECIMAL_PRECISION,
  MAX_TIME_SCALE,
  sameType,
  type SketchType,
  time,
} from '@thetis/types';
import { constantOf, typesOf } from '../arguments';
import { widestDecimal } from '../sql/decimal';
import { castTo, exactLiteral } from './cast-to';
import { asDecimal, commonType, fractionDigits, wholeDigits } from './common-type';
import { CHECKED_CAST } from './conversion-calls';
import { conversionOf } from './conversions';
import { exactText, parseExact } from './exact-number';
import { numberLiteral } from './literals';
import { neededScale, parseMoment } from './moment';
import { keyOfNumber } from './numeric-text';

/** A double tells apart all numbers of this many digits. */
const DOUBLE_DIGITS = 15;

/** The date or datetime type in which an expression is read as a moment. A literal needs only what it spells. */
export function momentTypeOf(expr: Expr): DataType {
  if (isDateLike(expr.type)) return expr.type;
  const text = constantOf(expr);
  const moment = text === undefined ? undefined : parseMoment(text);
  if (moment) return moment.hasTime ? datetime(Math.min(moment.fraction.length, MAX_TIME_SCALE)) : DATE;
  return datetime(isInteger(expr.type) || expr.kind === 'literal' ? 0 : MAX_TIME_SCALE);
}

const COMPARABLE_PART: Readonly<Record<SketchType['kind'], string>> = {
  bitmap: 'apply a function such as bitmap_count or bitmap_to_string',
  hll: 'apply a function such as hll_cardinality',
  quantile_state: 'apply a function such as quantile_percent',
};

/** Refuses a type whose values have neither order nor equality. `where` is the place, such as `GROUP BY`. */
export function requireComparable(type: DataType, where: string): void {
  const culprit = findType(type, isSketch);
  if (!culprit || !isSketch(culprit)) return;
  const advice = COMPARABLE_PART[culprit.kind];
  const message = `A value of the type ${culprit.kind.toUpperCase()} cannot be used in ${where}; ${advice}`;
  throw new ThetisError('invalid-argument', message);
}

/** Also refuses JSON and VARIANT, whose values may be equal but have no order. */
export function requireOrdered(type: DataType, where: string): void {
  requireComparable(type, where);
  const culprit = findType(type, isDocument);
  if (!culprit) return;
  const message = `A value of the type ${culprit.kind.toUpperCase()} cannot be used in ${where}; cast it to a number or to text`;
  throw new ThetisError('invalid-argument', message);
}

/** The type in which values of these types are compared. */
export function comparisonType(all: readonly DataType[]): DataType {
  for (const type of all) requireComparable(type, 'a comparison');
  const types = all.filter(({ kind }) => kind !== 'null');
  if (types.some((type) => conversionOf(type))) return types.reduce(comparedOfTwo);
  const others = types.filter((type) => !isText(type));
  if (others.length === 0) return commonType(types);
  if (types.some(isDateLike)) return types.every(isDateLike) ? commonType(types) : datetime(MAX_TIME_SCALE);
  if (types.some(({ kind }) => kind === 'time')) {
    return types.every(({ kind }) => kind === 'time') ? commonType(types) : time(MAX_TIME_SCALE);
  }
  const common = commonType(others);
  if (isFloating(common)) return others.length === types.length ? common : DOUBLE;
  const scale = others.reduce((most, type) => Math.max(most, fractionDigits(type)), 0);
  if (others.length === types.length) return fractionDigits(common) < scale ? widestDecimal(scale) : common;

  // Text may hold any number. A double has the range for that, but would confuse long identifiers.
  const exact = asDecimal(common);
  if (exact.precision <= DOUBLE_DIGITS) return DOUBLE;
  return widestDecimal(Math.max(scale, MAX_DECIMAL_PRECISION - Math.max(wholeDigits(exact), 20)));
}

function comparedOfTwo(a: DataType, b: DataType): DataType {
  if (sameType(a, b)) return a;
  const conversion = conversionOf(a, b);
  if (!conversion) return comparisonType([a, b]);
  return conversion.compared?.(a, b, comparisonType) ?? commonType([a, b]);
}

/** Gives the operands of `=`, `IN` or `BETWEEN` one type. A column stays bare wherever the literals can meet it. */
export function unifyForComparison(exprs: readonly Expr[], timeZone?: string): Expr[] {
  for (const { type } of exprs) requireComparable(type, 'a comparison');
  if (exprs.some(({ type }) => isNumericText(type)) && exprs.every(hasExactDigits)) return exprs.map(keyOfNumber);
  if (exprs.every(({ type }) => isText(type))) return [...exprs];
  const variables = exprs.filter(({ kind }) => kind !== 'literal');
  const anchors = typesOf(variables.length > 0 ? variables : exprs.filter(({ type }) => !isText(type)));
  const anchor = comparisonType(anchors);
  const met = exprs.map((expr) => (expr.kind === 'literal' ? meet(expr, anchor) : expr));
  const types = typesOf(met);
  // A number that is no date, as in `day > 0`, is compared with the date's digits.
  const byDigits = isDateLike(anchor) && met.some((expr) => expr.kind === 'literal' && isNumeric(expr.type));
  const type = comparisonType(byDigits ? types.map((each) => (isDateLike(each) ? BIGINT : each)) : types);
  return met.map((expr) => convert(expr, type, timeZone));
}

const hasExactDigits = ({ kind, type }: Expr): boolean =>
  isFloating(type) ? kind === 'literal' : isText(type) || isNumeric(type) || ['boolean', 'null'].includes(type.kind);

/** A literal in the type of the other operands, or else in the nearest type that holds it. */
function meet(operand: Literal, anchor: DataType): Literal {
  const { type, value } = operand;
  if (anchor.kind === 'null' || (isText(anchor) && isText(type))) return operand;
  const exact = exactLiteral(operand, anchor);
  if (exact || value === null) return exact ?? operand;
  if (isDateLike(anchor) && !isDateLike(type)) {
    const moment = parseMoment(value);
    if (!moment) return isText(type) ? literal(anchor, null) : operand;
    const text = literal({ kind: 'string' }, value);
    return exactLiteral(text, anchor) ?? exactLiteral(text, datetime(neededScale(moment))) ?? text;
  }
  const isNumber = isText(type) && (isNumeric(anchor) || anchor.kind === 'boolean') && parseExact(value);
  return coarsen(isNumber && Number.isFinite(Number(value)) ? numberLiteral(value.trim()) : operand, anchor);
}

/**
 * No decimal holds both a BIGINT and 1e-30. But a literal with too long a fraction compares with every value of the
 * anchor as the midpoint does of the two that it lies between, and that needs only one digit more than they have.
 */
function coarsen(operand: Literal, anchor: DataType): Literal {
  const number = operand.type.kind === 'decimal' ? parseExact(operand.value ?? '') : undefined;
  if (!number || !(isInteger(anchor) || anchor.kind === 'decimal')) return operand;
  const column = asDecimal(anchor);
  if (wholeDigits(column) + number.scale <= MAX_DECIMAL_PRECISION) return operand;
  const step = 10n ** BigInt(Math.max(0, number.scale - column.scale));
  const rest = number.digits % step;
  if (rest === 0n) return operand;
  const digits = (number.digits / step) * 10n + (rest < 0n ? -5n : 5n);
  return numberLiteral(exactText({ digits, scale: column.scale + 1 }));
}

function convert(expr: Expr, type: DataType, timeZone: string | undefined): Expr {
  const from = expr.type;
  if (isText(from) && isText(type)) return expr;
  const isExact = isInteger(from) || from.kind === 'decimal';
  if (!isExact || type.kind !== 'decimal' || wholeDigits(asDecimal(from)) <= wholeDigits(type)) {
    return castTo(expr, type, timeZone);
  }
  const fitted = expr.kind === 'literal' ? exactLiteral(expr, type) : undefined;
  return fitted ?? { kind: 'call', name: CHECKED_CAST, type, args: [expr] };
}
