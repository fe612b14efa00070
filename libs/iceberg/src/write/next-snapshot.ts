import type { ContentFile, ManifestEntry } from '../manifests/manifest';
import { findRef, snapshotOf } from '../metadata/lookups';
import type { Snapshot, TableMetadata } from '../metadata/table-metadata';
import { keepAll, keepUnreplaced, liveManifests } from './kept-manifests';
import { ManifestWriter } from './manifest-writer';
import type { NewFiles } from './new-files';
import { type ReplacedPartitions, shareTest } from './replaced-partitions';
import { summaryOf } from './snapshot-summary';
import type { TableCommit, TableRequirement } from './table-commit';
import type { StagedTable } from './writable-catalog';

export interface Change {
  readonly snapshotId: bigint;
  readonly branch: string;
  readonly added: readonly ContentFile[];
  /** Absent for an append. */
  readonly replaced?: ReplacedPartitions;
}

export function headOf(metadata: TableMetadata, branch: string): Snapshot | undefined {
  const ref = findRef(metadata, branch);
  return ref && snapshotOf(metadata, ref['snapshot-id']);
}

/** Writes the manifests that make the change to the table as it is now, and gives the commit that would publish them. */
export async function nextSnapshot(
  table: StagedTable,
  { snapshotId, branch, added, replaced }: Change,
  files: NewFiles,
  signal: AbortSignal,
): Promise<TableCommit> {
  const { metadata } = table;
  const parent = headOf(metadata, branch);
  const parentId = parent?.['snapshot-id'];
  const writer = new ManifestWriter(metadata, snapshotId, files, signal);
  const { sequenceNumber } = writer;
  const older = await liveManifests(table, parent, signal);
  const { manifests, removed } = await (replaced
    ? keepUnreplaced(table, older, shareTest(metadata, replaced), writer, signal)
    : keepAll(table, older, writer, signal));
  const own = await writer.write(
    added.map((file): ManifestEntry => ({
      status: 'added',
      snapshotId,
      sequenceNumber,
      fileSequenceNumber: sequenceNumber,
      file,
    })),
  );
  const snapshot: Snapshot = {
    'snapshot-id': snapshotId,
    'parent-snapshot-id': parentId,
    ...(metadata['format-version'] > 1 && { 'sequence-number': sequenceNumber }),
    'timestamp-ms': Math.max(Date.now(), metadata['last-updated-ms'] + 1),
    'schema-id': metadata['current-schema-id'],
    summary: summaryOf(!replaced ? 'append' : added.length > 0 ? 'overwrite' : 'delete', parent, added, removed),
    ...(await writer.writeList([...own, ...manifests], parentId)),
  };
  // A branch keeps its rules of retention.
  const ref = { ...findRef(metadata, branch), type: 'branch', 'snapshot-id': snapshotId } as const;
  const { 'table-uuid': uuid, 'current-schema-id': schemaId, 'default-spec-id': specId } = metadata;
  const identity: TableRequirement[] = uuid === undefined ? [] : [{ type: 'assert-table-uuid', uuid }];
  return {
    requirements: [
      ...identity,
      { type: 'assert-current-schema-id', 'current-schema-id': schemaId },
      { type: 'assert-default-spec-id', 'default-spec-id': specId },
      { type: 'assert-ref-snapshot-id', ref: branch, 'snapshot-id': parentId ?? null },
    ],
    updates: [
      { action: 'add-snapshot', snapshot },
      { ...ref, action: 'set-snapshot-ref', 'ref-name': branch },
    ],
  };
}
