import { ByteSink } from './byte-sink';
import { type ThriftStruct, writeStruct } from './compact-thrift';
import type { ParquetLeaf } from './parquet-schema';
import { packLevels } from './value-encodings';

const ENCODINGS = { plain: 0, levels: 3, 'lengths-first': 6, dictionary: 8 };
const [DATA_PAGE, DICTIONARY_PAGE] = [0, 2];

export interface ParquetPage {
  /** Of levels: values, NULLs and empty lists. At least one. */
  readonly count: number;
  /** Without them, nothing is NULL or empty. */
  readonly definitions?: Uint8Array;
  /** Needed within a list or a map. A row may go on in the next page. */
  readonly repetitions?: Uint8Array;
  readonly encoding: 'plain' | 'lengths-first' | 'dictionary';
  /** The encoded values, without NULLs, in any number of parts. */
  readonly values: readonly ArrayBufferView[];
}

/** `min` and `max` are encoded as `PLAIN`. */
export interface ChunkStatistics {
  readonly nullCount?: number;
  readonly min?: Uint8Array;
  readonly max?: Uint8Array;
}

/** What the footer says of one leaf's pages in one row group. */
export interface WrittenChunk extends ChunkStatistics {
  readonly size: number;
  readonly dictionarySize: number;
  readonly count: number;
  readonly encodings: readonly number[];
}

const sizeOf = (parts: readonly ArrayBufferView[]): number => parts.reduce((sum, part) => sum + part.byteLength, 0);

/** Writes one leaf's pages of one row group, uncompressed. The sink may be emptied between any two. */
export class ChunkWriter {
  private size = 0;
  private dictionarySize = 0;
  private count = 0;
  private readonly encodings = new Set([ENCODINGS.levels]);
  private readonly levels = new ByteSink();

  constructor(
    private readonly sink: ByteSink,
    private readonly leaf: ParquetLeaf,
  ) {}

  /** Before any page. */
  dictionary(count: number, plainValues: Uint8Array): void {
    this.encodings.add(ENCODINGS.plain);
    this.write(DICTIONARY_PAGE, { 7: { 1: count, 2: ENCODINGS.plain } }, [plainValues]);
    this.dictionarySize = this.size;
  }

  page({ count, definitions, repetitions, encoding, values }: ParquetPage): void {
    const { levels, leaf } = this;
    levels.length = 0;
    if (leaf.maxRepetition > 0) packLevels(levels, count, leaf.maxRepetition, repetitions);
    packLevels(levels, count, leaf.maxDefinition, definitions);
    this.encodings.add(ENCODINGS[encoding]);
    this.count += count;
    const header = { 1: count, 2: ENCODINGS[encoding], 3: ENCODINGS.levels, 4: ENCODINGS.levels };
    this.write(DATA_PAGE, { 5: header }, [levels.view(), ...values]);
  }

  end(statistics: ChunkStatistics = {}): WrittenChunk {
    const { size, dictionarySize, count } = this;
    return { ...statistics, size, dictionarySize, count, encodings: [...this.encodings] };
  }

  private write(type: number, header: ThriftStruct, parts: readonly ArrayBufferView[]): void {
    const { sink } = this;
    const [start, size] = [sink.length, sizeOf(parts)];
    writeStruct(sink, { 1: type, 2: size, 3: size, ...header });
    sink.reserve(size);
    for (const part of parts) sink.append(part);
    this.size += sink.length - start;
  }
}
