import type { Datum } from '../values/datum';

/** Of one partition field, over a manifest's files. The bounds are in the single-value encoding. */
export interface PartitionSummary {
  readonly containsNull: boolean;
  readonly containsNaN?: boolean;
  readonly lowerBound?: Uint8Array;
  readonly upperBound?: Uint8Array;
}

/** A row of a manifest list. Only version 1 may lack the counts. */
export interface ManifestFile {
  readonly path: string;
  readonly length: number;
  readonly specId: number;
  readonly content: 'data' | 'deletes';
  readonly sequenceNumber: number;
  readonly minSequenceNumber: number;
  readonly addedSnapshotId: bigint;
  readonly addedFilesCount?: number;
  readonly existingFilesCount?: number;
  readonly deletedFilesCount?: number;
  readonly addedRowsCount?: number;
  readonly existingRowsCount?: number;
  readonly deletedRowsCount?: number;
  readonly partitions?: readonly PartitionSummary[];
  readonly keyMetadata?: Uint8Array;
  readonly firstRowId?: number;
}

export type ByFieldId<Item> = ReadonlyMap<number, Item>;

/** A data file or a delete file. */
export interface ContentFile {
  readonly content: 'data' | 'position-deletes' | 'equality-deletes';
  readonly path: string;
  /** In upper case: `PARQUET`, `ORC`, `AVRO` or `PUFFIN`. */
  readonly format: string;
  readonly specId: number;
  /** In the order of the spec's fields. */
  readonly partition: readonly (Datum | null)[];
  readonly recordCount: number;
  readonly size: number;
  readonly columnSizes?: ByFieldId<number>;
  readonly valueCounts?: ByFieldId<number>;
  readonly nullValueCounts?: ByFieldId<number>;
  readonly nanValueCounts?: ByFieldId<number>;
  readonly lowerBounds?: ByFieldId<Uint8Array>;
  readonly upperBounds?: ByFieldId<Uint8Array>;
  readonly keyMetadata?: Uint8Array;
  readonly splitOffsets?: readonly number[];
  readonly equalityIds?: readonly number[];
  readonly sortOrderId?: number;
  readonly firstRowId?: number;
  readonly referencedDataFile?: string;
  readonly contentOffset?: number;
  readonly contentSize?: number;
}

/** As it is read, it has what it inherits from its manifest: the snapshot, the sequence numbers and the first row id. */
export interface ManifestEntry {
  readonly status: 'existing' | 'added' | 'deleted';
  readonly snapshotId: bigint;
  readonly sequenceNumber: number;
  readonly fileSequenceNumber?: number;
  readonly file: ContentFile;
}
