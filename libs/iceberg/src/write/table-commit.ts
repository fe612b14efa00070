import { ThetisError } from '@thetis/errors';
import type { Properties } from '@thetis/types';
import type { IcebergSchema, PartitionSpec, Snapshot, SnapshotRef, SortOrder } from '../metadata/table-metadata';

// These are spelled as the REST specification's JSON is.

export interface TableCreation {
  readonly name: string;
  readonly location?: string;
  readonly schema: IcebergSchema;
  readonly 'partition-spec': PartitionSpec;
  readonly 'write-order'?: SortOrder;
  /** `format-version` among them chooses the version, and is not kept. */
  readonly properties: Properties;
}

export type TableRequirement =
  | { readonly type: 'assert-create' }
  | { readonly type: 'assert-table-uuid'; readonly uuid: string }
  | { readonly type: 'assert-current-schema-id'; readonly 'current-schema-id': number }
  | { readonly type: 'assert-default-spec-id'; readonly 'default-spec-id': number }
  | { readonly type: 'assert-ref-snapshot-id'; readonly ref: string; readonly 'snapshot-id': bigint | null };

export type TableUpdate =
  | { readonly action: 'assign-uuid'; readonly uuid: string }
  | { readonly action: 'upgrade-format-version'; readonly 'format-version': 1 | 2 | 3 }
  | { readonly action: 'add-schema'; readonly schema: IcebergSchema }
  /** Here and in the next two, -1 is the one that was added last. */
  | { readonly action: 'set-current-schema'; readonly 'schema-id': number }
  | { readonly action: 'set-default-spec'; readonly 'spec-id': number }
  | { readonly action: 'set-default-sort-order'; readonly 'sort-order-id': number }
  | { readonly action: 'add-spec'; readonly spec: PartitionSpec }
  | { readonly action: 'add-sort-order'; readonly 'sort-order': SortOrder }
  | { readonly action: 'set-location'; readonly location: string }
  | { readonly action: 'set-properties'; readonly updates: Properties }
  | { readonly action: 'add-snapshot'; readonly snapshot: Snapshot }
  | ({ readonly action: 'set-snapshot-ref'; readonly 'ref-name': string } & SnapshotRef);

export interface TableCommit {
  readonly requirements: readonly TableRequirement[];
  readonly updates: readonly TableUpdate[];
}

/** Such a commit makes the table, which must not exist. */
export const isCreation = ({ requirements }: TableCommit): boolean =>
  requirements.some(({ type }) => type === 'assert-create');

/** Another writer came first, and the commit has surely not been applied. */
export class CommitConflict extends ThetisError {
  constructor(message: string, options?: ErrorOptions) {
    super('source-failed', message, options);
  }
}
