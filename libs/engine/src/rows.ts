import { columnsOf, type Query, type Scan } from '@thetis/query-tree';
import { castTo } from '@thetis/sql-functions';
import { DUCKDB, type ScanSource, writeExpression, writeQuery } from '@thetis/sql-writer';
import type { DataType } from '@thetis/types';

/** Rows that the engine can read. `from` is a subquery in parentheses, whose columns are named by `fieldName`. */
export interface Rows {
  readonly from: string;
  readonly types: readonly DataType[];
}

export interface ScanSources {
  (scan: Scan): ScanSource;
  /** Has the same columns as the query that they were opened for, and must be run in its place. */
  readonly replanned?: Query;
}

export const fieldName = (index: number): string => `f${index}`;

export function rowsOfQuery(query: Query, source: ScanSources, optimistic = false): Rows {
  const types = columnsOf(query).map(({ type }) => type);
  const names = types.map((_, index) => fieldName(index)).join(', ');
  const sql = writeQuery(source.replanned ?? query, { dialect: DUCKDB, source, optimistic });
  return { from: `(SELECT ${names} FROM (${sql}) AS result(${names}))`, types };
}

/** SQL for Doris's cast of a named column. */
export function writeCast(name: string, from: DataType, to: DataType, timeZone?: string): string {
  return writeExpression(castTo({ kind: 'column', id: 0, name, type: from }, to, timeZone), DUCKDB, () => name);
}
