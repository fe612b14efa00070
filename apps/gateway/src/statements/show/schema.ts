import { formatCreateTable, resolveDatabaseName, resolveTableName } from '@thetis/sql-binder';
import { formatType, INTERNAL, isText, type Table, type TableDefinition } from '@thetis/types';
import { COLLATION } from '../../variables/character-set';
import type { StatementContext } from '../context';
import { defaultText, extraText } from '../ddl/describe';
import { quoteName } from '../names';
import { textColumns } from '../result';
import { requireDatabase } from '../use';
import { propertiesClause } from './catalogs';
import type { Listing, Shows, Subject } from './listing';

export async function showDatabases(subject: Subject<'databases'>, context: StatementContext): Promise<Listing> {
  const { catalog = context.session.catalog } = subject;
  const names = await context.catalogs.listDatabases({ catalog }, context.call);
  return { columns: textColumns('Database'), rows: names.toSorted().map((name) => [name]) };
}

export async function showTables({ full, database }: Subject<'tables'>, context: StatementContext): Promise<Listing> {
  const name = resolveDatabaseName(database ?? { parts: [] }, context.session);
  const tables = await context.catalogs.listTables(name, context.call);
  const details = full ? ['Table_type', 'Storage_format', 'Inverted_index_storage_format'] : [];
  return {
    columns: textColumns(`Tables_in_${name.database}`, ...details),
    rows: tables
      .toSorted((a, b) => (a.name < b.name ? -1 : 1))
      .map(({ name, kind }) => (full ? [name, kind === 'view' ? 'VIEW' : 'BASE TABLE', 'NONE', 'NONE'] : [name])),
  };
}

export async function showColumns({ full, table }: Subject<'columns'>, context: StatementContext): Promise<Listing> {
  const { catalog, columns } = await context.catalogs.getTable(resolveTableName(table, context.session), context.call);
  const ifFull = (...cells: string[]): string[] => (full ? cells : []);
  return {
    columns: textColumns(
      ...['Field', 'Type', ...ifFull('Collation'), 'Null', 'Key', 'Default', 'Extra'],
      ...ifFull('Privileges', 'Comment'),
    ),
    rows: columns.map((column) => [
      column.name,
      formatType(column.type),
      ...ifFull(isText(column.type) ? COLLATION : ''),
      column.nullable ? 'YES' : 'NO',
      column.key ? 'YES' : 'NO',
      defaultText(column),
      extraText(column, catalog),
      ...ifFull('', column.comment ?? ''),
    ]),
  };
}

export async function showCreateDatabase(
  subject: Subject<'create-database'>,
  context: StatementContext,
): Promise<Listing> {
  const { catalog, database } = resolveDatabaseName(subject.name, context.session);
  await requireDatabase({ catalog, database }, context);
  const stored = catalog === INTERNAL ? await context.store.listDatabases({}, context.call) : [];
  const properties = stored.find(({ name }) => name === database)?.properties ?? {};
  return {
    columns: textColumns('Database', 'Create Database'),
    rows: [[database, `CREATE DATABASE ${quoteName(database)}${propertiesClause(properties)}`]],
  };
}

/** An internal table that could hold an external table's rows. */
function definitionLike({ columns, comment }: Table): TableDefinition {
  return { columns, comment, model: 'duplicate', keys: [], properties: {} };
}

export async function showCreateTable(subject: Subject<'create-table'>, context: StatementContext): Promise<Listing> {
  const { session, catalogs, store, call } = context;
  const name = resolveTableName(subject.name, session);
  const definition =
    name.catalog === INTERNAL
      ? await store.getDefinition(name, call)
      : definitionLike(await catalogs.getTable(name, call));
  return {
    columns: textColumns('Table', 'Create Table'),
    rows: [[name.name, formatCreateTable(name.name, definition)]],
  };
}

export const SCHEMA_SHOWS = {
  'create-database': { list: showCreateDatabase },
  'create-table': { list: showCreateTable },
  databases: { list: showDatabases },
  tables: { list: showTables },
  columns: { list: showColumns, likeIgnoresCase: true },
} satisfies Partial<Shows>;
