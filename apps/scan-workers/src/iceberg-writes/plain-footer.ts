import { appendFile, open } from 'node:fs/promises';
import { withPlainIntegers } from '@thetis/file-cache';

/** The footer's length, and the magic number. */
const TAIL_BYTES = 8;

/**
 * The engine annotates an `int` as one of 32 bits, which Iceberg's specification does not. Spark fails on such a file
 * once the column has been promoted to `long`.
 */
export async function makeFooterPlain(path: string): Promise<void> {
  const file = await open(path, 'r+');
  try {
    const end = (await file.stat()).size - TAIL_BYTES;
    const { buffer: tail } = await file.read(Buffer.alloc(TAIL_BYTES), { position: end });
    const start = end - tail.readUInt32LE();
    const footer = await withPlainIntegers((await file.read(Buffer.alloc(end - start), { position: start })).buffer);
    tail.writeUInt32LE(footer.length);
    await file.truncate(start);
    await appendFile(path, Buffer.concat([footer, tail]));
  } finally {
    await file.close();
  }
}
