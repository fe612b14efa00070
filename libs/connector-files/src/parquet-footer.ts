import { buffer } from 'node:stream/consumers';
import { ThetisError } from '@thetis/errors';
import type { FileColumn } from './file-table';
import type { OpenFile } from './open-file';

const MAGIC = Buffer.from('PAR1');
/** The footer's length, and the magic. */
const TRAILER_BYTES = 8;
const USUAL_FOOTER_BYTES = 64 << 10;

/** Only the engine reads Parquet. `name` is what messages call the file. */
export type FooterReader = (
  footer: AsyncIterable<Uint8Array>,
  name: string,
) => Promise<{ readonly columns: readonly FileColumn[]; readonly rowCount: number }>;

/** A Parquet file without its rows: enough to learn its schema from. */
export async function* parquetFooter({ storage, file, signal }: OpenFile): AsyncGenerator<Uint8Array> {
  const { size, location } = file;
  const tailStart = Math.max(0, size - USUAL_FOOTER_BYTES);
  const tail = await buffer(storage.read(file, signal, { start: tailStart, end: size }));
  const isMarked = tail.length >= TRAILER_BYTES && tail.subarray(-MAGIC.length).equals(MAGIC);
  const start = isMarked ? size - TRAILER_BYTES - tail.readUInt32LE(tail.length - TRAILER_BYTES) : 0;
  if (start < MAGIC.length) {
    throw new ThetisError('invalid-data', `'${location}' is not a Parquet file, or is cut off, damaged or encrypted`);
  }
  yield MAGIC;
  if (start < tailStart) yield* storage.read(file, signal, { start, end: tailStart });
  yield tail.subarray(Math.max(0, start - tailStart));
}
