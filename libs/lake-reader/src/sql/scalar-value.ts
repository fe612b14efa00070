import { MARKED_FILE_NAME, raise, withinCalendar, writeCast, writeInZone } from '@thetis/engine';
import type { LakeField, LakeSchema } from '@thetis/lake';
import { DUCKDB } from '@thetis/sql-writer';
import {
  type DataType,
  formatType,
  INTEGER_BITS,
  isDocument,
  isFloating,
  isInteger,
  isText,
  STRING,
} from '@thetis/types';
import { type Calendar, FIRST_AGREED_DATE, julianShift } from '../stored/calendar';
import { isStoredInstant, type StoredScalar } from '../stored/stored-field';

/** What holds for a whole column of some files. */
export interface ColumnReading {
  readonly column: string;
  readonly matchBy: LakeSchema['matchBy'];
  /** Without one, instants stay in UTC. */
  readonly timeZone?: string;
  /** Without one, every date is known to be in range, and Gregorian. */
  readonly calendar?: Calendar;
}

/** Iceberg's type says whether a timestamp is an instant. Hive's does not, so there the file has a say. */
export const isInstant = (field: LakeField, stored: StoredScalar, matchBy: LakeSchema['matchBy']): boolean =>
  field.instant === true || (matchBy !== 'id' && isStoredInstant(stored));

export function inZone(utc: string, timeZone: string | undefined): string {
  return timeZone === undefined || /^(UTC|\+00:00)$/.test(timeZone) ? utc : writeInZone(utc, timeZone);
}

const fault = ({ column }: ColumnReading, what: string): string =>
  raise([DUCKDB.string(`Column '${column}' of `), MARKED_FILE_NAME, DUCKDB.string(` holds ${what}`)]);

const cast = (value: string, type: DataType): string => `CAST(${value} AS ${DUCKDB.typeName(type)})`;

const guarded = (value: string, reading: ColumnReading): string =>
  reading.calendar
    ? withinCalendar(value, { outOfRange: fault(reading, 'a date that is not in the years 0 to 9999') })
    : value;

const daysOf = (value: string): string => `(CAST(${value} AS DATE) - DATE '1970-01-01')`;

function dateValue(value: string, reading: ColumnReading): string {
  return guarded(reading.calendar?.dates ? `(${value} + ${julianShift(daysOf(value))})` : value, reading);
}

function clockOf(value: string, { form }: StoredScalar): string {
  if (form === 'utc') return `make_timestamp(epoch_us(${value}))`;
  if (form !== 'nanos') return value;
  // A cast would move a moment before 1970 forward.
  const nanos = `epoch_ns(${value})`;
  return `make_timestamp(${nanos} // 1000 - CAST(${nanos} % 1000 < 0 AS INTEGER))`;
}

function momentValue(value: string, stored: StoredScalar, field: LakeField, reading: ColumnReading): string {
  const { calendar, matchBy, timeZone } = reading;
  let clock = clockOf(value, stored);
  if (calendar && isStoredInstant(stored) && (stored.form === 'int96' ? calendar.int96 : calendar.instants)) {
    const refusal = `a timestamp before 1900 in Spark's legacy calendar, which can be read only if it was written in UTC`;
    clock = calendar.inUtc
      ? `(${clock} + to_days(${julianShift(daysOf(clock))}))`
      : `CASE WHEN ${clock} < DATE '${FIRST_AGREED_DATE}' THEN ${fault(reading, refusal)} ELSE ${clock} END`;
  }
  return guarded(isInstant(field, stored, matchBy) ? inZone(clock, timeZone) : clock, reading);
}

const DIGITS = { tinyint: 3, smallint: 5, int: 10, bigint: 19, largeint: 39 };

function isWidening(from: DataType, to: DataType): boolean {
  if (isInteger(to)) return isInteger(from) && INTEGER_BITS[from.kind] <= INTEGER_BITS[to.kind];
  if (to.kind !== 'decimal') return false;
  const whole = to.precision - to.scale;
  if (isInteger(from)) return DIGITS[from.kind] <= whole;
  return from.kind === 'decimal' && from.scale <= to.scale && from.precision - from.scale <= whole;
}

const isExact = (type: DataType): boolean => isInteger(type) || type.kind === 'decimal';

function exactValue(value: string, from: DataType, to: DataType, reading: ColumnReading): string {
  if (isWidening(from, to)) return cast(value, to);
  const back = `TRY_CAST(TRY_CAST(${value} AS ${DUCKDB.typeName(to)}) AS ${DUCKDB.typeName(from)})`;
  const unfit = fault(reading, `a value that does not fit the table's type, ${formatType(to)}`);
  return `CASE WHEN ${back} IS DISTINCT FROM ${value} THEN ${unfit} ELSE ${cast(value, to)} END`;
}

function textValue(value: string, stored: StoredScalar, field: LakeField, reading: ColumnReading): string | undefined {
  const { type, form } = stored;
  // JSON is text under another name, which changes what casts do.
  if (form === 'json') return `(${value} || '')`;
  if (form === 'time') return `CAST(CAST(${value} AS TIME) AS VARCHAR)`;
  if (form === 'uuid' || isInteger(type)) return cast(value, STRING);
  if (type.kind === 'date') return cast(dateValue(value, reading), STRING);
  if (type.kind !== 'varbinary') return isText(type) ? value : undefined;
  if (field.uuid) return `CAST(CAST(hex(${value}) AS UUID) AS VARCHAR)`;
  // Impala and older writers do not mark their strings.
  return `CASE WHEN ${value} IS NOT NULL THEN coalesce(try(decode(${value})), ${fault(reading, 'text that is not UTF-8')}) END`;
}

function bytesValue(value: string, { type, form }: StoredScalar): string | undefined {
  if (form === 'uuid') return `unhex(replace(CAST(${value} AS VARCHAR), '-', ''))`;
  if (isText(type) && form !== 'time') return `encode(${value})`;
  return type.kind === 'varbinary' ? value : undefined;
}

/** SQL for a stored value in its field's type. Nothing, if no value of the one type may be read as the other. */
export function scalarValue(
  value: string,
  stored: StoredScalar,
  field: LakeField,
  reading: ColumnReading,
): string | undefined {
  const [from, to] = [stored.type, field.type];
  if (from.kind === 'null') return cast('NULL', to);
  if (isExact(to)) return isExact(from) ? exactValue(value, from, to, reading) : undefined;
  if (isFloating(to))
    return isExact(from) || from.kind === 'float' || from.kind === to.kind ? cast(value, to) : undefined;
  if (isText(to)) {
    const text = textValue(value, stored, field, reading);
    return text && to.kind === 'char' ? `rtrim(${text}, ' ')` : text;
  }
  if (isDocument(to)) {
    const json = from.kind === 'variant' ? `(CAST(${value} AS JSON) || '')` : undefined;
    return json && writeCast(json, STRING, to);
  }
  if (to.kind === 'varbinary') return bytesValue(value, stored);
  if (from.kind === 'date' && to.kind === 'datetime' && !field.instant) return cast(dateValue(value, reading), to);
  if (from.kind !== to.kind) return undefined;
  if (to.kind === 'datetime') return momentValue(value, stored, field, reading);
  return to.kind === 'date' ? dateValue(value, reading) : value;
}
