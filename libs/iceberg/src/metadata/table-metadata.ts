import type { Properties } from '@thetis/types';

// These are spelled as the specification's JSON is. An object keeps the fields that are not declared here.

/** A primitive is its name, such as `long`, `decimal(9,2)` or `fixed[16]`. */
export type IcebergType = string | IcebergStruct | IcebergList | IcebergMap;

export interface IcebergField {
  readonly id: number;
  readonly name: string;
  readonly required: boolean;
  readonly type: IcebergType;
  readonly doc?: string;
  readonly 'initial-default'?: unknown;
  readonly 'write-default'?: unknown;
}

export interface IcebergStruct {
  readonly type: 'struct';
  readonly fields: readonly IcebergField[];
}

export interface IcebergList {
  readonly type: 'list';
  readonly 'element-id': number;
  readonly 'element-required': boolean;
  readonly element: IcebergType;
}

export interface IcebergMap {
  readonly type: 'map';
  readonly 'key-id': number;
  readonly key: IcebergType;
  readonly 'value-id': number;
  readonly 'value-required': boolean;
  readonly value: IcebergType;
}

export interface IcebergSchema extends IcebergStruct {
  readonly 'schema-id': number;
  readonly 'identifier-field-ids'?: readonly number[];
}

export interface PartitionField {
  /** A transform of several columns has `source-ids` instead. */
  readonly 'source-id'?: number;
  readonly 'field-id': number;
  readonly name: string;
  readonly transform: string;
}

export interface PartitionSpec {
  readonly 'spec-id': number;
  readonly fields: readonly PartitionField[];
}

export interface SortField {
  readonly 'source-id'?: number;
  readonly transform: string;
  readonly direction: string;
  readonly 'null-order': string;
}

export interface SortOrder {
  readonly 'order-id': number;
  readonly fields: readonly SortField[];
}

export interface Snapshot {
  readonly 'snapshot-id': bigint;
  readonly 'parent-snapshot-id'?: bigint;
  readonly 'sequence-number'?: number;
  readonly 'timestamp-ms': number;
  /** Version 1 may have `manifests` instead. */
  readonly 'manifest-list'?: string;
  readonly manifests?: readonly string[];
  readonly summary?: Properties;
  readonly 'schema-id'?: number;
  readonly 'first-row-id'?: number;
  readonly 'added-rows'?: number;
  readonly 'key-id'?: string;
}

export interface SnapshotRef {
  readonly 'snapshot-id': bigint;
  readonly type: 'branch' | 'tag';
  readonly 'min-snapshots-to-keep'?: number;
  readonly 'max-snapshot-age-ms'?: number | bigint;
  readonly 'max-ref-age-ms'?: number | bigint;
}

export interface SnapshotLogEntry {
  readonly 'snapshot-id': bigint;
  readonly 'timestamp-ms': number;
}

export interface MetadataLogEntry {
  readonly 'metadata-file': string;
  readonly 'timestamp-ms': number;
}

interface StatisticsFile {
  readonly 'statistics-path'?: string;
}

/** What version 1 leaves out, or holds in another form, is filled in as version 2 has it. */
export interface TableMetadata {
  readonly 'format-version': 1 | 2 | 3;
  readonly 'table-uuid'?: string;
  readonly location: string;
  readonly 'last-sequence-number': number;
  readonly 'last-updated-ms': number;
  readonly 'last-column-id': number;
  readonly schemas: readonly IcebergSchema[];
  readonly 'current-schema-id': number;
  readonly 'partition-specs': readonly PartitionSpec[];
  readonly 'default-spec-id': number;
  readonly 'last-partition-id': number;
  readonly 'sort-orders': readonly SortOrder[];
  readonly 'default-sort-order-id': number;
  readonly properties: Properties;
  /** Absent where the file has -1 or null. */
  readonly 'current-snapshot-id'?: bigint;
  readonly snapshots: readonly Snapshot[];
  readonly 'snapshot-log': readonly SnapshotLogEntry[];
  readonly 'metadata-log': readonly MetadataLogEntry[];
  /** Has `main` whenever there is a current snapshot. */
  readonly refs: Readonly<Record<string, SnapshotRef>>;
  readonly 'next-row-id'?: number;
  readonly statistics?: readonly StatisticsFile[];
  readonly 'partition-statistics'?: readonly StatisticsFile[];
}

/** A table as its catalog has it at one moment. */
export interface LoadedTable {
  readonly metadataLocation: string;
  readonly metadata: TableMetadata;
}

export const MAIN_BRANCH = 'main';
export const FIRST_PARTITION_FIELD_ID = 1000;
