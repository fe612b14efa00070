import { crc32 } from 'node:zlib';
import { ThetisError, unsupported } from '@thetis/errors';
import {
  ByteSink,
  ChunkWriter,
  type ParquetField,
  parquetFooter,
  parquetLeaves,
  parquetStart,
  type WrittenRowGroup,
} from '@thetis/formats';
import { ByteReader, Malformed, readRoaring } from '@thetis/sql-functions';

const MAGIC = 1_681_511_377;
/** The length before a vector, and the checksum after it. */
const NUMBER_BYTES = 4;
/** So the bits take at most 256 MiB. */
const MOST_ROWS = 2 ** 31;
export const LARGEST_VECTOR_BYTES = MOST_ROWS / 8 + (1 << 20);
const WORDS_PER_GROUP = 1 << 15;

const FIELDS: readonly ParquetField[] = [{ name: 'pos', kind: 'int32' }];

export const damagedVector = (location: string, fault: string): ThetisError =>
  new ThetisError('invalid-data', `The deletion vector of '${location}' is damaged: ${fault}`);

/** The magic number and the bitmap. `location` is that of the data file. */
export function unframed(frame: Buffer, location: string): Buffer {
  if (frame.length < 2 * NUMBER_BYTES || frame.readUInt32BE() !== frame.length - 2 * NUMBER_BYTES) {
    throw damagedVector(location, 'it has another length than the table says');
  }
  const vector = frame.subarray(NUMBER_BYTES, -NUMBER_BYTES);
  if (crc32(vector) === frame.readUInt32BE(frame.length - NUMBER_BYTES)) return vector;
  throw damagedVector(location, 'its checksum does not match');
}

/** A bit for each row, up to the last that is deleted. Runs would let a few bytes stand for more than memory holds. */
function bitsOf(reader: ByteReader, cardinality: number, location: string): Int32Array {
  if (reader.u32() !== MAGIC) throw unsupported(`The format of the deletion vector of '${location}'`);
  let words = new Int32Array(0);
  let [count, next] = [0, 0];
  const add = (first: number, length: number): void => {
    if (first < next || (count += length) > cardinality) throw new Malformed();
    next = first + length;
    if (next > MOST_ROWS) {
      const message = `The deletion vector of '${location}' names a row beyond the first ${String(MOST_ROWS)}`;
      throw new ThetisError('limit-exceeded', message);
    }
    if (next > 32 * words.length) {
      const grown = new Int32Array(Math.min(Math.ceil(next / 16), MOST_ROWS / 32));
      grown.set(words);
      words = grown;
    }
    for (let row = first; row < next; row++) words[row >>> 5] = (words[row >>> 5] ?? 0) | (1 << row);
  };
  for (let left = reader.u64(); left > 0n; left--) {
    const base = reader.u32() * 2 ** 32;
    readRoaring(reader, (first, length) => add(base + first, length));
  }
  if (reader.left > 0 || count !== cardinality) throw new Malformed();
  return words;
}

/** A Parquet file of one column, with the numbers of the rows that a vector deletes. */
export function* positionsOf(vector: Buffer, cardinality: number, location: string): Generator<Uint8Array> {
  let words: Int32Array;
  try {
    words = bitsOf(new ByteReader(vector), cardinality, location);
  } catch (error) {
    throw error instanceof Malformed
      ? damagedVector(location, `it is no bitmap of ${String(cardinality)} rows`)
      : error;
  }
  yield parquetStart();
  const sink = new ByteSink();
  const rows = new Int32Array(Math.min(32 * WORDS_PER_GROUP, cardinality));
  const groups: WrittenRowGroup[] = [];
  for (let from = 0; from < words.length; from += WORDS_PER_GROUP) {
    let count = 0;
    for (let at = from; at < Math.min(from + WORDS_PER_GROUP, words.length); at++) {
      for (let word = words[at] ?? 0; word !== 0; word &= word - 1)
        rows[count++] = 32 * at + 31 - Math.clz32(word & -word);
    }
    if (count === 0) continue;
    const chunks = parquetLeaves(FIELDS).map((leaf) => {
      const writer = new ChunkWriter(sink, leaf);
      writer.page({ count, encoding: 'plain', values: [rows.subarray(0, count)] });
      return writer.end();
    });
    groups.push({ rowCount: count, chunks });
    yield sink.take();
  }
  yield parquetFooter(FIELDS, groups);
}
