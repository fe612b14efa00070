/** The numbers are those of the fields in parquet.thrift. */
import { createHash } from 'node:crypto';
import { unsupported } from '@thetis/errors';
import type { ByteRange } from '@thetis/storage';
import type { ColumnChunk, ParquetFooter, ParquetNode, RowGroup } from './footer';
import { parseSchema } from './parse-schema';
import { parseStruct, type Struct } from './thrift-struct';

/** Writers put 0 for a page that does not exist. The magic number is there. */
const FIRST_OFFSET = 4;
const LONGEST_METADATA = 1024;
const HADOOP_LZ4 = 5;

const offsetsIn = (struct: Struct | undefined, ids: readonly number[]): number[] =>
  ids.map((id) => struct?.number(id) ?? 0).filter((offset) => offset >= FIRST_OFFSET);

/** Those of the dictionary page and the first data page. */
const pageOffsets = (chunk: Struct): number[] => offsetsIn(chunk.struct(3), [9, 11]);

/**
 * Finds the first thing that begins after an offset: a chunk, a bloom filter, a page index or the footer. DuckDB reads pages
 * until it has all the values, whatever length the chunk states, and old writers state too little.
 */
function boundaryFinder(chunks: readonly Struct[], footerStart: number): (offset: number) => number {
  const starts = Float64Array.from(
    chunks.flatMap((chunk) => [
      Math.min(...pageOffsets(chunk)),
      ...offsetsIn(chunk.struct(3), [14]),
      ...offsetsIn(chunk, [4, 6]),
    ]),
  ).sort();
  return (offset) => {
    let [low, high] = [0, starts.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if ((starts[middle] ?? Infinity) > offset) high = middle;
      else low = middle + 1;
    }
    return Math.min(starts[low] ?? Infinity, footerStart);
  };
}

/**
 * The older pair of bounds was found by signed comparison, and the oldest writers also overwrote its bytes. The newer
 * means nothing without a stated order, and INT96 has none.
 */
function boundsOf(
  statistics: Struct,
  { physical, annotation }: ParquetNode,
  isOrdered: boolean,
): Pick<ColumnChunk, 'min' | 'max' | 'misleads'> {
  const [min, max] = [statistics.bytes(6), statistics.bytes(5)];
  const hasOnlyOlder = !min && !max && statistics.has(1);
  if (physical === 'INT96') return { misleads: min && max ? Buffer.compare(min, max) !== 0 : hasOnlyOlder };
  if (isOrdered && max) return { min, max };
  const isSigned = !physical?.endsWith('BYTE_ARRAY') && (annotation?.kind !== 'integer' || annotation.signed);
  return isSigned ? { min: statistics.bytes(2), max: statistics.bytes(1) } : { misleads: hasOnlyOlder };
}

function countOf(value: number | undefined): number {
  if (value === undefined || !Number.isSafeInteger(value) || value < 0) throw new Error('A count is missing or wrong');
  return value;
}

export function parseFooter(bytes: Uint8Array, range: ByteRange, location: string): ParquetFooter {
  const { struct: file } = parseStruct(bytes);
  if (file.has(8)) throw unsupported(`The encrypted Parquet file '${location}'`);
  const { columns, leaves } = parseSchema(file.structs(2));
  const groups = file.structs(4);
  const isOrdered = file.structs(7).map((order) => order.has(1));
  const boundaryAfter = boundaryFinder(
    groups.flatMap((group) => group.structs(1)),
    range.start,
  );
  const extent = (offsets: readonly number[], length = 0): ByteRange | undefined => {
    if (offsets.length === 0) return undefined;
    const start = Math.min(...offsets, range.start);
    return { start, end: Math.min(Math.max(start + length, boundaryAfter(Math.max(...offsets))), range.start) };
  };
  const chunkOf = (chunk: Struct, index: number): ColumnChunk => {
    const [details, leaf] = [chunk.struct(3), leaves[index]];
    if (!details || !leaf) throw new Error('A column chunk has no metadata, or no column');
    if (chunk.text(1)) throw unsupported(`The Parquet file '${location}', whose columns are in other files,`);
    const statistics = details.struct(12);
    const nullCount = statistics?.number(3);
    return {
      pages: extent(pageOffsets(chunk), details.number(7)) ?? { start: 0, end: 0 },
      bloomFilter: extent(offsetsIn(details, [14]), details.number(15)),
      ...(details.number(4) === HADOOP_LZ4 && { unpackedBytes: countOf(details.number(6)) }),
      valueCount: countOf(details.number(5)),
      nullCount: nullCount !== undefined && nullCount >= 0 ? nullCount : undefined,
      ...(statistics && boundsOf(statistics, leaf, isOrdered[index] === true)),
    };
  };
  let rowCount = 0;
  const rowGroups = groups.map((group): RowGroup => {
    const own = { firstRow: rowCount, rowCount: countOf(group.number(3)), chunks: group.structs(1).map(chunkOf) };
    if (own.chunks.length < leaves.length) throw new Error('A row group lacks a column');
    rowCount += own.rowCount;
    return own;
  });
  const pairs = file.structs(5).filter((pair) => (pair.bytes(2)?.length ?? 0) <= LONGEST_METADATA);
  return {
    range,
    rowCount,
    columns,
    shape: createHash('sha256').update(JSON.stringify(columns)).digest('base64url'),
    rowGroups,
    createdBy: file.text(6),
    metadata: new Map(pairs.map((pair) => [pair.text(1), pair.text(2)])),
  };
}
