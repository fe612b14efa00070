import { hasCode, ThetisError } from '@thetis/errors';
import { HAS_THREADS, runInThread } from '@thetis/formats';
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
export async function* transcodeText(
  reading: TextReading,
  bytes: AsyncIterable<Uint8Array>,
  signal: AbortSignal,
): AsyncGenerator<Uint8Array> {
  try {
    if (HAS_THREADS) yield* runInThread<Uint8Array>({ entry: 'text-thread', task: reading }, bytes, signal);
    else yield* (await import('./text-thread')).work.run(reading, bytes, signal);
  } catch (error) {
    const name = `'${reading.location}'`;
    const isOfFile = hasCode(error, 'invalid-data', 'invalid-argument', 'limit-exceeded', 'unsupported');
    if (!isOfFile || error.message.includes(name)) throw error;
    throw new ThetisError(error.code, `In ${name}: ${error.message}`, { cause: error });
  }
}
