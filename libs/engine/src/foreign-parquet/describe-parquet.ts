import { DuckDBResult } from '@duckdb/node-api';
import { hasCode, ThetisError } from '@thetis/errors';
import { DUCKDB } from '@thetis/sql-writer';
import { findType, MAX_NESTING_DEPTH, nestingDepth } from '@thetis/types';
import type { Engine } from '../engine';
import type { Session } from '../session';
import type { NamedFile } from './damage';
import { type Leaf, type Reading, readingOf, unreadable } from './values';

const MAX_COLUMNS = 4096;

export interface ParquetColumn extends Reading {
  readonly name: string;
}

/** A Parquet file that another program wrote. */
export interface ParquetFile extends NamedFile {
  readonly rowCount: number;
  /** One that cannot be read exactly has the type `unsupported`. */
  readonly columns: readonly ParquetColumn[];
  /** Equal for files that can be read together. */
  readonly schema: string;
}

const SCHEMA_ITEMS = `name, coalesce(num_children, 0), coalesce(type, ''), concat(converted_type, ' ', logical_type),
  coalesce(precision, 0), coalesce(scale, 0), coalesce(repetition_type, '')`;

/** The schema is a tree in preorder, from its root. */
function leavesByColumn([, ...elements]: readonly string[][]): Leaf[][] {
  const columns: Leaf[][] = [];
  let awaited = 0;
  for (const [, children, physicalType = '', annotation = '', precision] of elements) {
    if (awaited === 0) columns.push([]);
    awaited = Math.max(awaited - 1, 0) + Number(children);
    if (children === '0') columns.at(-1)?.push({ physicalType, annotation, precision: Number(precision) });
  }
  return columns;
}

function wholeOrNothing(reading: Reading): Reading {
  if (nestingDepth(reading.type) > MAX_NESTING_DEPTH) return unreadable(`nested over ${MAX_NESTING_DEPTH} deep`);
  const type = findType(reading.type, ({ kind }) => kind === 'unsupported');
  return type ? { type } : reading;
}

async function readFooter(session: Session, path: string): Promise<Omit<ParquetFile, 'path' | 'name'>> {
  const file = DUCKDB.string(path);
  const elements = await session.rows(`SELECT ${SCHEMA_ITEMS} FROM parquet_schema(${file})`);
  const [[rowCount] = []] = await session.rows(`SELECT num_rows FROM parquet_file_metadata(${file})`);
  const empty = await session.stream(`SELECT * FROM read_parquet(${file}, hive_partitioning = false) LIMIT 0`);
  const result = new DuckDBResult(empty);
  const leaves = leavesByColumn(elements);
  const columns = result.columnNames().map((name, index) => ({
    name,
    ...wholeOrNothing(readingOf(result.columnType(index), (leaves[index] ?? []).values())),
  }));
  return { rowCount: Number(rowCount), columns, schema: JSON.stringify(elements.slice(1)) };
}

/** Reads only the footer, so the file may lack all that stands before it but its first four bytes. */
export async function describeParquet(
  engine: Engine,
  path: string,
  name: string,
  signal: AbortSignal,
): Promise<ParquetFile> {
  const footer = await engine
    .transaction((session) => readFooter(session, path), signal)
    .catch((cause: unknown) => {
      if (!hasCode(cause, 'internal', 'invalid-argument', 'invalid-data', 'unsupported')) throw cause;
      throw new ThetisError('invalid-data', `${name} is not a Parquet file, or is cut off, damaged or encrypted`, {
        cause,
      });
    });
  if (footer.columns.length > MAX_COLUMNS) {
    throw new ThetisError('limit-exceeded', `${name} has more than ${MAX_COLUMNS} columns`);
  }
  return { path, name, ...footer };
}
