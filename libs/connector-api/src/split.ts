import type { ScanRequest } from './pushdown';

/**
 * `csv` is UTF-8 with no header. Every row ends in `\n`. An unquoted `\N` is NULL. A field that is `\N` as text, or
 * holds a comma, a quote, `\r` or `\n`, is in double quotes, with its quotes doubled. Every field is valid for its
 * column's type, and spelled as a client would see it, with two liberties: a datetime may drop trailing zeros of its
 * fraction, and a float or double may use any decimal notation, `NaN` and `[-]Infinity`.
 *
 * `parquet` is one file with the request's columns in their order, under the same names in each split of a scan.
 *
 * `text` is like `csv`, but its fields are any text, and two more end each row: the number of its file, and its line.
 *
 * `foreign-parquet` is a file as another program wrote it.
 *
 * `lake` has no bytes of its own: it names a file, which the worker reads through its cache.
 */
export type SplitFormat = 'csv' | 'parquet' | 'text' | 'foreign-parquet' | 'lake';

/** How many more fields a row of `text` has than its request has columns. */
export const PLACE_FIELDS = 2;

/** A part of a scan that can be read by itself, on any worker, and again with the same rows. It is plain JSON. */
export interface Split {
  readonly request: ScanRequest;
  /** Names the data within its catalog, the same in each query, so that the same worker reads it. */
  readonly key: string;
  readonly format: SplitFormat;
  /** Which rows, in the connector's own terms. Without it, all of them. */
  readonly part?: SplitPart;
  /** The id of the only worker that can read it. */
  readonly worker?: number;
}

export type SplitPart = Readonly<Record<string, string>>;

/** Together, the splits hold each row of a scan once. */
export interface SplitSet {
  readonly splits: readonly Split[];
  /** Of a partitioned table, for EXPLAIN. */
  readonly partitions?: { readonly read: number; readonly total?: number };
  /** Lets go of whatever keeps the splits consistent, such as a snapshot. It does not wait. */
  readonly release?: () => void;
}

/** A split cannot be read together with the others of its set. The scan is then cut anew, for one reader. */
export class SplitDeclined extends Error {
  override readonly name = 'SplitDeclined';
}
