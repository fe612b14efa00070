import {
  allOf,
  boundsOf,
  exact,
  SECONDS_PER_DAY,
  shiftLiteral,
  type SourceColumn,
  type Test,
  writeTest,
} from '@thetis/connector-sql';
import type { Literal } from '@thetis/query-tree';
import { POSTGRESQL } from '@thetis/sql-writer';
import { type DataType, fixedOffsetSeconds } from '@thetis/types';

/** Doris's range. What lies beyond it, the infinities included, reads as its nearest end. */
interface Range {
  readonly first: string;
  readonly last: string;
  /** The year 1, before which PostgreSQL counts years backwards. */
  readonly firstPrintable: string;
  readonly constant: (text: string) => string;
}

export function rangeOf(type: DataType): Range {
  if (type.kind !== 'datetime') {
    const constant = (text: string): string => `DATE '${text}'`;
    return { first: '0000-01-01', last: '9999-12-31', firstPrintable: '0001-01-01', constant };
  }
  return {
    first: '0000-01-01 00:00:00',
    last: `9999-12-31 23:59:59${type.scale === 0 ? '' : '.'}${'9'.repeat(type.scale)}`,
    firstPrintable: '0001-01-01 00:00:00',
    constant: (text) => `TIMESTAMP '${text}'`,
  };
}

/** `stored` turns a wall clock into what the column holds, and `clock` is the column as a wall clock. */
function clamped(name: string, type: DataType, clock: string, stored: (sql: string) => string): Clamped {
  const { last, firstPrintable, constant } = rangeOf(type);
  const comparable =
    `CASE WHEN ${name} < ${stored(constant(firstPrintable))} THEN ${constant(`${firstPrintable} BC`)} ` +
    `WHEN ${name} > ${stored(constant(last))} THEN ${constant(last)} ELSE ${clock} END`;
  return { read: clock, nullness: name, comparable };
}

type Clamped = Required<Omit<SourceColumn, 'test'>>;

/** Only next to an end of the range does it matter to a comparison that values are clamped. */
function isNearAnEnd({ values }: Test): boolean {
  return values.some(({ value }) => value === null || value < '0001-01-03' || value >= '9999-12-30');
}

export function wallClockColumn(name: string, type: DataType): SourceColumn {
  const column = clamped(name, type, name, (sql) => sql);
  return {
    ...column,
    test: (test) => exact(writeTest(isNearAnEnd(test) ? column.comparable : name, test, POSTGRESQL)),
  };
}

export const clockIn = (sql: string, timeZone: string): string =>
  `(${sql} AT TIME ZONE ${writeZone(timeZone, fixedOffsetSeconds(timeZone))})`;

export function instantColumn(name: string, type: DataType, timeZone: string): SourceColumn {
  const offset = fixedOffsetSeconds(timeZone);
  const inZone = (sql: string): string => clockIn(sql, timeZone);
  const column = clamped(name, type, inZone(name), inZone);
  const onInstants = (operator: Test['operator'], clocks: readonly Literal[], seconds: number): string => {
    const values = clocks.map((clock) => shiftLiteral(clock, () => seconds));
    return writeTest(name, { operator, values }, UTC_INSTANTS);
  };
  return {
    ...column,
    test(test) {
      if (offset !== undefined && !isNearAnEnd(test)) return exact(onInstants(test.operator, test.values, -offset));
      const onClock = exact(writeTest(column.comparable, test, POSTGRESQL));
      if (isNearAnEnd(test)) return onClock;
      // A zone's clock may go back, so only the clock can decide. The wide bounds are for an index.
      const { low, high } = boundsOf(test);
      const bounds = [
        ...(low ? [onInstants('>', [low], -SECONDS_PER_DAY)] : []),
        ...(high ? [onInstants('<', [high], SECONDS_PER_DAY)] : []),
      ];
      return allOf([...bounds.map(exact), onClock]);
    },
  };
}

const UTC_INSTANTS = {
  ...POSTGRESQL,
  literal: ({ value }: Literal): string => `TIMESTAMPTZ ${POSTGRESQL.string(`${value ?? ''}+00`)}`,
};

/**
 * As text, '+08:00' would be a POSIX zone, eight hours west. A name such as CET would be taken for the abbreviation,
 * which has no summer time, unless a colon marks it as a zone's file.
 */
function writeZone(zone: string, offset: number | undefined): string {
  if (offset !== undefined) return `INTERVAL '${offset} seconds'`;
  return POSTGRESQL.string(zone.includes('/') ? zone : `:${zone}`);
}
