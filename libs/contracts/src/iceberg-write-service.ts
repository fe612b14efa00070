import type { ColumnSource, Overwrite, TableOutline, WriteBase, WriteTarget } from '@thetis/iceberg';
import type { Properties, TableName } from '@thetis/types';
import type { Method } from './call';
import type { Plan } from './worker-service';

export const ICEBERG_WRITE_SERVICE = 'iceberg-writes';

type DatabaseName = Omit<TableName, 'name'>;

export interface IcebergInsert {
  readonly table: TableName;
  /** If the table's identity, schema or partition spec has changed since, the call throws `table-changed`. */
  readonly base: WriteBase;
  /** Its outputs may be of any type. A value that does not fit fails the write. */
  readonly plan: Plan;
  /** One for each of the table's columns. */
  readonly sources: readonly ColumnSource[];
  readonly overwrite?: Overwrite;
}

export interface IcebergCreation {
  readonly table: TableName;
  readonly outline: TableOutline;
  readonly ifNotExists: boolean;
  /** The first rows, an output for each column. They commit together with the table. */
  readonly plan?: Plan;
}

export interface IcebergReceipt {
  readonly rows: number;
  /** Absent if there was nothing to commit. */
  readonly snapshotId?: string;
}

/** Served by every worker. When a change returns or throws, `catalog-svc` has forgotten what it knew of the object. */
export interface IcebergWriteService {
  /** As the catalog has it now. Undefined if there is no such Iceberg table. */
  findTarget: Method<{ readonly table: TableName; readonly branch?: string }, WriteTarget | undefined>;
  insert: Method<IcebergInsert, IcebergReceipt>;
  createTable: Method<IcebergCreation, IcebergReceipt>;
  dropTable: Method<{ readonly table: TableName; readonly ifExists: boolean }>;
  createDatabase: Method<DatabaseName & { readonly properties: Properties; readonly ifNotExists: boolean }>;
  /** With `force`, its tables too. */
  dropDatabase: Method<DatabaseName & { readonly ifExists: boolean; readonly force: boolean }>;
}
