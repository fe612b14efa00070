import { type ByteSink, ChunkWriter, type ParquetLeaf, type WrittenChunk } from '@thetis/formats';
import type { OrcField } from '../orc-file';
import { openValues } from '../values/open-values';
import type { ValueReader } from '../values/value-reader';
import { LevelReader, type Levels } from './levels';
import type { StripeStreams } from './stripe-streams';

/** The place after so many values, and the NULLs among them. */
function skipValues({ definitions }: Levels, from: number, values: number, maxDefinition: number): number {
  if (!definitions) return from + values;
  let at = from;
  for (let left = values; left > 0; at++) if (definitions[at] === maxDefinition) left--;
  return at;
}

/** Makes one leaf's chunks, a row group at a time. */
export class LeafTranscoder {
  private readonly levels: LevelReader;
  private readonly values: ValueReader;

  constructor(
    streams: StripeStreams,
    path: readonly OrcField[],
    private readonly leaf: ParquetLeaf,
  ) {
    this.levels = new LevelReader(streams, path);
    this.values = openValues(streams, path.at(-1) as OrcField);
  }

  /** It pauses after each page, so that the sink can be emptied. */
  *chunk(sink: ByteSink, rowCount: number): Generator<undefined, WrittenChunk> {
    const { leaf, values } = this;
    const writer = new ChunkWriter(sink, leaf);
    const { dictionary } = values;
    if (dictionary) writer.dictionary(dictionary.count, dictionary.plain);
    let nullCount = 0;
    for (const levels of this.levels.pages(rowCount)) {
      nullCount += levels.count - levels.values;
      let [from, left] = [0, levels.values];
      for (const { count, encoding, parts } of left > 0
        ? values.read(left)
        : [{ count: 0, encoding: 'plain' as const, parts: [] }]) {
        left -= count;
        const to = left === 0 ? levels.count : skipValues(levels, from, count, leaf.maxDefinition);
        const definitions = levels.definitions?.subarray(from, to);
        const repetitions = levels.repetitions?.subarray(from, to);
        writer.page({ count: to - from, definitions, repetitions, encoding, values: parts });
        from = to;
        yield;
      }
    }
    return writer.end({ ...values.bounds?.take(), ...(leaf.maxRepetition === 0 && { nullCount }) });
  }
}
