import { ThetisError, unsupported } from '@thetis/errors';
import { compareValues, type DataFile, type Deletes, type LakeObject, type Summary } from '@thetis/lake';
import { partitionColumnsOf } from '../metadata/partition-columns';
import type { IcebergField, IcebergSchema, TableMetadata } from '../metadata/table-metadata';
import type { Datum } from '../values/datum';
import { datumText } from '../values/datum-text';
import type { Primitive } from '../values/primitive';
import { isDeletionVector } from './delete-index';
import { columnSummary, type LiveFile } from './live-file';

/** A column by whose own value a spec partitions. */
interface IdentityColumn {
  readonly field: IcebergField;
  readonly type: Primitive;
  readonly index: number;
}

function refuseEncrypted({ isEncrypted, path }: LiveFile): void {
  if (isEncrypted) throw unsupported(`An encrypted Iceberg file (${path})`);
}

function formatOf(file: LiveFile): 'parquet' | 'orc' {
  refuseEncrypted(file);
  if (file.format === 'PARQUET') return 'parquet';
  if (file.format === 'ORC') return 'orc';
  throw unsupported(
    `An Iceberg ${file.content === 'data' ? 'data' : 'delete'} file in the format ${file.format} (${file.path})`,
  );
}

function holdsOnly(summary: Summary | undefined, value: Datum | null): boolean {
  if (!summary || summary.mayBeNaN) return false;
  if (value === null) return !summary.mayHaveValue;
  const isValue = (bound: Datum | undefined): boolean => bound !== undefined && compareValues(bound, value) === 0;
  return !summary.mayBeNull && !Number.isNaN(value) && isValue(summary.min) && isValue(summary.max);
}

/** Puts a table's files in the reader's terms. */
export class DataFiles {
  private readonly identities = new Map<number, IdentityColumn[]>();
  private readonly deletes = new Map<LiveFile, Deletes>();

  constructor(
    private readonly metadata: TableMetadata,
    private readonly schema: IcebergSchema,
  ) {}

  describe(file: LiveFile, deletes: readonly LiveFile[]): DataFile {
    return {
      ...this.objectOf(file),
      format: { kind: formatOf(file) },
      // Some tools that add existing files do not count their rows.
      ...(file.recordCount > 0 && { rowCount: file.recordCount }),
      constants: this.constantsOf(file),
      deletes: deletes.map((each) => {
        const described = this.deletes.get(each) ?? this.deletesOf(each);
        this.deletes.set(each, described);
        return described;
      }),
    };
  }

  /** The fields that the equality deletes of the files described so far compare. */
  comparedIds(): number[] {
    return [...new Set([...this.deletes.values()].flatMap((each) => (each.kind === 'equality' ? each.fieldIds : [])))];
  }

  /** A path may be removed from a table and added again with other content, but not by the same snapshot. */
  private objectOf({ path, size, snapshotId }: LiveFile): LakeObject {
    return { location: path, size, version: { origin: `iceberg ${this.metadata['table-uuid'] ?? ''} ${snapshotId}` } };
  }

  private deletesOf(file: LiveFile): Deletes {
    const { path: location, contentOffset: offset, contentSize: length, equalityIds: fieldIds = [] } = file;
    if (isDeletionVector(file)) {
      refuseEncrypted(file);
      if (offset === undefined || length === undefined)
        throw new ThetisError('invalid-data', `A manifest does not say where a deletion vector lies in ${location}`);
      return { kind: 'vector', cardinality: file.recordCount, bytes: { location, offset, length } };
    }
    const stored = { ...this.objectOf(file), format: formatOf(file) };
    if (file.content === 'position-deletes') return { kind: 'positions', ...stored };
    if (fieldIds.length === 0)
      throw new ThetisError('invalid-data', `The equality deletes in ${location} name no field`);
    return { kind: 'equality', ...stored, fieldIds };
  }

  /** A file that came from Hive lacks its partition's columns. One that is shown to hold them is read plainly, which is faster. */
  private constantsOf(file: LiveFile): DataFile['constants'] {
    const constants = this.identitiesOf(file.specId).flatMap(({ field, type, index }) => {
      const value = file.partition[index] ?? null;
      if (holdsOnly(columnSummary(file, field.id, type), value)) return [];
      return [[field.name, value === null ? null : datumText(type, value)] as const];
    });
    return Object.fromEntries(constants);
  }

  private identitiesOf(specId: number): IdentityColumn[] {
    const found =
      this.identities.get(specId) ??
      partitionColumnsOf(this.metadata, specId).flatMap(({ derivation }, index) => {
        const field = this.schema.fields.find(({ id }) => id === derivation?.sourceId);
        return field && derivation?.transform.kind === 'identity' ? { field, type: derivation.source, index } : [];
      });
    this.identities.set(specId, found);
    return found;
  }
}
