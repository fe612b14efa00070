import { unsupported } from '@thetis/errors';
import type { LakeField, TextFormat } from '@thetis/lake';

/** With the file's version, it decides every byte of the result, so its JSON serves as a cache's key. */
export interface TextReading {
  /** Its suffix names the compression. */
  readonly location: string;
  readonly format: TextFormat;
  /** All that a line holds, in order: no partition column. */
  readonly fields: readonly LakeField[];
  /** Indexes into `fields`. With none, the result still has a row for each line. */
  readonly wanted: readonly number[];
}

/** Goes up when the same reading gives other bytes. */
export const TEXT_TRANSCODING_VERSION = 1;

/** A whole text file as one Parquet file, whose columns have the names and the types of the wanted fields. */
export function transcodeText(
  reading: TextReading,
  bytes: AsyncIterable<Uint8Array>,
  signal: AbortSignal,
): AsyncIterable<Uint8Array> {
  signal.throwIfAborted();
  throw unsupported(`Reading ${reading.location} from ${typeof bytes}`);
}
