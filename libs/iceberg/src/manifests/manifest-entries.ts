import { unsupported } from '@thetis/errors';
import type { Storage } from '@thetis/storage';
import type { AvroRecord, AvroValue } from '../avro/avro-decoder';
import {
  asBytes,
  asChoice,
  asIdMap,
  asList,
  asLong,
  asNumber,
  asRecord,
  asText,
  optional,
  required,
} from '../avro/avro-fields';
import { readAvroFile } from '../avro/avro-file';
import { type PartitionColumn, partitionColumnsOf } from '../metadata/partition-columns';
import type { TableMetadata } from '../metadata/table-metadata';
import type { Datum } from '../values/datum';
import { damaged, readWholeFile } from '../whole-file';
import type { ContentFile, ManifestEntry, ManifestFile } from './manifest';

export const ENTRY_STATUSES = ['existing', 'added', 'deleted'] as const;
export const FILE_CONTENTS = ['data', 'position-deletes', 'equality-deletes'] as const;

const asStatus = asChoice(ENTRY_STATUSES);
const asContent = asChoice(FILE_CONTENTS);
const asCounts = asIdMap(asNumber);
const asBounds = asIdMap(asBytes);
const asNumbers = asList(asNumber);

function datumOf(value: AvroValue, { derivation }: PartitionColumn): Datum | null {
  if (value === null || value instanceof Uint8Array) return value;
  if (typeof value === 'string') return Buffer.from(value);
  if (typeof value === 'boolean') return BigInt(value);
  const kind = derivation?.result.kind;
  const isFloat = kind === undefined ? !Number.isInteger(asNumber(value)) : kind === 'float' || kind === 'double';
  return isFloat ? asNumber(value) : asLong(value);
}

/** Version 1 did not keep the ids of partition fields, so there the order counts. */
function partitionOf(tuple: AvroRecord, columns: readonly PartitionColumn[]): (Datum | null)[] {
  const hasIds = columns.every(({ field }) => tuple.has(field['field-id']));
  const values = hasIds ? columns.map(({ field }) => tuple.get(field['field-id'])) : [...tuple.values()];
  if (values.length !== columns.length) throw new Error('a partition does not fit its spec');
  return columns.map((column, index) => datumOf(values[index] ?? null, column));
}

function contentFileOf(row: AvroRecord, specId: number, columns: readonly PartitionColumn[]): ContentFile {
  return {
    content: optional(row, 134, 'content', asContent) ?? 'data',
    path: required(row, 100, 'file_path', asText),
    format: required(row, 101, 'file_format', asText).toUpperCase(),
    specId,
    partition: columns.length === 0 ? [] : partitionOf(required(row, 102, 'partition', asRecord), columns),
    recordCount: required(row, 103, 'record_count', asNumber),
    size: required(row, 104, 'file_size_in_bytes', asNumber),
    columnSizes: optional(row, 108, 'column_sizes', asCounts),
    valueCounts: optional(row, 109, 'value_counts', asCounts),
    nullValueCounts: optional(row, 110, 'null_value_counts', asCounts),
    nanValueCounts: optional(row, 137, 'nan_value_counts', asCounts),
    lowerBounds: optional(row, 125, 'lower_bounds', asBounds),
    upperBounds: optional(row, 128, 'upper_bounds', asBounds),
    keyMetadata: optional(row, 131, 'key_metadata', asBytes),
    splitOffsets: optional(row, 132, 'split_offsets', asNumbers),
    equalityIds: optional(row, 135, 'equality_ids', asNumbers),
    sortOrderId: optional(row, 140, 'sort_order_id', asNumber),
    firstRowId: optional(row, 142, 'first_row_id', asNumber),
    referencedDataFile: optional(row, 143, 'referenced_data_file', asText),
    contentOffset: optional(row, 144, 'content_offset', asNumber),
    contentSize: optional(row, 145, 'content_size_in_bytes', asNumber),
  };
}

/** The entries must be given to it in their order, since row ids are counted up. */
function entryReader(manifest: ManifestFile, columns: readonly PartitionColumn[]): (value: AvroValue) => ManifestEntry {
  let nextRowId = manifest.firstRowId;
  return (value) => {
    const row = asRecord(value);
    const status = required(row, 0, 'status', asStatus);
    const inherited = status === 'added' || manifest.sequenceNumber === 0 ? manifest.sequenceNumber : undefined;
    const sequenceNumber = optional(row, 3, 'sequence_number', asNumber) ?? inherited;
    if (sequenceNumber === undefined && status === 'existing') throw new Error('a row lacks sequence_number');
    let file = contentFileOf(required(row, 2, 'data_file', asRecord), manifest.specId, columns);
    if ((file.content === 'data') !== (manifest.content === 'data')) throw new Error('it mixes data and deletes');
    if (nextRowId !== undefined && file.firstRowId === undefined && status !== 'deleted') {
      file = { ...file, firstRowId: nextRowId };
      nextRowId += file.recordCount;
    }
    return {
      status,
      snapshotId: optional(row, 1, 'snapshot_id', asLong) ?? manifest.addedSnapshotId,
      sequenceNumber: sequenceNumber ?? manifest.sequenceNumber,
      fileSequenceNumber: optional(row, 4, 'file_sequence_number', asNumber) ?? inherited,
      file,
    };
  };
}

/** What `keep` makes of each entry, as it is read. So the entries need not all be in memory. */
export async function mapManifest<Kept>(
  storage: Storage,
  metadata: TableMetadata,
  manifest: ManifestFile,
  signal: AbortSignal,
  keep: (entry: ManifestEntry) => Kept | undefined,
): Promise<Kept[]> {
  const { path, addedFilesCount = 0, existingFilesCount = 0 } = manifest;
  if (manifest.keyMetadata?.length) throw unsupported(`An encrypted Iceberg manifest (${path})`);
  const columns = partitionColumnsOf(metadata, manifest.specId);
  const file = await readWholeFile(storage, 'manifest', path, signal);
  const entryOf = entryReader(manifest, columns);
  const rows = await readAvroFile(file, 'manifest', path, () => (row) => keep(entryOf(row)));
  // An Avro file that was cut between two blocks looks whole.
  if (file.length < manifest.length && rows.length < addedFilesCount + existingFilesCount)
    throw damaged('manifest', path, 'it ends too soon');
  return rows.filter((row) => row !== undefined);
}

/** All its entries, the deleted ones too. */
export async function readManifest(
  storage: Storage,
  metadata: TableMetadata,
  manifest: ManifestFile,
  signal: AbortSignal,
): Promise<ManifestEntry[]> {
  return mapManifest(storage, metadata, manifest, signal, (entry) => entry);
}
