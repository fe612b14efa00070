import type { ScanRequest } from '@thetis/connector-api';
import { columnNames, widerType } from '@thetis/connector-files';
import {
  describeParquet,
  type Engine,
  fieldName,
  PARQUET_FILE,
  type ParquetFile,
  readForeignParquet,
  writeCast,
} from '@thetis/engine';
import { ThetisError } from '@thetis/errors';
import type { Column } from '@thetis/query-tree';
import { DUCKDB } from '@thetis/sql-writer';
import { pathColumnValues } from '@thetis/storage';
import { formatType, sameType } from '@thetis/types';

export interface SpooledFile {
  readonly location: string;
  readonly path: string;
  readonly described?: ParquetFile;
}

type Located = ParquetFile & SpooledFile;
type Group = [Located, ...Located[]];

function pathValue(key: string, group: Group): string {
  const values = group.map(({ location }) => pathColumnValues(location, [key])[0] ?? null);
  const literals = values.map((value) => (value === null ? 'NULL' : DUCKDB.string(value)));
  return `CAST([${literals.join(', ')}] AS VARCHAR[])[${PARQUET_FILE}]`;
}

function storedValue({ name, type }: Column, file: ParquetFile, names: readonly string[]): string {
  const index = names.indexOf(name);
  const own = file.columns[index]?.type;
  if (own === undefined || own.kind === 'null') return `CAST(NULL AS ${DUCKDB.typeName(type)})`;
  const wider = widerType(own, type);
  if (wider && sameType(wider, type)) return writeCast(fieldName(index), own, type);
  const message = `Column '${name}' is ${formatType(own)} in ${file.name}, but ${formatType(type)} in the files that were sampled`;
  throw new ThetisError('invalid-data', message);
}

function groupRows(group: Group, { columns, timeZone }: ScanRequest, pathKeys: readonly string[]): string {
  const [first] = group;
  const names = columnNames(first.columns.map(({ name }) => name));
  const values = columns.map((column) =>
    pathKeys.includes(column.name) ? pathValue(column.name, group) : storedValue(column, first, names),
  );
  return `SELECT ${values.join(', ') || '1'} FROM ${readForeignParquet(group, timeZone).from}`;
}

/** A subquery with the request's columns, which each file has by name or not at all. */
export async function parquetRows(
  engine: Engine,
  files: readonly SpooledFile[],
  request: ScanRequest,
  pathKeys: readonly string[],
  signal: AbortSignal,
): Promise<string> {
  const groups = new Map<string, Group>();
  for (const { location, path, described } of files) {
    const file = { ...(described ?? (await describeParquet(engine, path, `'${location}'`, signal))), location };
    if (!groups.get(file.schema)?.push(file)) groups.set(file.schema, [file]);
  }
  const selects = [...groups.values()].map((group) => groupRows(group, request, pathKeys));
  const names = request.columns.map((_, index) => fieldName(index)).join(', ') || fieldName(0);
  return `(SELECT * FROM (${selects.join(' UNION ALL ')}) AS files(${names}))`;
}
