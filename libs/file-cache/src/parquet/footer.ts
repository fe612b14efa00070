import type { ByteRange } from '@thetis/storage';

export type PhysicalType =
  'BOOLEAN' | 'INT32' | 'INT64' | 'INT96' | 'FLOAT' | 'DOUBLE' | 'BYTE_ARRAY' | 'FIXED_LEN_BYTE_ARRAY';

export type TimeUnit = 'millis' | 'micros' | 'nanos';

/** The logical type, or else what the older converted type means. */
export type Annotation =
  | { readonly kind: 'string' | 'enum' | 'json' | 'bson' | 'uuid' | 'date' | 'float16' | 'interval' | 'null' }
  | { readonly kind: 'list' | 'map' | 'map-key-value' | 'variant' | 'geometry' | 'geography' | 'unknown' }
  | { readonly kind: 'decimal'; readonly precision: number; readonly scale: number }
  | { readonly kind: 'integer'; readonly bits: number; readonly signed: boolean }
  | { readonly kind: 'time' | 'timestamp'; readonly unit: TimeUnit; readonly utc: boolean };

/** An element of the schema, as it is stored: a list still has its repeated group. */
export interface ParquetNode {
  readonly name: string;
  readonly id?: number;
  readonly repetition: 'required' | 'optional' | 'repeated';
  readonly annotation?: Annotation;
  /** A group has none. */
  readonly physical?: PhysicalType;
  readonly typeLength?: number;
  readonly children: readonly ParquetNode[];
  /** The leaves at or below it, as indexes into a row group's chunks. */
  readonly firstLeaf: number;
  readonly leafCount: number;
}

export interface ColumnChunk {
  /** All that a reader of its pages may touch. */
  readonly pages: ByteRange;
  readonly bloomFilter?: ByteRange;
  /** Set if its pages are in Hadoop's LZ4, which DuckDB lacks. */
  readonly unpackedBytes?: number;
  /** It has bounds that were found by a wrong order, and that DuckDB would believe. */
  readonly misleads?: boolean;
  readonly valueCount: number;
  readonly nullCount?: number;
  /** In the plain encoding. Left out unless they were found by the type's own order. */
  readonly min?: Uint8Array;
  readonly max?: Uint8Array;
}

export interface RowGroup {
  /** Its first row's number in the file, from 0. */
  readonly firstRow: number;
  readonly rowCount: number;
  readonly chunks: readonly ColumnChunk[];
}

export interface ParquetFooter {
  /** Where it lies, up to the end of the file. */
  readonly range: ByteRange;
  readonly rowCount: number;
  readonly columns: readonly ParquetNode[];
  /** Equal for files whose `columns` are. */
  readonly shape: string;
  readonly rowGroups: readonly RowGroup[];
  readonly createdBy: string;
  /** The writer's keys and values, without those over 1 KB. */
  readonly metadata: ReadonlyMap<string, string>;
}
