/**
 * Result rows in the shape that MySQL clients read, so that a gateway forwards them without looking inside.
 * A row is its length in four little-endian bytes, then its cells. A cell is the byte 0xFB for NULL, or a
 * length-encoded string of UTF-8. Whoever receives a batch owns its bytes, and may write over them.
 */
export interface RowBatch {
  readonly rowCount: number;
  readonly bytes: Buffer;
}

export type TextRow = readonly (string | null)[];

export const ROW_HEADER_BYTES = 4;
export const NULL_CELL = 0xfb;
export const MAX_CELL_HEADER_BYTES = 9;

/** Writes the length that precedes a cell, and returns where the cell's bytes go. */
export function writeCellLength(target: Buffer, at: number, length: number): number {
  if (length < NULL_CELL) {
    target[at] = length;
    return at + 1;
  }
  if (length < 2 ** 16) return target.writeUInt16LE(length, target.writeUInt8(0xfc, at));
  if (length < 2 ** 24) return target.writeUIntLE(length, target.writeUInt8(0xfd, at), 3);
  return target.writeBigUInt64LE(BigInt(length), target.writeUInt8(0xfe, at));
}

/** For small results: it takes a string for each value. */
export function encodeRows(rows: readonly TextRow[]): RowBatch {
  let capacity = 0;
  for (const row of rows) {
    capacity += ROW_HEADER_BYTES;
    for (const cell of row) capacity += MAX_CELL_HEADER_BYTES + Buffer.byteLength(cell ?? '');
  }
  const bytes = Buffer.alloc(capacity);
  let at = 0;
  for (const row of rows) {
    const header = at;
    at += ROW_HEADER_BYTES;
    for (const cell of row) {
      if (cell === null) {
        bytes[at++] = NULL_CELL;
      } else {
        at = writeCellLength(bytes, at, Buffer.byteLength(cell));
        at += bytes.write(cell, at);
      }
    }
    bytes.writeUInt32LE(at - header - ROW_HEADER_BYTES, header);
  }
  return { rowCount: rows.length, bytes: bytes.subarray(0, at) };
}

const LENGTH_BYTES: Readonly<Record<number, number>> = { 0xfc: 2, 0xfd: 3, 0xfe: 8 };

/** For small results: it makes a string for each value. */
export function decodeRows({ bytes }: RowBatch): TextRow[] {
  const rows: TextRow[] = [];
  for (let at = 0; at < bytes.length;) {
    const end = at + ROW_HEADER_BYTES + bytes.readUInt32LE(at);
    const row: (string | null)[] = [];
    for (at += ROW_HEADER_BYTES; at < end;) {
      const first = bytes.readUInt8(at++);
      if (first === NULL_CELL) {
        row.push(null);
        continue;
      }
      const width = LENGTH_BYTES[first] ?? 0;
      const length = width === 0 ? first : bytes.readUIntLE(at, Math.min(width, 4));
      at += width + length;
      row.push(bytes.toString('utf8', at - length, at));
    }
    rows.push(row);
  }
  return rows;
}

export async function collectRows(batches: AsyncIterable<RowBatch>): Promise<TextRow[]> {
  const rows: TextRow[] = [];
  for await (const batch of batches) for (const row of decodeRows(batch)) rows.push(row);
  return rows;
}
