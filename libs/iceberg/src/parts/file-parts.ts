import type { ContentFile, ManifestEntry, ManifestFile } from '../manifests/manifest';
import { ENTRY_STATUSES } from '../manifests/manifest-entries';
import type { Snapshot } from '../metadata/table-metadata';
import { stringifyJson } from '../metadata/json-text';
import { int, long, moment, type Part, type PartSource, struct, within } from './fact';
import { fileFacts, partitionFacts, readableMetrics } from './file-facts';
import { manifestsIn, type Reach } from './manifest-parts';

/** A manifest that several snapshots share is read once. */
async function* entriesIn(
  source: PartSource,
  reach: Reach,
  only?: ManifestFile['content'],
): AsyncGenerator<ManifestEntry> {
  const seen = new Set<string>();
  for await (const manifest of manifestsIn(source, reach)) {
    if (seen.has(manifest.path) || manifest.content !== (only ?? manifest.content)) continue;
    seen.add(manifest.path);
    yield* await source.entries(manifest);
  }
}

export function entriesPart(reach: Reach): Part<ManifestEntry> {
  const fileOf = (entry: ManifestEntry): ContentFile => entry.file;
  return {
    ofSnapshot: reach === 'snapshot',
    facts: (shape) => [
      int('status', (row) => ENTRY_STATUSES.indexOf(row.status)),
      long('snapshot_id', (row) => row.snapshotId),
      long('sequence_number', (row) => row.sequenceNumber),
      long('file_sequence_number', (row) => row.fileSequenceNumber),
      ...within([...struct('data_file', fileFacts(shape)), ...readableMetrics(shape)], fileOf),
    ],
    rows: (source) => entriesIn(source, reach),
  };
}

export function filesPart(reach: Reach, only?: ManifestFile['content']): Part<ContentFile> {
  return {
    ofSnapshot: reach === 'snapshot',
    facts: (shape) => [...fileFacts(shape), ...readableMetrics(shape)],
    async *rows(source) {
      for await (const { status, file } of entriesIn(source, reach, only)) if (status !== 'deleted') yield file;
    },
  };
}

interface Totals {
  records: number;
  files: number;
  bytes: number;
}

interface Partition {
  specId: number;
  partition: ContentFile['partition'];
  readonly totals: Record<ContentFile['content'], Totals>;
  latest?: Snapshot;
}

const none = (): Totals => ({ records: 0, files: 0, bytes: 0 });

export const PARTITIONS: Part<Partition> = {
  ofSnapshot: true,
  facts({ metadata }) {
    const partition = partitionFacts(metadata);
    return [
      ...partition,
      ...(partition.length > 0 ? [int<Partition>('spec_id', (row) => row.specId)] : []),
      long('record_count', ({ totals }) => totals.data.records),
      int('file_count', ({ totals }) => totals.data.files),
      long('total_data_file_size_in_bytes', ({ totals }) => totals.data.bytes),
      long('position_delete_record_count', ({ totals }) => totals['position-deletes'].records),
      int('position_delete_file_count', ({ totals }) => totals['position-deletes'].files),
      long('equality_delete_record_count', ({ totals }) => totals['equality-deletes'].records),
      int('equality_delete_file_count', ({ totals }) => totals['equality-deletes'].files),
      moment('last_updated_at', ({ latest }) => latest?.['timestamp-ms']),
      long('last_updated_snapshot_id', ({ latest }) => latest?.['snapshot-id']),
    ];
  },
  async *rows(source) {
    const [shown] = partitionFacts(source.metadata);
    const snapshots = new Map(source.metadata.snapshots.map((snapshot) => [snapshot['snapshot-id'], snapshot]));
    const partitions = new Map<string, Partition>();
    for await (const { status, snapshotId, file } of entriesIn(source, 'snapshot')) {
      if (status === 'deleted') continue;
      const place = { specId: file.specId, partition: file.partition };
      const key = stringifyJson(shown?.cell(file, 'UTC'));
      const row = partitions.get(key) ?? {
        ...place,
        totals: { data: none(), 'position-deletes': none(), 'equality-deletes': none() },
      };
      partitions.set(key, row);
      const totals = row.totals[file.content];
      totals.records += file.recordCount;
      totals.files++;
      totals.bytes += file.size;
      const latest = snapshots.get(snapshotId);
      if (latest && latest['timestamp-ms'] > (row.latest?.['timestamp-ms'] ?? -Infinity))
        Object.assign(row, place, { latest });
    }
    yield* partitions.values();
  },
};
