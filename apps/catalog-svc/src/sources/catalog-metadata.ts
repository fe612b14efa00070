import type { CallContext } from '@thetis/contracts';
import type { Table, TableListing, TableVersion } from '@thetis/types';

/** What one catalog holds. A look-up of an unknown name throws, suggesting the nearest. */
export interface CatalogMetadata {
  listDatabases(context: CallContext): Promise<string[]>;
  listTables(database: string, context: CallContext): Promise<TableListing[]>;
  getTable(database: string, name: string, context: CallContext): Promise<Table>;
  /** Absent where no table keeps its history. */
  getVersion?(database: string, name: string, version: TableVersion, context: CallContext): Promise<Table>;
  /** Forgets what is cached of the catalog, of one database, or of one table. */
  forget?(database?: string, table?: string): void;
}
