import type { DataType } from '@thetis/types';

/** One version of a file, read by ranges. */
export interface OrcSource {
  /** What errors call it, at the start of a sentence. */
  readonly name: string;
  readonly size: number;
  /** Exactly these bytes. Its errors pass on as they are. */
  readonly read: (offset: number, length: number) => Promise<Uint8Array>;
  /** The same as they come, which saves a copy of a stripe's data. */
  readonly stream?: (offset: number, length: number) => AsyncIterable<Uint8Array>;
}

/** A column of a file, or a member of one. */
export interface OrcField {
  /** As the file spells it. An array has `element`, a map `key` and `value`, and a union `tag`, `field0`, `field1`, …. */
  readonly name: string;
  /** `unsupported` also if a member is. */
  readonly type: DataType;
  /** Iceberg's. */
  readonly id?: number;
  /** Its values are moments in UTC. */
  readonly instant?: true;
  /** Its values are microseconds since midnight, which are read as text. */
  readonly timeOfDay?: true;
  readonly members: readonly OrcField[];
  /** ORC's number for it, by which streams and statistics are found. */
  readonly column: number;
  readonly storage: Storage;
}

/** How a field's streams are read. */
export type Storage =
  | 'boolean'
  | 'byte'
  | 'short'
  | 'int'
  | 'long'
  | 'float'
  | 'double'
  | 'decimal'
  | 'date'
  | 'timestamp'
  | 'instant'
  | 'long-timestamp'
  | 'string'
  | 'char'
  | 'binary'
  | 'uuid'
  | 'list'
  | 'map'
  | 'struct'
  | 'union'
  | 'unsupported';

export interface OrcStripe {
  readonly index: number;
  /** Counted from 0 in the file. */
  readonly firstRow: number;
  readonly rowCount: number;
  readonly offset: number;
  readonly footerOffset: number;
  readonly footerLength: number;
  /** A `StripeStatistics` message. */
  readonly statistics: Uint8Array | undefined;
}

export type OrcCodec = 'none' | 'zlib' | 'snappy' | 'lzo' | 'lz4' | 'zstd';

export const JAVA_WRITER = 0;

/** What decoding needs to know of the writer. */
export interface Writing {
  readonly codec: OrcCodec;
  /** No chunk unpacks to more. */
  readonly blockSize: number;
  readonly writer: number;
  /** Counts the mended bugs. */
  readonly writerVersion: number;
  /** Days before 15 October 1582 are those of the Julian calendar. */
  readonly hybridCalendar: boolean;
  /** Its writer may have used either calendar, so such a day is refused. */
  readonly hidesCalendar?: true;
}

/** What a file's tail says. It is plain data, and holds for as long as the file does. */
export interface OrcFile {
  /** A file whose rows are not structs has one, `_col0`. */
  readonly fields: readonly OrcField[];
  readonly rowCount: number;
  /** None is empty. */
  readonly stripes: readonly OrcStripe[];
  readonly writing: Writing;
}

/** What is known of a column's values in a stripe, in the form of `@thetis/lake`'s `Summary`, for the field's own type. */
export interface OrcSummary {
  readonly min?: bigint | number | Uint8Array;
  readonly max?: bigint | number | Uint8Array;
  readonly mayBeNull: boolean;
  readonly mayHaveValue: boolean;
  readonly mayBeNaN: boolean;
}
