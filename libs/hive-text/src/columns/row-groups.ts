import {
  ByteSink,
  ChunkWriter,
  packBits,
  parquetFooter,
  type ParquetLeaf,
  parquetLeaves,
  parquetStart,
  type WrittenChunk,
  type WrittenRowGroup,
} from '@thetis/formats';
import type { Column } from './column';
import type { Allowance, Leaf } from './leaf';

/** DuckDB's own size for a row group. */
const GROUP_ROWS = 122_880;
const GROUP_BYTES = 32 << 20;

function writeChunk(sink: ByteSink, leaf: Leaf, stored: ParquetLeaf): WrittenChunk {
  const { count, definitions, repetitions } = leaf;
  let values: Uint8Array = leaf.values.subarray(0, leaf.size);
  if (stored.type.kind === 'boolean') {
    const bits = new ByteSink();
    packBits(bits, values);
    values = bits.view();
  }
  const writer = new ChunkWriter(sink, stored);
  writer.page({ count, definitions, repetitions, encoding: 'plain', values: [values] });
  leaf.clear();
  return writer.end();
}

/** Makes a Parquet file of what gathers in columns. Each piece that it gives has memory of its own. */
export class RowGroups {
  private rowCount = 0;
  private readonly written: WrittenRowGroup[] = [];

  constructor(
    private readonly columns: readonly Column[],
    private readonly allowance: Allowance,
  ) {}

  start(): Uint8Array<ArrayBuffer> {
    return parquetStart();
  }

  /** Tells whether it is time to `flush`. */
  countRow(): boolean {
    return ++this.rowCount === GROUP_ROWS || this.allowance.used >= GROUP_BYTES;
  }

  *flush(): Generator<Uint8Array<ArrayBuffer>> {
    if (this.rowCount === 0) return;
    const leaves = this.columns.flatMap((column) => column.leaves);
    const stored = parquetLeaves(this.columns.map(({ parquet }) => parquet));
    const sink = new ByteSink(leaves.reduce((sum, { size, count }) => sum + size + 2 * count + 100, 0));
    const chunks = leaves.map((leaf, index) => writeChunk(sink, leaf, stored[index] as ParquetLeaf));
    this.written.push({ rowCount: this.rowCount, chunks });
    this.rowCount = this.allowance.used = 0;
    yield sink.take();
  }

  *end(): Generator<Uint8Array<ArrayBuffer>> {
    yield* this.flush();
    const fields = this.columns.map(({ parquet }) => parquet);
    yield parquetFooter(fields, this.written);
  }
}
