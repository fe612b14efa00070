import type { Session } from '@thetis/engine';
import { ThetisError } from '@thetis/errors';
import { DUCKDB } from '@thetis/sql-writer';
import type { Properties } from '@thetis/types';
import { createPhysicalTable, physicalTable, type TableRecord } from './physical';

export interface DatabaseRecord {
  readonly id: number;
  readonly name: string;
  readonly properties: Properties;
}

export interface StoreContents {
  readonly databases: readonly DatabaseRecord[];
  readonly tables: readonly { readonly table: TableRecord; readonly rows: number }[];
}

const FORMAT_VERSION = 1;

/** With no keys: the write queue keeps names unique, and an index would only add ways for transactions to conflict. */
const SCHEMA = `
  CREATE TABLE IF NOT EXISTS store_state AS SELECT ${FORMAT_VERSION} AS format_version, 0::BIGINT AS last_reserved_id;
  CREATE TABLE IF NOT EXISTS store_databases (id BIGINT, record VARCHAR);
  CREATE TABLE IF NOT EXISTS store_tables (id BIGINT, record VARCHAR);
  CREATE TABLE IF NOT EXISTS store_labels (database_id BIGINT, label VARCHAR, transaction_id BIGINT, written_at BIGINT)`;

/** Creates the store's own tables on the first start. */
export async function readContents(session: Session): Promise<StoreContents> {
  await session.run(SCHEMA);
  const [[version = 'none'] = []] = await session.rows('SELECT format_version FROM store_state');
  if (Number(version) !== FORMAT_VERSION) {
    throw new ThetisError('startup', `The store has format ${version}, and this Thetis reads format ${FORMAT_VERSION}`);
  }
  const databases = await session.rows('SELECT record FROM store_databases');
  const tables = await session.rows(
    "SELECT record, estimated_size FROM store_tables JOIN duckdb_tables() ON table_name = 't' || id",
  );
  return {
    databases: databases.map(([record = '']) => JSON.parse(record) as DatabaseRecord),
    tables: tables.map(([record = '', rows]) => ({ table: JSON.parse(record) as TableRecord, rows: Number(rows) })),
  };
}

const rowOf = (record: DatabaseRecord | TableRecord): string =>
  `(${record.id}, ${DUCKDB.string(JSON.stringify(record))})`;

export async function addDatabase(session: Session, database: DatabaseRecord): Promise<void> {
  await session.run(`INSERT INTO store_databases VALUES ${rowOf(database)}`);
}

/** Its labels stay until they expire. No later database has its id. */
export async function removeDatabase(session: Session, { id }: DatabaseRecord): Promise<void> {
  await session.run(`DELETE FROM store_databases WHERE id = ${id}`);
}

export async function addTable(session: Session, table: TableRecord): Promise<void> {
  await session.run(`${createPhysicalTable(table)}; INSERT INTO store_tables VALUES ${rowOf(table)}`);
}

export async function removeTable(session: Session, table: TableRecord): Promise<void> {
  await session.run(`DROP TABLE ${physicalTable(table)}; DELETE FROM store_tables WHERE id = ${table.id}`);
}
