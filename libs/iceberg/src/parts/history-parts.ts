import { mapOf, STRING } from '@thetis/types';
import { findSnapshot } from '../metadata/lookups';
import type {
  MetadataLogEntry,
  Snapshot,
  SnapshotLogEntry,
  SnapshotRef,
  TableMetadata,
} from '../metadata/table-metadata';
import { flag, int, long, moment, type Part, text } from './fact';

export const SNAPSHOTS: Part<Snapshot> = {
  facts: () => [
    moment('committed_at', (row) => row['timestamp-ms']),
    long('snapshot_id', (row) => row['snapshot-id']),
    long('parent_id', (row) => row['parent-snapshot-id']),
    text('operation', (row) => row.summary?.['operation']),
    text('manifest_list', (row) => row['manifest-list']),
    {
      name: 'summary',
      type: mapOf(STRING, STRING),
      cell: ({ summary }) => summary && new Map(Object.entries(summary).filter(([key]) => key !== 'operation')),
    },
  ],
  rows: ({ metadata }) => metadata.snapshots,
};

const byId = ({ snapshots }: TableMetadata): Map<bigint | undefined, Snapshot> =>
  new Map(snapshots.map((snapshot) => [snapshot['snapshot-id'], snapshot]));

export const HISTORY: Part<SnapshotLogEntry & { readonly parent?: bigint; readonly isAncestor: boolean }> = {
  facts: () => [
    moment('made_current_at', (row) => row['timestamp-ms']),
    long('snapshot_id', (row) => row['snapshot-id']),
    long('parent_id', (row) => row.parent),
    flag('is_current_ancestor', (row) => row.isAncestor),
  ],
  rows({ metadata }) {
    const snapshots = byId(metadata);
    const ancestors = new Set<bigint>();
    let id = metadata['current-snapshot-id'];
    for (; id !== undefined && !ancestors.has(id); id = snapshots.get(id)?.['parent-snapshot-id']) ancestors.add(id);
    return metadata['snapshot-log'].map((entry) => ({
      ...entry,
      parent: snapshots.get(entry['snapshot-id'])?.['parent-snapshot-id'],
      isAncestor: ancestors.has(entry['snapshot-id']),
    }));
  },
};

export const REFS: Part<SnapshotRef & { readonly name: string }> = {
  facts: () => [
    text('name', (row) => row.name),
    text('type', (row) => row.type.toUpperCase()),
    long('snapshot_id', (row) => row['snapshot-id']),
    long('max_reference_age_in_ms', (row) => row['max-ref-age-ms']),
    int('min_snapshots_to_keep', (row) => row['min-snapshots-to-keep']),
    long('max_snapshot_age_in_ms', (row) => row['max-snapshot-age-ms']),
  ],
  rows: ({ metadata }) => Object.entries(metadata.refs).map(([name, ref]) => ({ ...ref, name })),
};

export const METADATA_LOG: Part<MetadataLogEntry & { readonly latest?: Snapshot }> = {
  facts: () => [
    moment('timestamp', (row) => row['timestamp-ms']),
    text('file', (row) => row['metadata-file']),
    long('latest_snapshot_id', ({ latest }) => latest?.['snapshot-id']),
    int('latest_schema_id', ({ latest }) => latest?.['schema-id']),
    long('latest_sequence_number', ({ latest }) => latest && (latest['sequence-number'] ?? 0)),
  ],
  rows({ metadata, metadataLocation }) {
    const current = { 'metadata-file': metadataLocation, 'timestamp-ms': metadata['last-updated-ms'] };
    return [...metadata['metadata-log'], current].map((entry) => {
      const made = metadata['snapshot-log'].findLast((each) => each['timestamp-ms'] <= entry['timestamp-ms']);
      return { ...entry, latest: findSnapshot(metadata, made?.['snapshot-id']) };
    });
  },
};
