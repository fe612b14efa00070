import { ThetisError, unknownName } from '@thetis/errors';
import { INTERNAL, type Table } from '@thetis/types';
import { physicalColumn, physicalTable, type TableRecord } from './physical';
import type { DatabaseRecord, StoreContents } from './system-tables';

export interface DatabaseEntry extends DatabaseRecord {
  readonly tables: Map<string, TableEntry>;
}

export interface TableEntry {
  readonly table: TableRecord;
  rows: number;
}

/** The committed definitions, in memory. The store changes them after each commit, before it leaves the write queue. */
export class Definitions {
  readonly databases = new Map<string, DatabaseEntry>();

  constructor({ databases, tables }: StoreContents) {
    const byId = new Map(databases.map((database) => [database.id, this.addDatabase(database)]));
    for (const entry of tables) byId.get(entry.table.databaseId)?.tables.set(entry.table.name, { ...entry });
  }

  addDatabase(database: DatabaseRecord): DatabaseEntry {
    const entry = { ...database, tables: new Map<string, TableEntry>() };
    this.databases.set(database.name, entry);
    return entry;
  }

  database(name: string): DatabaseEntry {
    const found = this.databases.get(name);
    if (!found) throw unknownName('unknown-database', `Unknown database '${name}'`, name, this.databases.keys());
    return found;
  }

  table(database: string, name: string): TableEntry {
    const { tables } = this.database(database);
    const found = tables.get(name);
    if (!found)
      throw unknownName('unknown-table', `Unknown table '${name}' in database '${database}'`, name, tables.keys());
    return found;
  }

  /** The very table that a statement was bound to, and not a later one of its name. */
  bound({ database, name, sourcePath }: Table): TableEntry {
    const found = this.databases.get(database)?.tables.get(name);
    if (found && physicalTable(found.table) === sourcePath[0]) return found;
    throw new ThetisError('unknown-table', `Table '${database}.${name}' was dropped before the write could commit`);
  }

  describe(database: string, name: string): Table {
    const { table, rows } = this.table(database, name);
    const { columns, keys, comment } = table.definition;
    const keyNames = new Set(keys.map((key) => key.toLowerCase()));
    return {
      catalog: INTERNAL,
      database,
      name,
      connector: INTERNAL,
      sourcePath: [physicalTable(table)],
      columns: columns.map((column, index) => ({
        ...column,
        key: keyNames.has(column.name.toLowerCase()),
        sourceName: physicalColumn(table, index),
      })),
      estimatedRows: rows,
      comment,
    };
  }
}
