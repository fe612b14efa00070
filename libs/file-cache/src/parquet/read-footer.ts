import { ThetisError, unsupported } from '@thetis/errors';
import type { CachedObject, Memo } from '../lease';
import type { ParquetFooter } from './footer';

/** The footer's length, and the magic. */
const TRAILER_BYTES = 8;
const MAGIC_BYTES = 4;
const USUAL_FOOTER_BYTES = 32 << 10;
const LARGEST_FOOTER_BYTES = 32 << 20;

/** Of any file, and not kept. */
export async function readParquetFooter(
  file: Pick<CachedObject, 'location' | 'size' | 'read'>,
): Promise<ParquetFooter> {
  const { location, size } = file;
  const damaged = (cause?: unknown): Error =>
    new ThetisError('invalid-data', `'${location}' is not a Parquet file, or is cut off, damaged or encrypted`, {
      cause,
    });
  if (size < MAGIC_BYTES + TRAILER_BYTES) throw damaged();
  const tailStart = Math.max(0, size - USUAL_FOOTER_BYTES);
  const tail = await file.read({ start: tailStart, end: size });
  const magic = tail.toString('latin1', tail.length - MAGIC_BYTES);
  if (magic === 'PARE') throw unsupported(`The encrypted Parquet file '${location}'`);
  const length = tail.readUInt32LE(tail.length - TRAILER_BYTES);
  const range = { start: size - TRAILER_BYTES - length, end: size };
  if (magic !== 'PAR1' || range.start < MAGIC_BYTES) throw damaged();
  if (length > LARGEST_FOOTER_BYTES) {
    throw new ThetisError('limit-exceeded', `The footer of '${location}' has more than ${LARGEST_FOOTER_BYTES} bytes`);
  }
  // A copy, since the statistics that are kept are views of it.
  const bytes =
    range.start < tailStart ? await file.read(range) : new Uint8Array(tail.subarray(range.start - tailStart));
  const { parseFooter } = await import('./parse-footer');
  try {
    return parseFooter(bytes.subarray(0, length), range, location);
  } catch (error) {
    throw error instanceof ThetisError ? error : damaged(error);
  }
}

const FOOTER: Memo<ParquetFooter> = {
  make: readParquetFooter,
  weigh: ({ range }) => 1024 + 6 * (range.end - range.start),
};

/** The same object each time while it is kept, so it can be the key of a WeakMap. */
export const parquetFooter = (object: CachedObject): Promise<ParquetFooter> => object.remember(FOOTER);
