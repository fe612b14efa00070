import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { buffer } from 'node:stream/consumers';
import type { Spool } from '@thetis/engine';
import { hasCode, ThetisError } from '@thetis/errors';
import { mendedParquet, needsMending, readParquetFooter } from '@thetis/file-cache';
import type { ByteRange } from '@thetis/storage';

/** Leaves the file as it came, or a mended copy if the engine could not read that rightly. */
export async function spoolParquet(name: string, body: AsyncIterable<Uint8Array>, spool: Spool): Promise<string> {
  const original = spool.nested();
  const path = await original.receive(body);
  const { size } = await stat(path);
  const fetch = ({ start, end }: ByteRange = { start: 0, end: size }): AsyncIterable<Uint8Array> =>
    createReadStream(path, { start, end: end - 1, highWaterMark: 1 << 20 });
  const source = { location: path, size, fetch, read: (range: ByteRange) => buffer(fetch(range)) };
  // The engine is left to say what is wrong with a footer.
  const footer = await readParquetFooter(source).catch(() => undefined);
  if (!footer || !needsMending(footer, footer.columns)) return path;
  try {
    return await spool.receive(mendedParquet(source, footer, footer.columns));
  } catch (error) {
    if (!hasCode(error, 'invalid-data')) throw error;
    throw new ThetisError(error.code, error.message.split(`'${path}'`).join(name), { cause: error });
  } finally {
    await original.remove();
  }
}
