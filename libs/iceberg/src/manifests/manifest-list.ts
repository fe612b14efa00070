import { unsupported } from '@thetis/errors';
import type { Storage } from '@thetis/storage';
import type { AvroValue } from '../avro/avro-decoder';
import {
  asBoolean,
  asBytes,
  asChoice,
  asList,
  asLong,
  asNumber,
  asRecord,
  asText,
  optional,
  required,
} from '../avro/avro-fields';
import { readAvroFile } from '../avro/avro-file';
import type { Snapshot } from '../metadata/table-metadata';
import { damaged, readWholeFile } from '../whole-file';
import type { ManifestFile, PartitionSummary } from './manifest';

function partitionSummaryOf(value: AvroValue): PartitionSummary {
  const row = asRecord(value);
  return {
    containsNull: required(row, 509, 'contains_null', asBoolean),
    containsNaN: optional(row, 518, 'contains_nan', asBoolean),
    lowerBound: optional(row, 510, 'lower_bound', asBytes),
    upperBound: optional(row, 511, 'upper_bound', asBytes),
  };
}

function manifestFileOf(value: AvroValue, snapshot: Snapshot): ManifestFile {
  const row = asRecord(value);
  return {
    path: required(row, 500, 'manifest_path', asText),
    length: required(row, 501, 'manifest_length', asNumber),
    specId: required(row, 502, 'partition_spec_id', asNumber),
    content: optional(row, 517, 'content', asChoice(['data', 'deletes'] as const)) ?? 'data',
    sequenceNumber: optional(row, 515, 'sequence_number', asNumber) ?? 0,
    minSequenceNumber: optional(row, 516, 'min_sequence_number', asNumber) ?? 0,
    addedSnapshotId: optional(row, 503, 'added_snapshot_id', asLong) ?? snapshot['snapshot-id'],
    addedFilesCount: optional(row, 504, 'added_files_count', asNumber),
    existingFilesCount: optional(row, 505, 'existing_files_count', asNumber),
    deletedFilesCount: optional(row, 506, 'deleted_files_count', asNumber),
    addedRowsCount: optional(row, 512, 'added_rows_count', asNumber),
    existingRowsCount: optional(row, 513, 'existing_rows_count', asNumber),
    deletedRowsCount: optional(row, 514, 'deleted_rows_count', asNumber),
    partitions: optional(row, 507, 'partitions', asList(partitionSummaryOf)),
    keyMetadata: optional(row, 519, 'key_metadata', asBytes),
    firstRowId: optional(row, 520, 'first_row_id', asNumber),
  };
}

/** The earliest snapshots name their manifests themselves, and each manifest names its spec. */
async function unlistedManifest(
  storage: Storage,
  path: string,
  snapshot: Snapshot,
  signal: AbortSignal,
): Promise<ManifestFile> {
  const file = await readWholeFile(storage, 'manifest', path, signal);
  let specId = 0;
  await readAvroFile(file, 'manifest', path, (header) => {
    specId = Number(header.get('partition-spec-id') ?? 0);
    return () => undefined;
  });
  const addedSnapshotId = snapshot['snapshot-id'];
  return {
    path,
    length: file.length,
    specId,
    content: 'data',
    sequenceNumber: 0,
    minSequenceNumber: 0,
    addedSnapshotId,
  };
}

export async function readManifestList(
  storage: Storage,
  snapshot: Snapshot,
  signal: AbortSignal,
): Promise<ManifestFile[]> {
  const { 'manifest-list': location, 'snapshot-id': id, manifests } = snapshot;
  if (snapshot['key-id'] !== undefined) throw unsupported(`An encrypted Iceberg table (snapshot ${id})`);
  if (location !== undefined) {
    const file = await readWholeFile(storage, 'manifest list', location, signal);
    return readAvroFile(file, 'manifest list', location, () => (row) => manifestFileOf(row, snapshot));
  }
  if (!manifests) throw damaged('metadata', `of snapshot ${id}`, 'it names no manifest list');
  const found: ManifestFile[] = [];
  for (const path of manifests) found.push(await unlistedManifest(storage, path, snapshot, signal));
  return found;
}
