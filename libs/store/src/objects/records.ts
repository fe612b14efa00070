import type { Partition, TableDefinition, ViewDefinition } from '@thetis/schema';
import type { Properties } from '@thetis/types';

/** The store keeps each of these as JSON. No two have one id. Times are milliseconds since 1970. */
export type StoreRecord = DatabaseRecord | TableRecord | ViewRecord | PartitionRecord;

interface Named<Kind extends string> {
  readonly kind: Kind;
  readonly id: number;
  readonly name: string;
  /** Set while it is in the recycle bin. What a dropped database holds is not marked, only out of reach. */
  readonly droppedAt?: number;
}

/** Engine tables, and what their columns mean. */
export interface Storage {
  readonly storageId: number;
  readonly definition: TableDefinition;
}

export interface DatabaseRecord extends Named<'database'> {
  readonly properties: Properties;
}

export interface TableRecord extends Named<'table'>, Storage {
  readonly databaseId: number;
  readonly version: number;
  readonly createdAt: number;
  readonly nextAutoIncrement?: string;
}

export interface ViewRecord extends Named<'view'> {
  readonly databaseId: number;
  readonly view: ViewDefinition;
}

/** A dropped partition, whose rows have a storage of their own. */
export interface PartitionRecord extends Named<'partition'>, Storage {
  readonly databaseId: number;
  readonly tableId: number;
  readonly partition: Partition;
}
