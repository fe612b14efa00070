import { Readable } from 'node:stream';
import {
  ByteSink,
  ChunkWriter,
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
import { stripePieces } from './stripe/stripe-pieces';

/** Part of the key under which transcoded stripes are kept. It rises when they would come out otherwise. */
export const ORC_TRANSCODING_VERSION = 1;

const STRIPES_AT_ONCE = Math.min(MAX_THREADS, 3);
/** Of about a megabyte each, that a stripe may decode before its turn. */
const PIECES_AHEAD = 64;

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
      yield { bytes: sink.take(), rowGroups: [{ rowCount, chunks }] };
    }
  }
}

/** In the stripes' order, which decides between rows of one key in a load. */
async function* decodedPieces(
  source: OrcSource,
  { file, stripes, fields }: OrcReading,
  signal: AbortSignal,
): AsyncGenerator<Piece> {
  const unwanted = new AbortController();
  const onAbort = (): void => unwanted.abort(signal.reason);
  const started: AsyncIterable<Piece>[] = [];
  signal.addEventListener('abort', onAbort);
  try {
    for (const [turn, stripe] of stripes.entries()) {
      const pieces = stripePieces(source, file.writing, stripe, fields, unwanted.signal);
      started.push(turn === 0 ? pieces : runAhead(pieces, unwanted.signal));
      if (started.length === STRIPES_AT_ONCE) yield* started.shift() ?? [];
    }
    for (const pieces of started) yield* pieces;
  } finally {
    signal.removeEventListener('abort', onAbort);
    unwanted.abort();
  }
}

function runAhead(pieces: AsyncIterable<Piece>, signal: AbortSignal): AsyncIterable<Piece> {
  const ahead = Readable.from(pieces, { highWaterMark: PIECES_AHEAD });
  const stop = (): unknown => ahead.destroy(signal.reason as Error);
  signal.addEventListener('abort', stop);
  ahead.once('close', () => signal.removeEventListener('abort', stop));
  // Its failure is thrown in its turn, which may never come.
  ahead.on('error', () => undefined).read(0);
  return ahead;
}

/** One Parquet file of some columns of some stripes. A stripe is decoded by one thread. */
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
    rowGroups.push(...(piece.rowGroups ?? []));
    if (piece.bytes.length > 0) yield piece.bytes;
  }
  yield parquetFooter(fields.length > 0 ? fields : [FILLER], rowGroups);
}
