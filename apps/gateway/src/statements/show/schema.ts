import { columnWithId, isInternalTable, isView } from '@thetis/schema';
import {
  defaultText,
  definitionOfExternal,
  formatCreateAsyncView,
  formatCreateTable,
  formatCreateView,
  formatProperties,
  resolveDatabaseName,
  resolveTableName,
} from '@thetis/sql-binder';
import { formatType, INTERNAL, isText, type Table } from '@thetis/types';
import { COLLATION } from '../../variables/character-set';
import type { StatementContext } from '../context';
import { describeColumns } from '../ddl/describe';
import { tableType } from '../information-schema/walk';
import { lookUp } from '../lookup';
import { quoteName } from '../names';
import { textColumns } from '../result';
import { requireDatabase } from '../use';
import { propertiesClause } from './catalogs';
import { HISTORY_SHOWS } from './history';
import type { Listing, Shows, Subject } from './listing';
import { SIZE_SHOWS } from './sizes';

async function showDatabases(subject: Subject<'databases'>, context: StatementContext): Promise<Listing> {
  const { catalog = context.session.catalog } = subject;
  const names = await lookUp(context).databases(catalog);
  return { columns: textColumns('Database'), rows: names.map((name) => [name]) };
}

async function showTables({ full, database }: Subject<'tables'>, context: StatementContext): Promise<Listing> {
  const name = resolveDatabaseName(database ?? { parts: [] }, context.session);
  const tables = await lookUp(context).tables(name);
  const details = full ? ['Table_type', 'Storage_format', 'Inverted_index_storage_format'] : [];
  return {
    columns: textColumns(`Tables_in_${name.database}`, ...details),
    rows: tables.map((table) => [table.name, ...(full ? [tableType({ ...name, ...table }), 'NONE', 'NONE'] : [])]),
  };
}

async function showColumns({ full, table }: Subject<'columns'>, context: StatementContext): Promise<Listing> {
  const columns = describeColumns(await lookUp(context).table(resolveTableName(table, context.session)));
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
      column.extra,
      ...ifFull('', column.comment ?? ''),
    ]),
  };
}

async function showCreateDatabase(subject: Subject<'create-database'>, context: StatementContext): Promise<Listing> {
  const { catalog, database } = resolveDatabaseName(subject.name, context.session);
  await requireDatabase({ catalog, database }, context);
  const stored = catalog === INTERNAL ? await context.store.listDatabases({}, context.call) : [];
  const properties = stored.find(({ name }) => name === database)?.properties ?? {};
  return {
    columns: textColumns('Database', 'Create Database'),
    rows: [[database, `CREATE DATABASE ${quoteName(database)}${propertiesClause(properties)}`]],
  };
}

async function showCreateTable(subject: Subject<'create-table'>, context: StatementContext): Promise<Listing> {
  const table = await lookUp(context).table(resolveTableName(subject.name, context.session));
  if (isView(table)) {
    return {
      columns: textColumns('View', 'Create View', 'character_set_client', 'collation_connection'),
      rows: [[table.name, table.createText ?? formatCreateView(table), 'utf8mb4', COLLATION]],
    };
  }
  return { columns: textColumns('Table', 'Create Table'), rows: [[table.name, createTextOf(table)]] };
}

function createTextOf(table: Table): string {
  if (!isInternalTable(table)) return table.createText ?? formatCreateTable(table.name, definitionOfExternal(table));
  return table.definition.asyncView ? formatCreateAsyncView(table) : formatCreateTable(table.name, table.definition);
}

async function showIndexes(subject: Subject<'indexes'>, context: StatementContext): Promise<Listing> {
  const table = await lookUp(context).table(resolveTableName(subject.table, context.session));
  const definition = isInternalTable(table) ? table.definition : definitionOfExternal(table);
  return {
    columns: textColumns(
      ...['Table', 'Non_unique', 'Key_name', 'Seq_in_index', 'Column_name', 'Collation', 'Cardinality', 'Sub_part'],
      ...['Packed', 'Null', 'Index_type', 'Comment', 'Properties'],
    ),
    rows: definition.indexes.map(({ name, columns, using = 'inverted', comment = '', properties }) => [
      ...[table.name, '', name, '', columns.map((id) => columnWithId(definition, id).name).join(',')],
      ...[
        '',
        '',
        '',
        '',
        '',
        using.toUpperCase(),
        comment,
        formatProperties(properties, '').replace('PROPERTIES ', ''),
      ],
    ]),
  };
}

export const SCHEMA_SHOWS = {
  'create-database': { list: showCreateDatabase },
  'create-table': { list: showCreateTable },
  databases: { list: showDatabases },
  tables: { list: showTables },
  columns: { list: showColumns, likeIgnoresCase: true },
  indexes: { list: showIndexes, likeColumn: 'Key_name' },
  ...SIZE_SHOWS,
  ...HISTORY_SHOWS,
} satisfies Partial<Shows>;
