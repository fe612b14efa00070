import type { Properties } from '@thetis/types';

export interface MetastoreColumn {
  readonly name: string;
  /** As Hive spells it, such as `array<decimal(9,2)>`. */
  readonly type: string;
  readonly comment?: string;
}

/** Where the files of a table or a partition are, and how they are written. What the metastore lacks is empty. */
export interface StorageDescriptor {
  readonly columns: readonly MetastoreColumn[];
  readonly location: string;
  readonly inputFormat: string;
  readonly outputFormat: string;
  readonly serde: string;
  readonly serdeParameters: Properties;
  /** Rows with common values lie in folders of their own (`SKEWED BY … STORED AS DIRECTORIES`). */
  readonly hasSubfolders?: boolean;
}

export interface MetastoreDatabase {
  readonly name: string;
  readonly location?: string;
  readonly comment?: string;
  readonly parameters: Properties;
}

export interface MetastoreTable {
  readonly database: string;
  readonly name: string;
  /** `MANAGED_TABLE`, `EXTERNAL_TABLE`, `VIRTUAL_VIEW` or `MATERIALIZED_VIEW`. Glue's may be anything. */
  readonly type: string;
  readonly storage: StorageDescriptor;
  readonly partitionKeys: readonly MetastoreColumn[];
  readonly parameters: Properties;
  /** A view's query, with its names qualified if its writer did that. */
  readonly viewText?: string;
}

export interface MetastorePartition {
  /** In the order of the table's keys, unescaped. */
  readonly values: readonly string[];
  readonly storage: StorageDescriptor;
  readonly parameters: Properties;
}

/** What is left out stays as it is, as do the fields that we do not know. */
export interface TableChange {
  /** All of them. */
  readonly parameters: Properties;
  readonly columns?: readonly MetastoreColumn[];
  readonly location?: string;
}

/** One that names no table may bear on all of its database, and one that names no database on anything. */
export interface MetastoreEvent {
  readonly id: bigint;
  /** Such as `ADD_PARTITION`. */
  readonly type: string;
  readonly database?: string;
  readonly table?: string;
}

export interface EventLog {
  lastId(signal: AbortSignal): Promise<bigint>;
  /** In order; two may share an id. The metastore drops old ones, which leaves a gap in the ids. */
  after(id: bigint, limit: number, signal: AbortSignal): Promise<MetastoreEvent[]>;
}

/**
 * A Hive Metastore or AWS Glue. Names match in any letter case. Each error is a `ThetisError` that names the catalog, or the
 * signal's reason. A change that was sent and not answered is never sent again: it throws `OutcomeUnknown`, also when the signal
 * cut it short.
 */
export interface Metastore {
  /** Glue has none. */
  readonly events?: EventLog;

  listDatabases(signal: AbortSignal): Promise<string[]>;
  getDatabase(name: string, signal: AbortSignal): Promise<MetastoreDatabase | undefined>;
  /** Views too. A database that is not there has none. */
  listTables(database: string, signal: AbortSignal): Promise<{ name: string; isView: boolean }[]>;
  getTable(database: string, name: string, signal: AbortSignal): Promise<MetastoreTable | undefined>;
  /** Those that exist, in any order, fetched in batches. */
  getTables(database: string, names: readonly string[], signal: AbortSignal): Promise<MetastoreTable[]>;
  /** Such as `day=2024-01-01/city=a%2Fb`. Throws `unknown-table`. */
  listPartitionNames(table: MetastoreTable, signal: AbortSignal): Promise<string[]>;
  /** Those that exist, in any order, fetched in batches. */
  getPartitions(table: MetastoreTable, names: readonly string[], signal: AbortSignal): Promise<MetastorePartition[]>;

  /** Throws `database-exists`. */
  createDatabase(database: MetastoreDatabase, signal: AbortSignal): Promise<void>;
  /** Only an empty one. Thetis asks for no file to be removed. Throws `unknown-database`. */
  dropDatabase(name: string, signal: AbortSignal): Promise<void>;
  /** Throws `table-exists` and `unknown-database`. */
  createTable(table: MetastoreTable, signal: AbortSignal): Promise<void>;
  /** Its files stay. Throws `unknown-table`. */
  dropTable(database: string, name: string, signal: AbortSignal): Promise<void>;
  /**
   * Compare and swap. `change` sees the table as it is now, and may decline. `guard` names the parameter that every writer
   * changes. Resolves to false if it declined, or if another writer came between: nothing was changed then. Throws
   * `unknown-table`.
   */
  swapTable(
    table: { readonly database: string; readonly name: string; readonly guard: string },
    change: (current: MetastoreTable) => TableChange | undefined,
    signal: AbortSignal,
  ): Promise<boolean>;

  /** Ends each connection when its work ends. */
  close(): void;
}
