import type { HeldPart } from '@thetis/engine';
import { ThetisError } from '@thetis/errors';
import type { CachedObject } from '@thetis/file-cache';
import type { LakeField, Predicate } from '@thetis/lake';
import type { StoredFile } from '../stored/stored-file';
import type { Wanted } from '../wanted';

/** The least part of a file that can be read by itself: a row group, a stripe, or a whole text file. */
export interface Portion {
  readonly index: number;
  readonly firstRow: number;
  /** Of text, unknown. */
  readonly rowCount?: number;
  /** About how many bytes of the cache it takes. */
  readonly cost: number;
  /** No row of it passes the filters, but leaving it out costs the query a scan of its own for this file. */
  readonly needless?: boolean;
}

/** A Parquet file on this worker's disk. */
export interface LocalFile {
  readonly path: string;
  readonly stored: StoredFile;
  /** For each wanted field, the index of its column, or -1. */
  readonly positions: readonly number[];
  readonly held?: HeldPart;
}

/** Rows that the engine can read. Without `local`, only their number matters. */
export interface Piece {
  readonly local?: LocalFile;
  /** What to add to a row's number in the piece, for its number in the lake's file. */
  readonly offset: number;
  readonly rowCount: number;
}

/** What has been learned of a file before its rows are fetched. */
export interface Outline {
  /** In order, without those that the filters rule out. */
  readonly portions: readonly Portion[];
  /** Takes a run of neighbours among them. */
  open(object: CachedObject, portions: readonly Portion[]): Promise<Piece[]>;
}

export interface Asking {
  readonly wanted: Wanted;
  readonly predicate: Predicate;
  readonly signal: AbortSignal;
}

/** For rows of which no column is read. */
export const countedOutline = (portions: readonly Portion[]): Outline => ({
  portions,
  open: async (_, taken) => taken.map(({ firstRow, rowCount = 0 }) => ({ offset: firstRow, rowCount })),
});

/** Where the field with this name stands among those that are wanted, with what a file has for it. */
export function findWanted<Stored>(
  name: string,
  { fields }: Wanted,
  positions: readonly number[],
  stored: readonly Stored[],
): { field: LakeField; position: number; column: Stored } | undefined {
  const index = fields.findIndex((each) => each.name === name);
  const [field, position = -1] = [fields[index], positions[index]];
  const column = stored[position];
  return field && column ? { field, position, column } : undefined;
}

/** Were a missing column of a delete file read as NULL, the wrong rows would be deleted. */
export function requireFields({ location }: CachedObject, wanted: Wanted, positions: readonly number[]): void {
  const missing = wanted.required && wanted.fields[positions.indexOf(-1)];
  if (missing) throw new ThetisError('invalid-data', `The delete file '${location}' lacks column '${missing.name}'`);
}
