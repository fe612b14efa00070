import { hash } from 'node:crypto';
import type { SourceTable } from '@thetis/connector-api';
import { changeOf, type ColumnStamp, type Row, type RunQuery } from '@thetis/connector-sql';
import { MYSQL } from '@thetis/sql-writer';
import { isDateLike, type Table, type TableColumn, type TableListing } from '@thetis/types';
import { mapType } from './type-mapping';

export async function listDatabases(query: RunQuery): Promise<string[]> {
  const rows = await query('SELECT SCHEMA_NAME AS name FROM information_schema.SCHEMATA');
  return rows.flatMap(({ name }) => name ?? []);
}

export async function listTables(query: RunQuery, database: string): Promise<TableListing[]> {
  const rows = await lookUp(query, 'TABLE_TYPE AS kind FROM information_schema.TABLES', database);
  return rows.map((row) => ({ name: row['table_name'] ?? '', kind: isView(row) ? 'view' : 'table' }));
}

export async function getTable(query: RunQuery, database: string, name: string): Promise<SourceTable | undefined> {
  const [table] = await lookUp(query, TABLE_FACTS, database, name);
  if (!table) return undefined;
  const columns = await lookUp(query, COLUMN_FACTS, database, name);
  // That is how the server shows a view whose tables are gone, with the reason for a comment.
  if (columns.length === 0) throw new Error(table['comment'] || 'it shows no columns');
  const view = isView(table);
  return {
    sourcePath: [database, name],
    columns: columns.sort(byPosition).map((row) => toColumn(row, view)),
    ...(table['estimate'] && { estimatedRows: Number(table['estimate']) }),
    ...(!view && table['comment'] && { comment: table['comment'] }),
  };
}

/** Opens a transaction, whose lock on the table keeps its columns as they are found here. */
export async function holdColumns(query: RunQuery, table: Table): Promise<void> {
  const [database = '', name = ''] = table.sourcePath;
  const locking = ` AND NOT EXISTS (SELECT 1 FROM ${MYSQL.identifier(database)}.${MYSQL.identifier(name)} WHERE FALSE)`;
  await query('START TRANSACTION');
  const columns = await lookUp((sql) => query(sql + locking), COLUMN_FACTS, database, name);
  const stamps = columns.sort(byPosition).map((row): ColumnStamp => [row['name'] ?? '', stampOf(row)]);
  const change = changeOf(table, stamps);
  if (change) throw change;
}

const byPosition = (a: Row, b: Row): number => Number(a['position']) - Number(b['position']);

/** A digest, since the declaration of an enum lists all its values. */
const stampOf = ({ declared, charset, nullable }: Row): string =>
  hash('sha256', [declared, charset, nullable].join(), 'base64');

const TABLE_FACTS = `TABLE_TYPE AS kind, TABLE_ROWS AS estimate, TABLE_COMMENT AS comment
  FROM information_schema.TABLES`;

const COLUMN_FACTS = `COLUMN_NAME AS name, ORDINAL_POSITION AS position, DATA_TYPE AS base, COLUMN_TYPE AS declared,
  CHARACTER_MAXIMUM_LENGTH AS length, NUMERIC_PRECISION AS digits, COALESCE(NUMERIC_SCALE, DATETIME_PRECISION) AS scale,
  CHARACTER_SET_NAME AS charset, IS_NULLABLE AS nullable, COLUMN_KEY AS role, COLUMN_COMMENT AS comment
  FROM information_schema.COLUMNS`;

/** The server may match names whatever their case, accents and trailing spaces, so they are compared again here. */
async function lookUp(query: RunQuery, facts: string, database: string, table?: string): Promise<Row[]> {
  // No name holds a character beyond the Basic Multilingual Plane, and to compare with one is an error.
  if (/[\u{10000}-\u{10ffff}]/u.test(database + (table ?? ''))) return [];
  const rows = await query(
    `SELECT TABLE_SCHEMA AS table_schema, TABLE_NAME AS table_name, ${facts} ` +
      `WHERE TABLE_SCHEMA = ${MYSQL.string(database)}` +
      (table === undefined ? '' : ` AND TABLE_NAME = ${MYSQL.string(table)}`),
  );
  return rows.filter((row) => row['table_schema'] === database && (table ?? row['table_name']) === row['table_name']);
}

const isView = (table: Row): boolean => table['kind']?.endsWith('VIEW') === true;

function toColumn(row: Row, ofView: boolean): TableColumn {
  const name = row['name'] ?? '';
  const declared = row['declared'] ?? '';
  const native = {
    type: row['base']?.toLowerCase() ?? '',
    stamp: stampOf(row),
    ...(row['charset'] && { charset: row['charset'] }),
    ...(/ zerofill$/.test(declared) && { zerofill: 'true' }),
  };
  const type = mapType({
    base: native.type,
    charset: row['charset'] ?? '',
    unsigned: / unsigned( zerofill)?$/.test(declared),
    length: Number(row['length']),
    digits: Number(row['digits']),
    scale: Number(row['scale']),
  }) ?? { kind: 'unsupported', name: declared };
  return {
    name,
    sourceName: name,
    type,
    // An invalid date reads as NULL, and the server only guesses at what a view's expressions can yield.
    nullable: row['nullable'] !== 'NO' || isDateLike(type) || ofView,
    key: row['role'] === 'PRI',
    native,
    ...(row['comment'] && { comment: row['comment'] }),
  };
}
