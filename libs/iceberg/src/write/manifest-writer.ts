import { unsupported } from '@thetis/errors';
import type { ManifestEntry, ManifestFile, PartitionSummary } from '../manifests/manifest';
import { stringifyJson } from '../metadata/json-text';
import { pathToField, schemaOf, specOf } from '../metadata/lookups';
import { partitionColumnsOf } from '../metadata/partition-columns';
import type { IcebergSchema, Snapshot, TableMetadata } from '../metadata/table-metadata';
import { type Datum, encodeDatum } from '../values/datum';
import type { Primitive } from '../values/primitive';
import { avroContainer } from './avro-container';
import { compareDatums } from './datum-order';
import { entryLayout, type Layout, listLayout, type PartitionType } from './manifest-layout';
import type { NewFiles } from './new-files';

const MOST_ENTRIES = 10_000;

export function partitionTypesOf(metadata: TableMetadata, specId?: number): PartitionType[] {
  return partitionColumnsOf(metadata, specId).map(({ field: { 'field-id': id, name, transform }, derivation }) => {
    if (!derivation && transform !== 'void') throw unsupported(`Writing the partition field '${name}' (${transform})`);
    return { id, name, type: derivation?.result ?? { kind: 'int' } };
  });
}

function summaryOf(type: Primitive, datums: readonly (Datum | null)[]): PartitionSummary {
  const ordered = datums.filter((datum): datum is Datum => datum !== null && !Number.isNaN(datum)).sort(compareDatums);
  const [lowerBound, upperBound] = [ordered[0], ordered.at(-1)].map((datum) =>
    datum === undefined ? undefined : encodeDatum(type, datum),
  );
  return { containsNull: datums.includes(null), containsNaN: datums.includes(NaN), lowerBound, upperBound };
}

const container = <Item>(
  { type, value }: Layout<Item>,
  header: Record<string, string>,
  items: readonly Item[],
): Promise<Buffer> => avroContainer(type as object, header, items.map(value) as object[]);

/** Writes the manifests of one snapshot, and their list. */
export class ManifestWriter {
  readonly sequenceNumber: number;
  private readonly version: number;

  constructor(
    private readonly metadata: TableMetadata,
    readonly snapshotId: bigint,
    private readonly files: NewFiles,
    private readonly signal: AbortSignal,
  ) {
    this.version = metadata['format-version'];
    this.sequenceNumber = this.version === 1 ? 0 : metadata['last-sequence-number'] + 1;
  }

  /** The entries share a spec, and are all of data or all of deletes. */
  async write(entries: readonly ManifestEntry[]): Promise<ManifestFile[]> {
    const manifests: ManifestFile[] = [];
    for (let start = 0; start < entries.length; start += MOST_ENTRIES)
      manifests.push(await this.writeOne(entries.slice(start, start + MOST_ENTRIES)));
    return manifests;
  }

  /** In version 3, the rows of each manifest that has no ids yet get the table's next ones. */
  async writeList(
    manifests: readonly ManifestFile[],
    parentId: bigint | undefined,
  ): Promise<Pick<Snapshot, 'manifest-list' | 'first-row-id' | 'added-rows'>> {
    const { version, snapshotId } = this;
    const { 'next-row-id': firstRowId = 0 } = this.metadata;
    let rows = 0;
    const numbered = manifests.map((manifest) => {
      if (manifest.content !== 'data' || manifest.firstRowId !== undefined) return manifest;
      const own = firstRowId + rows;
      rows += (manifest.addedRowsCount ?? 0) + (manifest.existingRowsCount ?? 0);
      return { ...manifest, firstRowId: own };
    });
    const header = {
      'snapshot-id': String(snapshotId),
      'parent-snapshot-id': String(parentId ?? null),
      'format-version': String(version),
      ...(version > 1 && { 'sequence-number': String(this.sequenceNumber) }),
      ...(version > 2 && { 'first-row-id': String(firstRowId) }),
    };
    const bytes = await container(listLayout(version), header, numbered);
    return {
      'manifest-list': await this.files.addAvro(`snap-${snapshotId}-`, bytes, this.signal),
      ...(version > 2 && { 'first-row-id': firstRowId, 'added-rows': rows }),
    };
  }

  private async writeOne(entries: readonly ManifestEntry[]): Promise<ManifestFile> {
    const { metadata, version, sequenceNumber } = this;
    const specId = entries[0]?.file.specId ?? 0;
    const content = entries[0]?.file.content === 'data' ? 'data' : 'deletes';
    const types = partitionTypesOf(metadata, specId);
    const schema = this.schemaFor(specId);
    const header = {
      schema: stringifyJson(schema),
      'schema-id': String(schema['schema-id']),
      'partition-spec': stringifyJson(specOf(metadata, specId).fields),
      'partition-spec-id': String(specId),
      'format-version': String(version),
      ...(version > 1 && { content }),
    };
    const bytes = await container(entryLayout(version, types), header, entries);
    const having = (status: ManifestEntry['status']): ManifestEntry[] =>
      entries.filter((each) => each.status === status);
    const rowsOf = (some: readonly ManifestEntry[]): number =>
      some.reduce((sum, { file }) => sum + file.recordCount, 0);
    const [added, existing, deleted] = [having('added'), having('existing'), having('deleted')];
    return {
      path: await this.files.addAvro('', bytes, this.signal),
      length: bytes.length,
      specId,
      content,
      sequenceNumber,
      minSequenceNumber: Math.min(sequenceNumber, ...existing.map((each) => each.sequenceNumber)),
      addedSnapshotId: this.snapshotId,
      addedFilesCount: added.length,
      existingFilesCount: existing.length,
      deletedFilesCount: deleted.length,
      addedRowsCount: rowsOf(added),
      existingRowsCount: rowsOf(existing),
      deletedRowsCount: rowsOf(deleted),
      partitions: types.map(({ type }, index) =>
        summaryOf(
          type,
          entries.map(({ file }) => file.partition[index] ?? null),
        ),
      ),
    };
  }

  /** An older spec may need a column that has been dropped since. */
  private schemaFor(specId: number): IcebergSchema {
    const current = schemaOf(this.metadata);
    const sources = specOf(this.metadata, specId).fields.flatMap((field) => field['source-id'] ?? []);
    const schemas = [current, ...this.metadata.schemas.toReversed()];
    return schemas.find((schema) => sources.every((id) => pathToField(schema, id))) ?? current;
  }
}
