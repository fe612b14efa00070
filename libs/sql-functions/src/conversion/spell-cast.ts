import {
  BIGINT,
  type DataType,
  type DecimalType,
  DOUBLE,
  FLOAT,
  INTEGER_BITS,
  type IntegerType,
  isDateLike,
  isFloating,
  isInteger,
  isText,
  MAX_TIME_SCALE,
  sameType,
  TINYINT,
} from '@thetis/types';
import type { EngineName } from '../definition';
import { LAST_MOMENT, LONGEST_SECONDS, tick, timeOfDay } from '../sql/calendar';
import { cast, tryCast, using } from '../sql/fragments';
import { canCast } from './cast-to';
import { asDecimal, fractionDigits, wholeDigits } from './common-type';
import { conversionOf } from './conversions';
import { keptLength } from './fold-cast';
import { numberAsMomentText, textToMoment, textToTime } from './text-to-moment';
import { textToBoolean, textToDecimal, textToDouble, textToInteger } from './text-to-number';
import { valueToText } from './value-to-text';

/** The template of Doris's cast, in which a value with no counterpart becomes NULL. */
export function spellCast(from: DataType, to: DataType, engine: EngineName): string | undefined {
  if (!canCast(from, to)) return undefined;
  if (engine === 'duckdb') return spellForEngine(from, to);
  return sameType(from, to) || isWidening(from, to) ? '$0' : undefined;
}

/** `toSession` turns UTC into the session's clock, for text that names a zone. */
export function spellForEngine(from: DataType, to: DataType, toSession?: (utc: string) => string): string {
  if (sameType(from, to)) return '$0';
  if (from.kind === 'null') return cast('NULL', to);
  if (isWidening(from, to)) return cast('$0', to);
  const converted = conversionOf(from, to)?.spell(from, to, (a, b) => spellForEngine(a, b, toSession));
  if (isText(to)) {
    const [text, length] = [converted ?? valueToText(from), keptLength(from, to)];
    return length === undefined ? text : `left(${text}, ${length})`;
  }
  if (converted !== undefined) return converted;
  if (isDateLike(to)) return isText(from) ? textToMoment('$0', to, toSession) : toMoment(from, to);
  if (to.kind === 'time') return toTime(from, to.scale);
  if (isText(from)) return textToNumber(to);
  if (from.kind === 'boolean') return toNumber(cast('$0', TINYINT), TINYINT, to);
  if (from.kind === 'time') return toNumber('$0', BIGINT, to);
  if (!isDateLike(from)) return toNumber('$0', from, to);
  return toNumber(cast(`strftime($0, '${from.kind === 'date' ? '%Y%m%d' : '%Y%m%d%H%M%S'}')`, BIGINT), BIGINT, to);
}

/** Whether every value of an exact numeric type is also one of another. */
function isWidening(from: DataType, to: DataType): boolean {
  if (isInteger(from) && isInteger(to)) return INTEGER_BITS[from.kind] <= INTEGER_BITS[to.kind];
  if (to.kind !== 'decimal' || from.kind === 'largeint' || !(isInteger(from) || from.kind === 'decimal')) return false;
  return fractionDigits(from) <= to.scale && wholeDigits(asDecimal(from)) <= wholeDigits(to);
}

function textToNumber(to: DataType): string {
  if (isInteger(to)) return textToInteger('$0', to);
  if (to.kind === 'decimal') return textToDecimal('$0', to);
  if (to.kind === 'boolean') return textToBoolean('$0');
  return to.kind === 'double' ? textToDouble('$0') : using('v', textToDouble('$0'), toFloat('v'));
}

function toNumber(sql: string, from: DataType, to: DataType): string {
  if (isInteger(to)) return toInteger(sql, from, to);
  if (to.kind === 'decimal') return toDecimal(sql, from, to);
  if (to.kind === 'boolean') return `${sql} <> 0`;
  return to.kind === 'float' ? toFloat(cast(sql, DOUBLE)) : cast(sql, to);
}

/** DuckDB rounds where Doris truncates. */
const toInteger = (sql: string, from: DataType, to: IntegerType): string =>
  tryCast(isInteger(from) ? sql : `trunc(${sql})`, to);

/** DuckDB would scale a float up in single precision. */
const toDecimal = (sql: string, from: DataType, to: DecimalType): string =>
  tryCast(isFloating(from) ? cast(sql, DOUBLE) : sql, to);

/** A double too large for a float is infinite. */
const toFloat = (double: string): string =>
  `coalesce(${tryCast(double, FLOAT)}, ${cast(`${double} * CAST('Infinity' AS DOUBLE)`, FLOAT)})`;

function toMoment(from: DataType, to: DataType): string {
  if (!isDateLike(from)) return using('digits', numberAsMomentText(valueToText(from)), textToMoment('digits', to));
  if (to.kind === 'date' || fractionDigits(from) <= fractionDigits(to)) return cast('$0', to);
  const step = tick(fractionDigits(to));
  // Counted from before the year 0, so that the division never meets a negative number.
  const origin = 63_000_000_000e6;
  const rounded = `make_timestamp((epoch_us($0) + ${origin} + ${step / 2}) // ${step} * ${step} - ${origin})`;
  return `CASE WHEN ${rounded} <= ${LAST_MOMENT} THEN ${rounded} END`;
}

function toTime(from: DataType, scale: number): string {
  if (from.kind !== 'time' && !isDateLike(from)) return textToTime(valueToText(from), scale);
  const span = from.kind === 'time' ? '$0' : timeOfDay('$0');
  if (fractionDigits(from) <= scale) return span;
  const size = `(abs(${span}) + ${tick(scale) / 2}) // ${tick(scale)} * ${tick(scale)}`;
  return `CASE WHEN ${size} <= ${LONGEST_SECONDS * 10 ** MAX_TIME_SCALE} THEN ${size} * sign(${span}) END`;
}
