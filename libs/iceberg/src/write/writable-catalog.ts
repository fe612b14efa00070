import type { Storage } from '@thetis/storage';
import type { Properties } from '@thetis/types';
import type { LoadedTable, TableMetadata } from '../metadata/table-metadata';
import type { TableCommit, TableCreation } from './table-commit';

/** The catalog owns the storage, and closes it. */
export interface StagedTable {
  readonly metadata: TableMetadata;
  readonly storage: Storage;
}

export type OpenTable = LoadedTable & StagedTable;

/** What writing needs of a catalog. Nothing here is cached, and no change is ever sent twice. */
export interface WritableCatalog {
  listTables(database: string, signal: AbortSignal): Promise<string[]>;
  loadTable(database: string, name: string, signal: AbortSignal): Promise<OpenTable | undefined>;
  /** Throws `table-exists` or `unknown-database`. */
  createTable(database: string, creation: TableCreation, signal: AbortSignal): Promise<unknown>;
  /** The metadata that the table would have. Nothing is visible until a commit for which `isCreation` holds. */
  stageTable(database: string, creation: TableCreation, signal: AbortSignal): Promise<StagedTable>;
  /** Throws `OutcomeUnknown` if it may have been applied. After `CommitConflict`, or any other error, it has not. */
  commitTable(database: string, name: string, commit: TableCommit, signal: AbortSignal): Promise<void>;
  /** With its files. Throws `unknown-table`. */
  dropTable(database: string, name: string, signal: AbortSignal): Promise<void>;
  /** Throws `database-exists`. */
  createDatabase(name: string, properties: Properties, signal: AbortSignal): Promise<void>;
  /** Only an empty one. Throws `unknown-database`. */
  dropDatabase(name: string, signal: AbortSignal): Promise<void>;
}

/** A connector through which Iceberg tables can be written. */
export interface IcebergWriter {
  readonly iceberg: WritableCatalog;
}

export const isIcebergWriter = (connector: object): connector is IcebergWriter => 'iceberg' in connector;
