import { open } from 'node:fs/promises';
import { type CachedObject, readParquetFooter } from '@thetis/file-cache';
import type { ByteRange } from '@thetis/storage';
import { LRUCache } from 'lru-cache';
import { type StoredFile, storedFile } from '../stored/stored-file';

const MOST_COLUMNS_KEPT = 500_000;

export interface DerivedFile {
  readonly path: string;
  readonly stored: StoredFile;
  readonly rowCount: number;
}

/** A path of the cache never names other content. */
const described = new LRUCache<string, DerivedFile>({
  maxSize: MOST_COLUMNS_KEPT,
  sizeCalculation: ({ stored }) => 4 + stored.columns.length,
});

async function describe(path: string, location: string): Promise<DerivedFile> {
  const handle = await open(path);
  try {
    const footer = await readParquetFooter({
      location,
      size: (await handle.stat()).size,
      read: async ({ start, end }) => (await handle.read(Buffer.alloc(end - start), 0, end - start, start)).buffer,
    });
    return { path, stored: storedFile(footer), rowCount: footer.rowCount };
  } finally {
    await handle.close();
  }
}

/** The Parquet file that `make` makes of an object, from the cache if it is there. */
export async function deriveParquet(
  object: CachedObject,
  name: string,
  make: () => AsyncIterable<Uint8Array>,
): Promise<DerivedFile> {
  const path = await object.derive(name, make);
  const file = described.get(path) ?? (await describe(path, object.location));
  described.set(path, file);
  return file;
}

/** The input of a derived file, which is not kept. */
export async function fetchWhole(object: CachedObject, range: ByteRange): Promise<Buffer> {
  const bytes = Buffer.allocUnsafeSlow(range.end - range.start);
  let length = 0;
  for await (const chunk of object.fetch(range)) {
    bytes.set(chunk, length);
    length += chunk.length;
  }
  return bytes.subarray(0, length);
}
