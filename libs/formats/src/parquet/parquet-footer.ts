import { ByteSink } from './byte-sink';
import { type ThriftStruct, writeStruct } from './compact-thrift';
import type { WrittenChunk } from './parquet-pages';
import { leafElement, type ParquetField, type ParquetLeaf, parquetLeaves, schemaElements } from './parquet-schema';

/** A file is these bytes, the chunks of its row groups end to end, and the footer. */
export const parquetStart = (): Uint8Array<ArrayBuffer> => new TextEncoder().encode('PAR1');

export interface WrittenRowGroup {
  readonly rowCount: number;
  /** One for each leaf. */
  readonly chunks: readonly WrittenChunk[];
}

function chunkMetadata(leaf: ParquetLeaf, chunk: WrittenChunk, offset: number): ThriftStruct {
  const { size, dictionarySize, nullCount, min, max } = chunk;
  return {
    1: leafElement(leaf.type)[1],
    2: { list: chunk.encodings },
    3: { list: leaf.path },
    4: 0,
    5: { i64: chunk.count },
    6: { i64: size },
    7: { i64: size },
    9: { i64: offset + dictionarySize },
    11: dictionarySize > 0 ? { i64: offset } : undefined,
    12: { 3: nullCount === undefined ? undefined : { i64: nullCount }, 5: max, 6: min },
  };
}

export function parquetFooter(
  fields: readonly ParquetField[],
  rowGroups: readonly WrittenRowGroup[],
): Uint8Array<ArrayBuffer> {
  const leaves = parquetLeaves(fields);
  let offset = parquetStart().length;
  const groups = rowGroups.map(({ rowCount, chunks }): ThriftStruct => {
    const start = offset;
    const columns = leaves.map((leaf, index): ThriftStruct => {
      const chunk = chunks[index];
      if (!chunk) throw new RangeError(`A row group lacks ${leaf.path.join('.')}`);
      const metadata = chunkMetadata(leaf, chunk, offset);
      offset += chunk.size;
      return { 2: { i64: 0 }, 3: metadata };
    });
    return { 1: { list: columns }, 2: { i64: offset - start }, 3: { i64: rowCount } };
  });
  const sink = new ByteSink();
  writeStruct(sink, {
    1: 1,
    2: { list: [{ 4: 'schema', 5: fields.length }, ...fields.flatMap(schemaElements)] },
    3: { i64: rowGroups.reduce((sum, group) => sum + group.rowCount, 0) },
    4: { list: groups },
    6: 'thetis',
    7: { list: leaves.map(() => ({ 1: {} })) },
  });
  sink.append(Uint32Array.of(sink.length));
  sink.append(parquetStart());
  return sink.take();
}
