/** The numbers are those of the fields in parquet.thrift. */
import { ThetisError } from '@thetis/errors';
import { ByteReader, ByteSink, parquetStart } from '@thetis/formats';
import type { ByteRange } from '@thetis/storage';
import type { CachedObject } from '../lease';
import { bridged, union } from '../ranges';
import type { ColumnChunk, ParquetFooter, RowGroup } from './footer';
import { readPage, unpackedPage, valuesIn } from './pages';
import { editedStruct, type Edits } from './thrift-walk';

const UNCOMPRESSED = 0;
const PIECE_BYTES = 1 << 20;
const ABSENT = { start: parquetStart().length, end: parquetStart().length };

export type ParquetSource = Pick<CachedObject, 'location' | 'read' | 'fetch'>;

/** Copies chunks end to end, and notes where each then lies. */
class ChunkCopier {
  readonly places = new Map<ColumnChunk, ByteRange>();
  readonly sink = new ByteSink(PIECE_BYTES);
  private length = 0;

  constructor(private readonly source: ParquetSource) {
    this.append(parquetStart());
  }

  /** The chunks are in order, and lie within the range. */
  async *copy(range: ByteRange, chunks: readonly ColumnChunk[]): AsyncGenerator<Uint8Array> {
    const reader = new ByteReader(this.source.fetch(range));
    let at = range.start;
    try {
      for (const chunk of chunks) {
        if (chunk.pages.start < at) throw new Error('Two chunks overlap');
        await reader.skip(chunk.pages.start - at);
        at = chunk.pages.start;
        const start = this.length;
        for (let left = chunk.valueCount; left > 0;) {
          const page = await readPage(reader);
          const stored = [page.headerBytes, page.body];
          for (const part of chunk.unpackedBytes === undefined ? stored : await unpackedPage(page)) this.append(part);
          at += page.headerBytes.length + page.body.length;
          left -= valuesIn(page);
          if (this.sink.length >= PIECE_BYTES) yield this.sink.take();
        }
        this.places.set(chunk, { start, end: this.length });
      }
      // A storage may check the file's version only after its last byte.
      await reader.skip(range.end - at);
      await reader.isAtEnd();
    } catch (cause) {
      if (reader.sourceError !== undefined) throw cause;
      throw new ThetisError('invalid-data', `'${this.source.location}' is damaged near byte ${at}`, { cause });
    } finally {
      await reader.close();
    }
  }

  private append(bytes: Uint8Array): void {
    this.sink.append(bytes);
    this.length += bytes.length;
  }
}

/** A dictionary is found without its offset, as the first page. Indexes and bloom filters are left behind. */
function chunkEdits(chunk: ColumnChunk | undefined, { start, end }: ByteRange = ABSENT): Edits {
  const details = {
    4: chunk?.unpackedBytes === undefined ? undefined : UNCOMPRESSED,
    7: end - start,
    9: start,
    10: null,
    11: null,
    12: chunk?.misleads ? { 1: null, 2: null, 5: null, 6: null } : undefined,
    14: null,
    15: null,
  };
  return { 2: 0, 3: details, 4: null, 5: null, 6: null, 7: null };
}

/** Some chunks of a file, out of Hadoop's LZ4, under its footer without the bounds that mislead. */
export async function* mend(
  source: ParquetSource,
  footer: ParquetFooter,
  leaves: readonly number[],
  rowGroups: readonly RowGroup[],
): AsyncGenerator<Uint8Array> {
  const wanted = rowGroups
    .flatMap(({ chunks }) => leaves.flatMap((leaf) => chunks[leaf] ?? []))
    .filter(({ valueCount }) => valueCount > 0)
    .sort((a, b) => a.pages.start - b.pages.start);
  if (wanted.some(({ pages }) => pages.start >= pages.end))
    throw new ThetisError('invalid-data', `'${source.location}' is damaged: a column has no pages`);
  const copier = new ChunkCopier(source);
  let next = 0;
  for (const range of bridged(union(wanted.map(({ pages }) => pages)))) {
    const first = next;
    while ((wanted[next]?.pages.start ?? Infinity) < range.end) next++;
    yield* copier.copy(range, wanted.slice(first, next));
  }
  const groupEdits = (group: number): Edits => ({
    1: (leaf) => {
      const chunk = footer.rowGroups[group]?.chunks[leaf];
      return chunkEdits(chunk, chunk && copier.places.get(chunk));
    },
    5: null,
    6: null,
  });
  const edited = editedStruct(await source.read(footer.range), { 4: groupEdits });
  for (const part of [edited, Uint32Array.of(edited.length), parquetStart()]) copier.sink.append(part);
  yield copier.sink.take();
}
