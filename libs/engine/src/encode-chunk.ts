import duckdb from '@duckdb/node-bindings';
import { MAX_CELL_HEADER_BYTES, NULL_CELL, ROW_HEADER_BYTES, type RowBatch, writeCellLength } from '@thetis/formats';

/**
 * A `duckdb_string_t` is 16 bytes: a length, then either the text itself, or four bytes of it and a pointer to it.
 * The pointers of a chunk mostly follow each other, so one native call fetches a whole run of texts.
 */
const ENTRY_BYTES = 16;
const INLINE_BYTES = 12;
const POINTER_OFFSET = 8;
const NULL_LENGTH = -1;

const BATCH_BYTES = 1 << 20;
/** Below this, a loop beats the call that copies. */
const SHORT_TEXT_BYTES = 96;
const NO_BYTES = new Uint8Array(0);

/** Reads one VARCHAR vector, from its first row to its last. */
class TextVector {
  private readonly memory: Uint8Array;
  private readonly entries: DataView;
  private readonly lengths: Float64Array;
  private run: Uint8Array = NO_BYTES;
  private runView: DataView = new DataView(NO_BYTES.buffer);
  private inRun = 0;

  /** Adds the size of each of its cells, or a little more, to `rowBytes`. */
  constructor(vector: duckdb.Vector, rowBytes: Float64Array) {
    const rows = rowBytes.length;
    this.memory = duckdb.vector_get_data(vector, rows * ENTRY_BYTES);
    this.entries = viewOf(this.memory);
    this.lengths = new Float64Array(rows);
    const validity = duckdb.vector_get_validity(vector, Math.ceil(rows / 64) * 8) as Uint8Array | null;
    for (let row = 0; row < rows; row++) {
      const valid = validity === null || ((validity[row >> 3] ?? 0) >> (row & 7)) & 1;
      const length = valid ? this.entries.getUint32(row * ENTRY_BYTES, true) : 0;
      this.lengths[row] = valid ? length : NULL_LENGTH;
      rowBytes[row] = (rowBytes[row] ?? 0) + length + (length < NULL_CELL ? 1 : MAX_CELL_HEADER_BYTES);
    }
  }

  /** Returns where the cell ends. It may write up to `INLINE_BYTES` beyond. */
  writeCell(row: number, bytes: Buffer, view: DataView, at: number): number {
    const length = this.lengths[row] ?? NULL_LENGTH;
    if (length > INLINE_BYTES) return this.writeLongText(row, length, bytes, view, writeCellLength(bytes, at, length));
    if (length === NULL_LENGTH) {
      bytes[at] = NULL_CELL;
      return at + 1;
    }
    const { entries } = this;
    const entry = row * ENTRY_BYTES;
    bytes[at] = length;
    view.setInt32(at + 1, entries.getInt32(entry + 4, true), true);
    view.setInt32(at + 5, entries.getInt32(entry + 8, true), true);
    view.setInt32(at + 9, entries.getInt32(entry + 12, true), true);
    return at + 1 + length;
  }

  private writeLongText(row: number, length: number, bytes: Buffer, view: DataView, at: number): number {
    if (this.inRun === this.run.length) this.fetchRun(row);
    const { runView, inRun: from } = this;
    this.inRun += length;
    if (length > SHORT_TEXT_BYTES) {
      bytes.set(this.run.subarray(from, from + length), at);
    } else {
      const last = length - 4;
      for (let done = 0; done < last; done += 4) view.setInt32(at + done, runView.getInt32(from + done, true), true);
      view.setInt32(at + last, runView.getInt32(from + last, true), true);
    }
    return at + length;
  }

  private fetchRun(first: number): void {
    const start = this.addressOf(first);
    let size = 0;
    for (let row = first; row < this.lengths.length && size < BATCH_BYTES; row++) {
      const length = this.lengths[row] ?? NULL_LENGTH;
      if (length <= INLINE_BYTES) continue;
      if (this.addressOf(row) !== start + size) break;
      size += length;
    }
    const pointer = this.memory.byteOffset + first * ENTRY_BYTES + POINTER_OFFSET;
    this.run = duckdb.get_data_from_pointer(this.memory.buffer as ArrayBuffer, pointer, size);
    this.runView = viewOf(this.run);
    this.inRun = 0;
  }

  /** Without the top 12 bits, which may hold a tag and would not fit a number. */
  private addressOf(row: number): number {
    const pointer = row * ENTRY_BYTES + POINTER_OFFSET;
    return (this.entries.getUint32(pointer + 4, true) & 0xfffff) * 2 ** 32 + this.entries.getUint32(pointer, true);
  }
}

function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

function encodeRange(vectors: readonly TextVector[], from: number, to: number, capacity: number): RowBatch {
  const bytes = Buffer.allocUnsafe(capacity + INLINE_BYTES);
  const view = viewOf(bytes);
  let at = 0;
  for (let row = from; row < to; row++) {
    const header = at;
    at += ROW_HEADER_BYTES;
    for (const vector of vectors) at = vector.writeCell(row, bytes, view, at);
    view.setUint32(header, at - header - ROW_HEADER_BYTES, true);
  }
  return { rowCount: to - from, bytes: bytes.subarray(0, at) };
}

/** Copies a chunk of VARCHAR columns into batches of about a megabyte, and then empties it. */
export function* encodeChunk(chunk: duckdb.DataChunk): Generator<RowBatch> {
  const rowBytes = new Float64Array(duckdb.data_chunk_get_size(chunk)).fill(ROW_HEADER_BYTES);
  const vectors = Array.from(
    { length: duckdb.data_chunk_get_column_count(chunk) },
    (_, column) => new TextVector(duckdb.data_chunk_get_vector(chunk, column), rowBytes),
  );
  for (let from = 0, to = 0; from < rowBytes.length; from = to) {
    let capacity = 0;
    while (to < rowBytes.length && capacity < BATCH_BYTES) capacity += rowBytes[to++] ?? 0;
    yield encodeRange(vectors, from, to, capacity);
  }
  // This frees the texts now, and keeps the collector from freeing them while they are read.
  duckdb.data_chunk_reset(chunk);
}
