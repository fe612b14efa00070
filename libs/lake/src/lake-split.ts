import type { Split } from '@thetis/connector-api';
import type { DataType, Properties } from '@thetis/types';

/** A column of a table, or a member of one, and how to find it in a file. */
export interface LakeField {
  /** The table's name for it. The members of an array and of a map are `element`, `key` and `value`. */
  readonly name: string;
  readonly type: DataType;
  readonly id?: number;
  /** What a file may call it, in any letter case. Without them, `name`. */
  readonly storedNames?: readonly string[];
  /** Its values are moments in UTC, which are read as the session's clock. */
  readonly instant?: true;
  /** Its values are 16 bytes, which are read as a UUID's text. */
  readonly uuid?: true;
  /** It is a union, read as a struct of `tag` and of `field0`, `field1`, … for its cases. */
  readonly union?: true;
  /** A value's text, for a file that lacks the field. Without it, NULL. An instant's is in UTC, and that of bytes is hex. */
  readonly initialDefault?: string;
  /** As `type` has them. After a struct's come those that were dropped, and that equality deletes still name. */
  readonly members?: readonly LakeField[];
}

export interface LakeSchema {
  /** By `id`, a file that has no ids is matched by name. By `name`, an ORC file of `_col0`, … is matched by position. */
  readonly matchBy: 'id' | 'name' | 'position';
  /** All that a file may hold, in order. Dropped fields that equality deletes still name come last, under names of their own. */
  readonly fields: readonly LakeField[];
}

/** Lines of text, with the SerDe's and the table's parameters merged. */
export interface TextFormat {
  readonly kind: 'lazy-simple' | 'open-csv' | 'json' | 'spark-csv' | 'spark-json';
  readonly parameters: Properties;
}

export interface ColumnarFormat {
  readonly kind: 'parquet' | 'orc';
  /** The calendar of an ORC file that tells none. */
  readonly proleptic?: boolean;
}

export type LakeFormat = ColumnarFormat | TextFormat;

export interface LakeObject {
  readonly location: string;
  readonly size: number;
  /** The storage's version where a listing gave one. Else a table format's word that the content never changes. */
  readonly version: { readonly stored: string } | { readonly origin: string };
}

/** Rows of `file_path` and `pos`. */
export interface PositionDeletes extends LakeObject {
  readonly kind: 'positions';
  readonly format: 'parquet' | 'orc';
}

/** Rows whose values in these fields, NULL like any other, mark the rows that are gone. */
export interface EqualityDeletes extends LakeObject {
  readonly kind: 'equality';
  readonly format: 'parquet' | 'orc';
  readonly fieldIds: readonly number[];
}

/** Positions as a bitmap, framed as Iceberg and Delta Lake both do: a length, a magic number, the bitmap, a CRC-32. */
export interface DeletionVector {
  readonly kind: 'vector';
  readonly cardinality: number;
  /** A range of a file that never changes, or the magic number and the bitmap alone, in Base64. */
  readonly bytes:
    { readonly location: string; readonly offset: number; readonly length: number } | { readonly inline: string };
}

export type Deletes = PositionDeletes | EqualityDeletes | DeletionVector;

export interface DataFile extends LakeObject {
  readonly format: LakeFormat;
  /** Before deletes. */
  readonly rowCount?: number;
  /** By column, the text of the value that all its rows have, whatever the file holds. Spelled as a default is. */
  readonly constants: Readonly<Record<string, string | null>>;
  /** Exactly those that apply to this file. */
  readonly deletes: readonly Deletes[];
}

/** One file of a table. Its `key` is the file's location. */
export interface LakeSplit extends Split {
  readonly format: 'lake';
  /** One object for all the splits that share it. */
  readonly schema: LakeSchema;
  readonly file: DataFile;
}

export const isLakeSplit = (split: Split): split is LakeSplit => split.format === 'lake';
