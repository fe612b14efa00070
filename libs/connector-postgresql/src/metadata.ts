import type { SourceTable } from '@thetis/connector-api';
import type { Row, RunQuery } from '@thetis/connector-sql';
import { POSTGRESQL } from '@thetis/sql-writer';
import type { Table, TableColumn, TableListing } from '@thetis/types';
import { mapArrayType } from './array-columns';
import { mapType } from './type-mapping';

/** Tables, partitioned tables, foreign tables, views and materialized views. */
const RELATIONS = `pg_catalog.pg_class c
  JOIN pg_catalog.pg_namespace n ON n.oid = c.relnamespace AND c.relkind IN ('r', 'p', 'f', 'v', 'm')`;

/** The first test finds the name in an index, but cuts the constant to 63 bytes. */
function named(column: string, name: string): string {
  const constant = POSTGRESQL.string(name);
  return `${column} = ${constant} AND CAST(${column} AS text) = ${constant}`;
}

export async function listDatabases(query: RunQuery): Promise<string[]> {
  const rows = await query("SELECT nspname FROM pg_catalog.pg_namespace WHERE has_schema_privilege(oid, 'USAGE')");
  return rows.flatMap(({ nspname }) => nspname ?? []);
}

export async function listTables(query: RunQuery, database: string): Promise<TableListing[]> {
  const rows = await query(`SELECT c.relname, c.relkind FROM ${RELATIONS} WHERE ${named('n.nspname', database)}`);
  return rows.map(({ relname, relkind }) => ({
    name: relname ?? '',
    kind: relkind === 'v' || relkind === 'm' ? 'view' : 'table',
  }));
}

export async function getTable(query: RunQuery, database: string, name: string): Promise<SourceTable | undefined> {
  const [table] = await query(`
    SELECT c.oid, c.relkind, obj_description(c.oid, 'pg_class') AS comment, ${ROW_ESTIMATE} AS estimate
    FROM ${RELATIONS} WHERE ${named('n.nspname', database)} AND ${named('c.relname', name)}`);
  if (!table) return undefined;
  const columns = await query(columnsQuery(Number(table['oid'])));
  return {
    sourcePath: [database, name],
    columns: columns.map((column) => toColumn(column, table['relkind'] === 'f')),
    ...(table['estimate'] && { estimatedRows: Math.round(Number(table['estimate'])) }),
    ...(table['comment'] && { comment: table['comment'] }),
  };
}

/** Summed over partitions. Until a table is analyzed, the statistics collector's count stands in. */
const ROW_ESTIMATE = `(
  WITH RECURSIVE family(id) AS (
    SELECT c.oid UNION SELECT inhrelid FROM pg_catalog.pg_inherits JOIN family ON inhparent = id
  )
  SELECT sum(CASE WHEN m.reltuples > 0 THEN m.reltuples ELSE pg_stat_get_live_tuples(m.oid) END)
  FROM family JOIN pg_catalog.pg_class m ON m.oid = id WHERE m.relkind IN ('r', 'm'))`;

const STAMP = "concat_ws(' ', a.atttypid, a.atttypmod, a.attcollation, a.attnotnull)";

export const qualifiedName = ({ sourcePath }: Table): string =>
  sourcePath.map((part) => POSTGRESQL.identifier(part)).join('.');

/** Locks the table against changes until the transaction ends, then yields one cell: its `ColumnStamp`s as JSON. */
export function stampsQuery(described: Table): string {
  const table = qualifiedName(described);
  return (
    `SELECT FROM ${table} WHERE false; ` +
    `SELECT coalesce(json_agg(json_build_array(attname, ${STAMP}) ORDER BY attnum), '[]') FROM pg_catalog.pg_attribute a ` +
    `WHERE attrelid = CAST(${POSTGRESQL.string(table)} AS regclass) AND attnum > 0 AND NOT attisdropped`
  );
}

/** The name by which Thetis knows a row of `pg_type`, if it does. */
const baseOf = (type: string): string => `
  CASE WHEN ${type}.typtype = 'e' THEN 'enum' WHEN ${type}.typcategory = 'A' THEN 'array'
    WHEN ${type}.typtype = 'b' AND (${type}.typnamespace = CAST('pg_catalog' AS regnamespace) OR ${type}.typname = 'citext')
    THEN CAST(${type}.typname AS text) END`;

/** Follows each domain down to its base type. `to_jsonb` reads fields that older servers lack. */
function columnsQuery(oid: number): string {
  return `
    WITH RECURSIVE typed(attnum, id, modifier) AS (
      SELECT attnum, atttypid, atttypmod FROM pg_catalog.pg_attribute
      WHERE attrelid = ${oid} AND attnum > 0 AND NOT attisdropped
      UNION ALL
      SELECT attnum, typbasetype, typtypmod FROM typed JOIN pg_catalog.pg_type t ON t.oid = id AND typtype = 'd'
    )
    SELECT a.attname AS name, a.attnotnull AS required, col_description(a.attrelid, a.attnum) AS comment,
      ${baseOf('t')} AS base, ${baseOf('e')} AS element, a.attndims AS dimensions,
      ${STAMP} AS stamp, typed.modifier, format_type(a.atttypid, a.atttypmod) AS declared, current_setting('server_encoding') AS encoding,
      EXISTS (SELECT FROM pg_catalog.pg_constraint
        WHERE conrelid = a.attrelid AND contype = 'p' AND a.attnum = ANY (conkey)) AS key,
      to_jsonb(l) ->> 'collisdeterministic' AS deterministic,
      CASE WHEN l.collprovider = 'c' THEN CAST(l.collcollate AS text)
        WHEN l.collprovider = 'd' AND coalesce(to_jsonb(d) ->> 'datlocprovider', 'c') = 'c'
        THEN CAST(d.datcollate AS text) END AS locale
    FROM typed
    JOIN pg_catalog.pg_type t ON t.oid = typed.id AND t.typtype <> 'd'
    JOIN pg_catalog.pg_attribute a ON a.attrelid = ${oid} AND a.attnum = typed.attnum
    JOIN pg_catalog.pg_database d ON d.datname = current_database()
    LEFT JOIN pg_catalog.pg_type e ON e.oid = t.typelem AND e.typarray = t.oid
    LEFT JOIN pg_catalog.pg_collation l ON l.oid = a.attcollation
    ORDER BY a.attnum`;
}

/** Of a foreign table, neither NOT NULL nor the collation need be true. */
function toColumn(row: Row, foreign: boolean): TableColumn {
  const name = row['name'] ?? '';
  const base = row['base'] ?? '';
  const bytewise = row['locale'] === 'C' || row['locale'] === 'POSIX';
  const collation = foreign || row['deterministic'] === 'false' ? 'loose' : bytewise ? 'bytewise' : 'linguistic';
  const [element, modifier] = [row['element'], Number(row['modifier'])];
  const type =
    base === 'array' ? mapArrayType(element ?? '', modifier, Number(row['dimensions'])) : mapType(base, modifier);
  return {
    name,
    sourceName: name,
    type: type ?? { kind: 'unsupported', name: row['declared'] ?? base },
    // NaN reads as NULL.
    nullable: row['required'] !== 't' || foreign || base === 'numeric',
    key: row['key'] === 't',
    native: {
      type: base,
      collation,
      encoding: row['encoding'] ?? '',
      stamp: row['stamp'] ?? '',
      ...(element && { element }),
    },
    ...(row['comment'] && { comment: row['comment'] }),
  };
}
