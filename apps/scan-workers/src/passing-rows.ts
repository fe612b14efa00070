import { Readable } from 'node:stream';
import type { RowTrial } from '@thetis/connector-api';
import { type Engine, fieldName, readCsv, spoolCsvFiles, type SpoolDirectory } from '@thetis/engine';
import { DUCKDB, writeExpression } from '@thetis/sql-writer';
import { INT } from '@thetis/types';
import { csvOfRows } from './supplied-rows';

/** The indexes of the rows that pass every filter, so that no function has a second implementation for pruning. */
export async function passingRows(
  engine: Engine,
  spools: SpoolDirectory,
  { columns, filters, rows }: RowTrial,
  signal: AbortSignal,
): Promise<number[]> {
  const conditions = filters.map((filter) =>
    writeExpression(filter, DUCKDB, ({ name }) => fieldName(columns.findIndex((column) => column.name === name))),
  );
  const types = [...columns.map(({ type }) => type), INT];
  const spool = spools.create();
  try {
    const csv = Readable.from(csvOfRows(rows, (row, index) => [...row, String(index)]));
    const { from } = readCsv([await spoolCsvFiles(csv, types.length, spool, signal)], types);
    const sql = `SELECT ${fieldName(columns.length)} FROM ${from} WHERE ${conditions.join(' AND ') || 'TRUE'} ORDER BY 1`;
    return (await engine.transaction((session) => session.rows(sql), signal)).map(([index]) => Number(index));
  } finally {
    await spool.remove();
  }
}
