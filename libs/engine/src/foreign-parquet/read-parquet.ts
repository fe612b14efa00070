import { fromUtc, zoneLiteral } from '@thetis/sql-functions';
import { DUCKDB, writeExpression } from '@thetis/sql-writer';
import { raise } from '../engine-error';
import { fieldName, type Rows } from '../rows';
import { markedFiles, storedName } from './damage';
import type { ParquetFile } from './describe-parquet';
import { converted } from './values';

/** A row's number in its file, from 1. */
export const PARQUET_ROW = 'file_row';
/** The number of a row's file among those that are read together, from 1. */
export const PARQUET_FILE = 'file_number';

/** SQL for the clock of `timeZone` when that of UTC shows `utc`. */
export function writeInZone(utc: string, timeZone: string): string {
  const zone = zoneLiteral(timeZone);
  return fromUtc(
    utc,
    writeExpression(zone, DUCKDB, () => ''),
    zone,
  );
}

/**
 * The rows of files that have the same `schema`, with PARQUET_ROW and PARQUET_FILE after their columns. Instants are
 * read as the clock of `timeZone`. A column of an unsupported type is NULL: the caller must refuse it.
 */
export function readForeignParquet(files: readonly [ParquetFile, ...ParquetFile[]], timeZone: string): Rows {
  const [{ columns, name }] = files;
  const inZone = (utc: string): string => writeInZone(utc, timeZone);
  const where = files.length === 1 ? name : `${name}, or of a file after it,`;
  const items = columns.map((column, index) => {
    const fault = `Column '${column.name}' of ${where} holds a date that is not in the years 0 to 9999`;
    const value = converted(column, storedName(index), { inZone, outOfRange: raise([DUCKDB.string(fault)]) });
    return `${column.type.kind === 'unsupported' ? 'NULL' : value} AS ${fieldName(index)}`;
  });
  return {
    types: columns.map(({ type }) => type),
    from: `(SELECT ${items.join(', ')}, file_row_number + 1 AS ${PARQUET_ROW}, CAST(file_index AS BIGINT) + 1 AS ${PARQUET_FILE}
      FROM ${markedFiles(files, columns.length)})`,
  };
}
