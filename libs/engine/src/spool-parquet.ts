import { columnsOf, type Query } from '@thetis/query-tree';
import { DUCKDB } from '@thetis/sql-writer';
import { hasCode } from '@thetis/errors';
import type { DataType } from '@thetis/types';
import type { Engine } from './engine';
import { fieldName, rowsOfQuery, type ScanSources } from './rows';
import type { Spool } from './spool';

/** DuckDB writes 128-bit integers to Parquet as doubles, and its statistics there know nothing of NaN. */
const AS_TEXT: ReadonlySet<DataType['kind']> = new Set(['largeint', 'ipv6', 'float', 'double']);

const WRITE_OPTIONS = 'FORMAT parquet, USE_TMP_FILE false, WRITE_BLOOM_FILTER false';

/** Stores the rows of a query with no nested column, so that `readParquet` gives the very same values. */
export function spoolParquet(
  engine: Engine,
  query: Query,
  sources: ScanSources,
  spool: Spool,
  signal: AbortSignal,
): Promise<string> {
  const items = columnsOf(query).map(({ type }, index) => {
    const value = `CAST(${fieldName(index)} AS ${DUCKDB.typeName(type)})`;
    return `${AS_TEXT.has(type.kind) ? `CAST(${value} AS VARCHAR)` : value} AS ${fieldName(index)}`;
  });
  return spool.fill(async (file) => {
    const copy = (from: string): string =>
      `COPY (SELECT ${items.join(', ')} FROM ${from}) TO ${DUCKDB.string(file)} (${WRITE_OPTIONS})`;
    await copyQuery(engine, query, sources, copy, signal);
  });
}

/** Makes one file of several that `spoolParquet` made of the same query. */
export function joinParquet(
  engine: Engine,
  files: readonly string[],
  spool: Spool,
  signal: AbortSignal,
): Promise<string> {
  const paths = files.map((file) => DUCKDB.string(file)).join(', ');
  return spool.fill(async (file) => {
    const copy = `COPY (FROM read_parquet([${paths}], hive_partitioning = false)) TO ${DUCKDB.string(file)} (${WRITE_OPTIONS})`;
    await engine.transaction((session) => session.run(copy), signal);
  });
}

/** Runs a COPY of a query's rows, in 64-bit decimal arithmetic first, and gives their number. */
export function copyQuery(
  engine: Engine,
  query: Query,
  sources: ScanSources,
  copy: (from: string) => string,
  signal: AbortSignal,
): Promise<number> {
  const run = (optimistic: boolean): Promise<number> =>
    engine.transaction((session) => session.run(copy(rowsOfQuery(query, sources, optimistic).from)), signal);
  return run(true).catch((error: unknown) => {
    if (!hasCode(error, 'out-of-range')) throw error;
    return run(false);
  });
}

/** A subquery over files that each have a column for each of `types`, in that order. */
export function readParquet(files: readonly string[], types: readonly DataType[]): string {
  const paths = files.map((file) => DUCKDB.string(file)).join(', ');
  const names = types.map((_, index) => fieldName(index));
  const items = types.map(
    (type, index) => `CAST(${fieldName(index)} AS ${DUCKDB.typeName(type)}) AS ${fieldName(index)}`,
  );
  return `(SELECT ${items.join(', ')} FROM read_parquet([${paths}], hive_partitioning = false) AS file(${names.join(', ')}))`;
}
