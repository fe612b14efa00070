/** DuckDB does not say which of a statement's files it failed to decode. So the SQL names them, and each is tried alone. */
import { randomUUID } from 'node:crypto';
import { hasCode, ThetisError } from '@thetis/errors';
import { DUCKDB } from '@thetis/sql-writer';
import { PARQUET_FAULT } from '../engine-error';

/** No text of a user's can hold it. */
const MARK = randomUUID();
const MARKED = new RegExp(String.raw`/\* ${MARK} (\w+) (\w+) (\w+) \*/`, 'g');

const toHex = (text: string): string => Buffer.from(text).toString('hex');
const fromHex = (hex = ''): string => Buffer.from(hex, 'hex').toString();

/** The part of a sparse file that may be read. */
export interface HeldPart {
  /** Indexes of top-level columns. */
  readonly columns: readonly number[];
  readonly rows?: { readonly start: number; readonly end: number };
}

export interface NamedFile {
  readonly path: string;
  /** What messages call it. */
  readonly name: string;
  /** Without it, the file is whole. */
  readonly held?: HeldPart;
}

/** Without `can_have_nan`, DuckDB skips row groups by statistics that leave NaN out. */
const READ_OPTIONS = 'hive_partitioning = false, can_have_nan = true';

/**
 * A table of files that have one schema, whose first `width` columns are named by `storedName`.
 * Without `rowCount`, the engine takes each file to be as long as the first.
 */
export function markedFiles(files: readonly NamedFile[], width: number, rowCount?: number): string {
  const paths = files.map(
    ({ path, name, held }) =>
      `${DUCKDB.string(path)} /* ${MARK} ${toHex(path)} ${toHex(name)} ${toHex(JSON.stringify(held ?? null))} */`,
  );
  return tableOf(paths, width, rowCount === undefined ? '' : `, explicit_cardinality = ${rowCount}`);
}

/** In the message of a `raise` right over that table, SQL for the name of the row's file. */
export const MARKED_FILE_NAME = `concat('<', filename, '>')`;

export const storedName = (index: number): string => `stored${index}`;

/** Right on a file's table, this keeps DuckDB from the other row groups. */
export const rowsHeld = (rows: HeldPart['rows']): string =>
  rows ? ` WHERE file_row_number >= ${rows.start} AND file_row_number < ${rows.end}` : '';

function tableOf(paths: readonly string[], width: number, options = ''): string {
  const names = Array.from({ length: width }, (_, index) => storedName(index)).join(', ');
  return `read_parquet([${paths.join(', ')}], ${READ_OPTIONS}${options}) AS file${names && `(${names})`}`;
}

function trialOf(path: string, held: HeldPart | null): string {
  const items = held ? held.columns.map(storedName).join(', ') || '1' : '*';
  const table = tableOf([DUCKDB.string(path)], Math.max(-1, ...(held?.columns ?? [])) + 1);
  return `EXPLAIN ANALYZE SELECT ${items} FROM ${table}${rowsHeld(held?.rows)}`;
}

/** Its readers fail in many words, and some are those of the engine's own faults. */
const mayBeDamage = (error: ThetisError): boolean =>
  ['internal', 'invalid-argument', 'unsupported'].includes(error.code) ||
  (error.code === 'invalid-data' && error.message.startsWith(PARQUET_FAULT));

function withFileName(error: ThetisError, marks: readonly (readonly string[])[]): ThetisError {
  const [path, name = ''] = marks.find(([each = '']) => error.message.includes(`<${each}>`)) ?? [];
  return path ? new ThetisError(error.code, error.message.split(`<${path}>`).join(name), { cause: error }) : error;
}

/** What to throw for the failure of `sql`. */
export async function namingDamage(error: unknown, sql: string, run: (sql: string) => Promise<void>): Promise<unknown> {
  if (!hasCode(error, 'internal', 'invalid-argument', 'unsupported', 'invalid-data')) return error;
  const marks = new Map(Array.from(sql.matchAll(MARKED), ([whole, ...parts]) => [whole, parts.map(fromHex)]));
  if (!mayBeDamage(error)) return withFileName(error, [...marks.values()]);
  for (const [path = '', name = '', held = ''] of marks.values()) {
    try {
      await run(trialOf(path, JSON.parse(held) as HeldPart | null));
    } catch (cause) {
      // A column that the statement does not read may be unreadable too, for another reason.
      if (!hasCode(cause, error.code) || !mayBeDamage(cause)) continue;
      if (!cause.message.startsWith(PARQUET_FAULT))
        return new ThetisError('invalid-data', `${name} is damaged`, { cause });
      return new ThetisError(cause.code, `${name} ${cause.message.slice(PARQUET_FAULT.length)}`, { cause });
    }
  }
  return error;
}
