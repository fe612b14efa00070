// What a thread does for stripe-pieces.ts. The build makes it an entry.
import { ByteSink, parquetLeaves, type ThreadWork, type WrittenChunk, type WrittenRowGroup } from '@thetis/formats';
import { placed } from '../faults';
import type { OrcField } from '../orc-file';
import { loadCodec } from '../streams/codecs';
import { LeafTranscoder } from './leaf-transcoder';
import { parquetFieldOf } from './parquet-fields';
import { rowGroupSizes } from './row-groups';
import type { StripePlan } from './stripe-plan';
import { StripeStreams } from './stripe-streams';

const PIECE_BYTES = 1 << 20;
/** The page that fills a piece mostly fits in this. */
const PIECE_SLACK = 256 << 10;
/** Pages of NULLs take time and no room, and a cancellation is noticed only between pieces. */
const PIECE_PAGES = 256;

export interface StripeTask {
  readonly plan: StripePlan;
  /** The plan's ranges, end to end. */
  readonly fetched: Uint8Array;
}

/** Some pages. The piece that ends a row group says what its chunks were. */
export interface Piece {
  readonly bytes: Uint8Array<ArrayBuffer>;
  readonly rowGroup?: WrittenRowGroup;
}

const pathsOf = (field: OrcField): OrcField[][] =>
  field.members.length === 0 ? [[field]] : field.members.flatMap(pathsOf).map((path) => [field, ...path]);

function* transcodeStripe(streams: StripeStreams): Generator<Piece> {
  const { fileName, index, rowCount, fields, size } = streams.plan;
  const paths = fields.flatMap(pathsOf);
  const leaves = parquetLeaves(fields.map((field) => parquetFieldOf(field, fileName)));
  const transcoders: LeafTranscoder[] = [];
  const sink = new ByteSink(Math.min(PIECE_BYTES + PIECE_SLACK, size + 8 * rowCount * leaves.length));
  let pages = 0;
  for (const groupRows of rowGroupSizes(rowCount)) {
    const chunks: WrittenChunk[] = [];
    for (const [at, leaf] of leaves.entries()) {
      const path = paths[at] ?? [];
      try {
        const chunk = (transcoders[at] ??= new LeafTranscoder(streams, path, leaf)).chunk(sink, groupRows);
        let step = chunk.next();
        for (; !step.done; step = chunk.next())
          if (sink.length >= PIECE_BYTES || ++pages % PIECE_PAGES === 0) yield { bytes: sink.take() };
        chunks.push(step.value);
      } catch (error) {
        throw placed(error, fileName, `stripe ${index}, column '${path.map(({ name }) => name).join('.')}'`);
      }
    }
    yield { bytes: sink.take(), rowGroup: { rowCount: groupRows, chunks } };
  }
}

export async function* decodeStripe({ plan, fetched }: StripeTask, signal: AbortSignal): AsyncGenerator<Piece> {
  const unpack = await loadCodec(plan.writing.codec, plan.writing.blockSize);
  for (const piece of transcodeStripe(new StripeStreams(plan, fetched, unpack))) {
    signal.throwIfAborted();
    yield piece;
  }
}

export const work: ThreadWork<StripeTask, Piece> = {
  run: (task, _input, signal) => decodeStripe(task, signal),
  detach: (piece) => [piece, piece.bytes.buffer],
};
