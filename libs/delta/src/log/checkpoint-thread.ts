// An entry of the build. hyparquet makes an object of each row, for seconds on end if the table is large.
import { buffer } from 'node:stream/consumers';
import { brotliDecompressSync, gunzipSync } from 'node:zlib';
import { messageOf, ThetisError } from '@thetis/errors';
import { readParquetFooter } from '@thetis/file-cache';
import type { ThreadWork } from '@thetis/formats';
import { LARGEST_METADATA_BYTES } from '@thetis/lake';
import { decompress } from 'fzstd';
import { type Compressors, parquetMetadata, parquetReadObjects, snappyUncompress } from 'hyparquet';
import { uncompressSync } from 'lz4-napi';
import { damagedLog } from './actions';

/** A checkpoint's `remove` rows only tell what may be vacuumed. */
const ACTIONS = ['add', 'metaData', 'protocol', 'sidecar'];
const MOST_ROWS = 4_000_000;
const LINES_AT_ONCE = 1000;

type Unpack = (packed: Uint8Array, length: number) => Uint8Array;

function unlz4(packed: Uint8Array, length: number): Uint8Array {
  const size = Buffer.alloc(4);
  size.writeUInt32LE(length);
  return uncompressSync(Buffer.concat([size, packed]));
}

/** Blocks, each after its plain and its packed length. */
function unlz4Hadoop(packed: Uint8Array): Uint8Array {
  const bytes = Buffer.from(packed);
  const blocks = [];
  for (let at = 0, room = LARGEST_METADATA_BYTES; at < bytes.length; at += 8 + bytes.readUInt32BE(at + 4)) {
    const length = bytes.readUInt32BE(at);
    if ((room -= length) < 0) throw new Error('a page is too large');
    blocks.push(unlz4(bytes.subarray(at + 8, at + 8 + bytes.readUInt32BE(at + 4)), length));
  }
  return Buffer.concat(blocks);
}

function unsnappy(packed: Uint8Array, length: number): Uint8Array {
  const plain = new Uint8Array(length);
  snappyUncompress(packed, plain);
  return plain;
}

const CODECS: Readonly<Record<string, Unpack>> = {
  SNAPPY: unsnappy,
  GZIP: (packed, length) => gunzipSync(packed, { maxOutputLength: length }),
  BROTLI: (packed, length) => brotliDecompressSync(packed, { maxOutputLength: length }),
  ZSTD: (packed, length) => decompress(packed, new Uint8Array(length)),
  LZ4: unlz4Hadoop,
  LZ4_RAW: unlz4,
};

const tooLarge = (location: string): Error =>
  new ThetisError('limit-exceeded', `A row group of the Delta Lake checkpoint '${location}' is too large to be read`);

/** For one row group. */
function boundedCodecs(location: string): Compressors {
  let room = 4 * LARGEST_METADATA_BYTES;
  const bounded = ([name, unpack]: [string, Unpack]): [string, Unpack] => [
    name,
    (packed, length) => {
      if ((room -= length) < 0) throw tooLarge(location);
      return length === 0 ? new Uint8Array() : unpack(packed, length);
    },
  ];
  return Object.fromEntries(Object.entries(CODECS).map(bounded));
}

const toJson = (value: unknown): string =>
  JSON.stringify(value, (_, inner: unknown) => (typeof inner === 'bigint' ? Number(inner) : inner));

/** As a commit would say it. */
function lineOf(row: Record<string, unknown>): string {
  const add = row['add'] as Record<string, unknown> | null | undefined;
  if (!add) return toJson(row);
  const { stats_parsed: parsed, partitionValues_parsed: _, ...rest } = add;
  return toJson({ add: { ...rest, stats: rest['stats'] ?? (parsed ? toJson(parsed) : undefined) } });
}

async function* linesOf(location: string, bytes: Buffer, signal: AbortSignal): AsyncGenerator<Uint8Array> {
  const read = async ({ start, end }: Record<'start' | 'end', number>): Promise<Buffer> => bytes.subarray(start, end);
  const footer = await readParquetFooter({ location, size: bytes.length, read });
  const columns = footer.columns.map(({ name }) => name).filter((name) => ACTIONS.includes(name));
  if (columns.length === 0) throw new Error('it holds no actions');
  const file = new Uint8Array(bytes).buffer;
  const metadata = parquetMetadata(file);
  for (const { firstRow, rowCount } of footer.rowGroups) {
    if (rowCount > MOST_ROWS) throw tooLarge(location);
    signal.throwIfAborted();
    const part = { rowStart: firstRow, rowEnd: firstRow + rowCount, compressors: boundedCodecs(location) };
    const rows = await parquetReadObjects({ file, metadata, columns, ...part });
    if (rows.length !== rowCount) throw new Error('rows are missing');
    for (let at = 0; at < rows.length; at += LINES_AT_ONCE) {
      const lines = rows.slice(at, at + LINES_AT_ONCE).map(lineOf);
      yield new TextEncoder().encode(`${lines.join('\n')}\n`);
    }
  }
}

/** A Parquet checkpoint, named by its location, as lines of JSON. */
export const work: ThreadWork<string, Uint8Array> = {
  async *run(location, input, signal) {
    const bytes = await buffer(input);
    try {
      yield* linesOf(location, bytes, signal);
    } catch (error) {
      signal.throwIfAborted();
      throw error instanceof ThetisError ? error : damagedLog(location, messageOf(error).slice(0, 200));
    }
  },
  detach: (lines) => [lines, lines.buffer as ArrayBuffer],
};
