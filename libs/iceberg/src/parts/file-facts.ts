import { SECRET_MASK } from '@thetis/storage';
import { arrayOf, BIGINT, INT, mapOf, STRING } from '@thetis/types';
import type { ByFieldId, ContentFile } from '../manifests/manifest';
import { FILE_CONTENTS } from '../manifests/manifest-entries';
import { membersOf } from '../metadata/lookups';
import { partitionColumnsOf } from '../metadata/partition-columns';
import type { IcebergType, TableMetadata } from '../metadata/table-metadata';
import { bufferOf, decodeDatum } from '../values/datum';
import { type Primitive, primitiveOf } from '../values/primitive';
import { type Fact, int, long, type PartShape, stored, struct, text } from './fact';

type Partitioned = Pick<ContentFile, 'specId' | 'partition'>;

/** A member for each field of every spec that the table has had. It is NULL for the files of the other specs. */
export function partitionFacts(metadata: TableMetadata): Fact<Partitioned>[] {
  const fields = new Map<number, { name: string; type: Primitive; places: Map<number, number> }>();
  for (const { 'spec-id': specId } of metadata['partition-specs']) {
    for (const [place, { field, derivation }] of partitionColumnsOf(metadata, specId).entries()) {
      if (!derivation || derivation.transform.kind === 'void') continue;
      const places = fields.get(field['field-id'])?.places ?? new Map<number, number>();
      fields.set(field['field-id'], { name: field.name, type: derivation.result, places: places.set(specId, place) });
    }
  }
  const members = [...fields]
    .sort(([a], [b]) => a - b)
    .map(([, { name, type, places }]) =>
      stored<Partitioned>(name, type, (row) => row.partition[places.get(row.specId) ?? -1]),
    );
  return struct('partition', members);
}

const hex = (bytes: Uint8Array): string => bufferOf(bytes).toString('hex');

function counts(name: string, of: (file: ContentFile) => ByFieldId<number> | undefined): Fact<ContentFile> {
  return { name, type: mapOf(INT, BIGINT), cell: of };
}

function bounds(name: string, of: (file: ContentFile) => ByFieldId<Uint8Array> | undefined): Fact<ContentFile> {
  const cell = (file: ContentFile): Map<number, string> | undefined => {
    const all = of(file);
    return all && new Map([...all].map(([id, bytes]) => [id, hex(bytes)]));
  };
  return { name, type: mapOf(INT, STRING), cell };
}

export function fileFacts({ metadata }: PartShape): Fact<ContentFile>[] {
  return [
    int('content', (file) => FILE_CONTENTS.indexOf(file.content)),
    text('file_path', (file) => file.path),
    text('file_format', (file) => file.format),
    int('spec_id', (file) => file.specId),
    ...partitionFacts(metadata),
    long('record_count', (file) => file.recordCount),
    long('file_size_in_bytes', (file) => file.size),
    counts('column_sizes', (file) => file.columnSizes),
    counts('value_counts', (file) => file.valueCounts),
    counts('null_value_counts', (file) => file.nullValueCounts),
    counts('nan_value_counts', (file) => file.nanValueCounts),
    bounds('lower_bounds', (file) => file.lowerBounds),
    bounds('upper_bounds', (file) => file.upperBounds),
    // It may hold the key itself.
    text('key_metadata', (file) => (file.keyMetadata?.length ? SECRET_MASK : null)),
    { name: 'split_offsets', type: arrayOf(BIGINT), cell: (file) => file.splitOffsets },
    { name: 'equality_ids', type: arrayOf(INT), cell: (file) => file.equalityIds },
    int('sort_order_id', (file) => file.sortOrderId),
    long('first_row_id', (file) => file.firstRowId),
    text('referenced_data_file', (file) => file.referencedDataFile),
    long('content_offset', (file) => file.contentOffset),
    long('content_size_in_bytes', (file) => file.contentSize),
  ];
}

function leafMetrics(parent: IcebergType, prefix: string): Fact<ContentFile>[] {
  return membersOf(parent).flatMap(({ id, name, type }) => {
    const primitive = primitiveOf(type);
    if (!primitive) return leafMetrics(type, `${prefix}${name}.`);
    const bound = (title: string, side: 'lowerBounds' | 'upperBounds'): Fact<ContentFile> =>
      stored(title, primitive, (file) => {
        const bytes = file[side]?.get(id);
        return bytes && decodeDatum(primitive, bytes);
      });
    return struct<ContentFile>(prefix + name, [
      long('column_size', (file) => file.columnSizes?.get(id)),
      long('value_count', (file) => file.valueCounts?.get(id)),
      long('null_value_count', (file) => file.nullValueCounts?.get(id)),
      long('nan_value_count', (file) => file.nanValueCounts?.get(id)),
      bound('lower_bound', 'lowerBounds'),
      bound('upper_bound', 'upperBounds'),
    ]);
  });
}

export function readableMetrics({ schema }: PartShape): Fact<ContentFile>[] {
  return struct(
    'readable_metrics',
    leafMetrics(schema, '').sort((a, b) => (a.name < b.name ? -1 : 1)),
  );
}
