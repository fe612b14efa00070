import { ThetisError } from '@thetis/errors';
import { ENTRY_STATUSES, FILE_CONTENTS } from '../manifests/manifest-entries';
import type { ByFieldId, ContentFile, ManifestEntry, ManifestFile, PartitionSummary } from '../manifests/manifest';
import { bufferOf, bytesOfInteger, type Datum } from '../values/datum';
import { isInstant, isNanoseconds, isTimestamp, type Primitive } from '../values/primitive';

/** An Avro type, and how an item becomes a value of it. */
export interface Layout<Item> {
  readonly type: string | object;
  readonly value: (item: Item) => unknown;
}

interface Field<Item> {
  readonly schema: { readonly name: string; readonly [attribute: string]: unknown };
  readonly value: (item: Item) => unknown;
}

const plain = <Item>(type: string | object): Layout<Item> => ({ type, value: (item) => item });
const [INT, LONG] = [plain<number>('int'), plain<number | bigint>('long')];
const [STRING, BOOLEAN] = [plain<string>('string'), plain<boolean>('boolean')];
const BYTES: Layout<Uint8Array> = { type: 'bytes', value: bufferOf };

function required<Item, Part>(id: number, name: string, layout: Layout<Part>, of: (item: Item) => Part): Field<Item> {
  return { schema: { name, type: layout.type, 'field-id': id }, value: (item) => layout.value(of(item)) };
}

function optional<Item, Part>(
  id: number,
  name: string,
  layout: Layout<Part>,
  of: (item: Item) => Part | undefined,
): Field<Item> {
  const schema = { name, type: ['null', layout.type], default: null, 'field-id': id };
  return {
    schema,
    value(item) {
      const part = of(item);
      return part === undefined ? null : layout.value(part);
    },
  };
}

/** A field that a version lacks is given as false. */
function record<Item>(name: string, all: readonly (Field<Item> | false)[]): Layout<Item> {
  const fields = all.filter((field) => field !== false);
  return {
    type: { type: 'record', name, fields: fields.map(({ schema }) => schema) },
    value: (item) => Object.fromEntries(fields.map(({ schema, value }) => [schema.name, value(item)])),
  };
}

function list<Item>(id: number, { type, value }: Layout<Item>): Layout<readonly Item[]> {
  return { type: { type: 'array', items: type, 'element-id': id }, value: (items) => items.map(value) };
}

/** The values' id follows the keys'. */
function byFieldId<Item>(keyId: number, layout: Layout<Item>): Layout<ByFieldId<Item>> {
  const entry = record<readonly [number, Item]>(`k${keyId}_v${keyId + 1}`, [
    required(keyId, 'key', INT, ([key]) => key),
    required(keyId + 1, 'value', layout, ([, value]) => value),
  ]);
  return { type: { type: 'array', logicalType: 'map', items: entry.type }, value: (map) => [...map].map(entry.value) };
}

export interface PartitionType {
  readonly id: number;
  readonly name: string;
  readonly type: Primitive;
}

function datumLayout({ id, name, type }: PartitionType): Layout<Datum> {
  const bytes = (datum: Datum): Buffer => bufferOf(datum as Uint8Array);
  const fixed = (size: number): object => ({ type: 'fixed', name: `fixed_${id}`, size });
  if (isTimestamp(type)) {
    const logicalType = isNanoseconds(type) ? 'timestamp-nanos' : 'timestamp-micros';
    return plain({ type: 'long', logicalType, 'adjust-to-utc': isInstant(type) });
  }
  switch (type.kind) {
    case 'boolean':
      return { type: 'boolean', value: (datum) => datum !== 0n };
    case 'int':
      return { type: 'int', value: Number };
    case 'date':
      return { type: { type: 'int', logicalType: 'date' }, value: Number };
    case 'time':
      return plain({ type: 'long', logicalType: 'time-micros' });
    case 'string':
      return { type: 'string', value: (datum) => bytes(datum).toString() };
    case 'binary':
      return { type: 'bytes', value: bytes };
    case 'uuid':
      return { type: { ...fixed(16), logicalType: 'uuid' }, value: bytes };
    case 'fixed':
      return { type: fixed(type.length), value: bytes };
    case 'decimal': {
      const { precision, scale } = type;
      const size = bytesOfInteger(10n ** BigInt(precision) - 1n).length;
      const value = (datum: Datum): Buffer => {
        const digits = bytes(bytesOfInteger(datum as bigint, size));
        if (digits.length === size) return digits;
        throw new ThetisError('invalid-data', `A value of the partition field '${name}' has too many digits`);
      };
      return { type: { ...fixed(size), logicalType: 'decimal', precision, scale }, value };
    }
    default:
      return plain(type.kind);
  }
}

/** As Java spells a name that Avro would not take. */
const avroName = (name: string): string =>
  name.replace(/\W/g, (unit) => `_x${unit.charCodeAt(0).toString(16).toUpperCase()}`).replace(/^\d/, '_$&');

const V1_BLOCK_BYTES = 64 << 20;

export function entryLayout(version: number, partitionTypes: readonly PartitionType[]): Layout<ManifestEntry> {
  const partition = record<ContentFile['partition']>(
    'r102',
    partitionTypes.map((each, index) =>
      optional(each.id, avroName(each.name), datumLayout(each), (row) => row[index] ?? undefined),
    ),
  );
  const file = record<ContentFile>('r2', [
    version > 1 && required(134, 'content', INT, ({ content }) => FILE_CONTENTS.indexOf(content)),
    required(100, 'file_path', STRING, (it) => it.path),
    required(101, 'file_format', STRING, (it) => it.format),
    required(102, 'partition', partition, (it) => it.partition),
    required(103, 'record_count', LONG, (it) => it.recordCount),
    required(104, 'file_size_in_bytes', LONG, (it) => it.size),
    version === 1 && required(105, 'block_size_in_bytes', LONG, () => V1_BLOCK_BYTES),
    optional(108, 'column_sizes', byFieldId(117, LONG), (it) => it.columnSizes),
    optional(109, 'value_counts', byFieldId(119, LONG), (it) => it.valueCounts),
    optional(110, 'null_value_counts', byFieldId(121, LONG), (it) => it.nullValueCounts),
    optional(137, 'nan_value_counts', byFieldId(138, LONG), (it) => it.nanValueCounts),
    optional(125, 'lower_bounds', byFieldId(126, BYTES), (it) => it.lowerBounds),
    optional(128, 'upper_bounds', byFieldId(129, BYTES), (it) => it.upperBounds),
    optional(131, 'key_metadata', BYTES, (it) => it.keyMetadata),
    optional(132, 'split_offsets', list(133, LONG), (it) => it.splitOffsets),
    version > 1 && optional(135, 'equality_ids', list(136, INT), (it) => it.equalityIds),
    optional(140, 'sort_order_id', INT, (it) => it.sortOrderId),
    version > 2 && optional(142, 'first_row_id', LONG, (it) => it.firstRowId),
    version > 1 && optional(143, 'referenced_data_file', STRING, (it) => it.referencedDataFile),
    version > 2 && optional(144, 'content_offset', LONG, (it) => it.contentOffset),
    version > 2 && optional(145, 'content_size_in_bytes', LONG, (it) => it.contentSize),
  ]);
  return record<ManifestEntry>('manifest_entry', [
    required(0, 'status', INT, ({ status }) => ENTRY_STATUSES.indexOf(status)),
    (version === 1 ? required : optional)(1, 'snapshot_id', LONG, (it) => it.snapshotId),
    version > 1 && optional(3, 'sequence_number', LONG, (it) => it.sequenceNumber),
    version > 1 && optional(4, 'file_sequence_number', LONG, (it) => it.fileSequenceNumber),
    required(2, 'data_file', file, (it) => it.file),
  ]);
}

const SUMMARY = record<PartitionSummary>('r508', [
  required(509, 'contains_null', BOOLEAN, (it) => it.containsNull),
  optional(518, 'contains_nan', BOOLEAN, (it) => it.containsNaN),
  optional(510, 'lower_bound', BYTES, (it) => it.lowerBound),
  optional(511, 'upper_bound', BYTES, (it) => it.upperBound),
]);

/** Each manifest must have its counts. */
export function listLayout(version: number): Layout<ManifestFile> {
  const count = version === 1 ? optional : required;
  return record<ManifestFile>('manifest_file', [
    required(500, 'manifest_path', STRING, (it) => it.path),
    required(501, 'manifest_length', LONG, (it) => it.length),
    required(502, 'partition_spec_id', INT, (it) => it.specId),
    version > 1 && required(517, 'content', INT, ({ content }) => (content === 'data' ? 0 : 1)),
    version > 1 && required(515, 'sequence_number', LONG, (it) => it.sequenceNumber),
    version > 1 && required(516, 'min_sequence_number', LONG, (it) => it.minSequenceNumber),
    required(503, 'added_snapshot_id', LONG, (it) => it.addedSnapshotId),
    count(504, 'added_files_count', INT, (it) => it.addedFilesCount ?? 0),
    count(505, 'existing_files_count', INT, (it) => it.existingFilesCount ?? 0),
    count(506, 'deleted_files_count', INT, (it) => it.deletedFilesCount ?? 0),
    count(512, 'added_rows_count', LONG, (it) => it.addedRowsCount ?? 0),
    count(513, 'existing_rows_count', LONG, (it) => it.existingRowsCount ?? 0),
    count(514, 'deleted_rows_count', LONG, (it) => it.deletedRowsCount ?? 0),
    optional(507, 'partitions', list(508, SUMMARY), (it) => it.partitions),
    optional(519, 'key_metadata', BYTES, (it) => it.keyMetadata),
    version > 2 && optional(520, 'first_row_id', LONG, (it) => it.firstRowId),
  ]);
}
