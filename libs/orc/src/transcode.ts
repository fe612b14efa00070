import { setMaxListeners } from 'node:events';
import {
  ByteSink,
  ChunkWriter,
  handOver,
  MAX_THREADS,
  type ParquetField,
  parquetFooter,
  parquetLeaves,
  parquetStart,
  type WrittenRowGroup,
} from '@thetis/formats';
import type { OrcField, OrcFile, OrcSource, OrcStripe } from './orc-file';
import type { Piece } from './stripe/orc-thread';
import { parquetFieldOf } from './stripe/parquet-fields';
import { rowGroupSizes } from './stripe/row-groups';
import { startStripe } from './stripe/stripe-pieces';
import { refuseOldDays } from './tail/calendar';

/** Part of the key under which transcoded stripes are kept. It rises when they would come out otherwise. */
export const ORC_TRANSCODING_VERSION = 1;

const FILLER: ParquetField = { name: '_row', kind: 'boolean' };

export interface OrcReading {
  readonly file: OrcFile;
  readonly stripes: readonly OrcStripe[];
  /** Of `file.fields`, under the names that the Parquet file is to have. Without any, it has a filler, `_row`. */
  readonly fields: readonly OrcField[];
}

function* fillerPieces(stripes: readonly OrcStripe[]): Generator<Piece> {
  const sink = new ByteSink();
  for (const stripe of stripes) {
    for (const rowCount of rowGroupSizes(stripe.rowCount)) {
      const chunks = parquetLeaves([FILLER]).map((leaf) => {
        const writer = new ChunkWriter(sink, leaf);
        writer.page({ count: rowCount, encoding: 'plain', values: [new Uint8Array((rowCount + 7) >> 3)] });
        return writer.end();
      });
      yield { bytes: sink.take(), rowGroup: { rowCount, chunks } };
    }
  }
}

/** The next stripes are fetched, and their first pieces decoded, while one is taken. */
async function* decodedPieces(
  source: OrcSource,
  { file, stripes, fields }: OrcReading,
  signal: AbortSignal,
): AsyncGenerator<Piece> {
  const atOnce = Math.max(2, Math.floor(MAX_THREADS / fields.length));
  const unwanted = new AbortController();
  const onAbort = (): void => unwanted.abort(signal.reason);
  const started: AsyncIterable<Piece>[] = [];
  setMaxListeners(0, unwanted.signal);
  signal.addEventListener('abort', onAbort);
  try {
    for (const stripe of stripes) {
      started.push(startStripe(source, file.writing, stripe, fields, unwanted.signal));
      if (started.length === atOnce) yield* started.shift() ?? [];
    }
    for (const pieces of started) yield* pieces;
  } finally {
    signal.removeEventListener('abort', onAbort);
    unwanted.abort();
  }
}

/** One Parquet file of some columns of some stripes. The columns of a large stripe are shared among threads. */
export async function* transcodeOrc(
  source: OrcSource,
  reading: OrcReading,
  signal: AbortSignal,
): AsyncGenerator<Uint8Array> {
  const fields = reading.fields.map((field) => parquetFieldOf(field, source.name));
  const rowGroups: WrittenRowGroup[] = [];
  yield parquetStart();
  signal.throwIfAborted();
  for await (const piece of fields.length > 0
    ? decodedPieces(source, reading, signal)
    : fillerPieces(reading.stripes)) {
    signal.throwIfAborted();
    if (piece.rowGroup && reading.file.writing.hidesCalendar)
      refuseOldDays(source.name, parquetLeaves(fields), piece.rowGroup);
    if (piece.rowGroup) rowGroups.push(piece.rowGroup);
    if (piece.bytes.length > 0) yield handOver(piece.bytes);
  }
  yield parquetFooter(fields.length > 0 ? fields : [FILLER], rowGroups);
}
