import type { Properties, Table, TableDefinition, TableListing } from '@thetis/types';
import type { CallContext, Method, Nothing } from './call';
import type { Plan } from './worker-service';

export const STORE_SERVICE = 'store';

export interface StoredTableName {
  readonly database: string;
  readonly name: string;
}

export interface StoredDatabase {
  readonly name: string;
  readonly properties: Properties;
}

export interface WriteReceipt {
  readonly transactionId: number;
  readonly label: string;
  readonly rows: number;
}

export interface InsertRequest {
  /** As it was bound. The write fails if that table has since been dropped. */
  readonly table: Table;
  /** One output for each of the table's columns, in order, of any type. A value that does not fit fails the write. */
  readonly plan: Plan;
  readonly label?: string;
}

export interface CreateTableRequest extends StoredTableName {
  readonly definition: TableDefinition;
  readonly ifNotExists: boolean;
  /** The first rows, as for an insert. They commit together with the table. */
  readonly plan?: Plan;
}

export interface LoadRequest {
  readonly table: Table;
  readonly label: string;
  readonly timeZone: string;
}

export interface LoadReceipt extends WriteReceipt {
  /** Values that did not convert to their column's type, and were stored as NULL. */
  readonly nulledValues: number;
}

/** The internal catalog, served by the worker that owns it. A write is atomic, and on disk before it is acknowledged. */
export interface StoreService {
  listDatabases: Method<Nothing, StoredDatabase[]>;
  createDatabase: Method<StoredDatabase & { readonly ifNotExists: boolean }>;
  dropDatabase: Method<{ readonly name: string; readonly ifExists: boolean }>;
  listTables: Method<{ readonly database: string }, TableListing[]>;
  getTable: Method<StoredTableName, Table>;
  getDefinition: Method<StoredTableName, TableDefinition>;
  createTable: Method<CreateTableRequest, WriteReceipt | undefined>;
  dropTable: Method<StoredTableName & { readonly ifExists: boolean }>;
  insert: Method<InsertRequest, WriteReceipt>;
  /** `rows` is CSV as connectors deliver it, a field of text for each column. If it throws, nothing is stored. */
  load(request: LoadRequest, rows: AsyncIterable<Uint8Array>, context: CallContext): Promise<LoadReceipt>;
}
