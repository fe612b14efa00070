import type { TextRow } from '@thetis/formats';
import { BIGINT, BOOLEAN, type DataType, DOUBLE, INT, STRING, varchar } from '@thetis/types';
import type { Listing } from './show/listing';

type Cell = string | number | null | undefined;

/** A column of a listing: its type, and its value for one row. */
export interface Field<Row> {
  readonly type: DataType;
  readonly cell: (row: Row) => Cell;
}

export type Fields<Row> = Readonly<Record<string, Field<Row>>>;

/** Without a `cell`, the column is always NULL: Doris has it, and Thetis has nothing to put in it. */
export const ofType =
  (type: DataType) =>
  <Row>(cell: (row: Row) => Cell = () => null): Field<Row> => ({ type, cell });

export const text = ofType(varchar());
export const longText = ofType(STRING);
export const int = ofType(INT);
export const bigint = ofType(BIGINT);
export const double = ofType(DOUBLE);
export const boolean = ofType(BOOLEAN);

export function cellsOf<Row>(fields: readonly Field<Row>[], row: Row): TextRow {
  return fields.map(({ cell }) => cell(row)?.toString() ?? null);
}

export function columnsOf<Row>(fields: Fields<Row>): Listing['columns'] {
  return Object.entries(fields).map(([name, { type }]) => ({ name, type }));
}

export function listingOf<Row>(fields: Fields<Row>, rows: readonly Row[]): Listing {
  const all = Object.values(fields);
  return { columns: columnsOf(fields), rows: rows.map((row) => cellsOf(all, row)) };
}
