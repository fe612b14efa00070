import { randomUUID } from 'node:crypto';
import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { ThetisError } from '@thetis/errors';
import { z } from 'zod';
import { writeFileDurably } from '../durable-file';

export const NODE_FILE = 'thetis.node';
export const STORE_FILE = 'store.duckdb';
/** Where `catalog-svc` keeps the metadata when it has no --metadata-url. */
export const LOCAL_METADATA_FILE = join('catalog', 'metadata.sqlite');

const NODE_FILE_SCHEMA = z.object({
  key: z.string().min(1),
  /** It has served the internal tables. A store alone does not tell: a worker killed before it registers leaves one. */
  holdsStore: z.boolean(),
  /** Set once it has joined an installation whose metadata is outside this directory. */
  installation: z.int().optional(),
  generation: z.int().optional(),
});

/** Who a data directory is. */
export type NodeFile = Readonly<z.infer<typeof NODE_FILE_SCHEMA>>;

/** Gives a directory its key, if it has none. The caller holds the directory's lock. */
export async function openNodeFile(dataDir: string): Promise<NodeFile> {
  const path = join(dataDir, NODE_FILE);
  if (!existsSync(path)) {
    const fresh = { key: randomUUID(), holdsStore: existsSync(join(dataDir, STORE_FILE)) };
    await writeNodeFile(dataDir, fresh);
    return fresh;
  }
  const text = await readFile(path, 'utf8');
  try {
    return NODE_FILE_SCHEMA.parse(JSON.parse(text));
  } catch (error) {
    const message = `${path} is damaged. Restore it, or delete it to make this directory a new node`;
    throw new ThetisError('startup', message, { cause: error });
  }
}

export function writeNodeFile(dataDir: string, file: NodeFile): Promise<void> {
  return writeFileDurably(join(dataDir, NODE_FILE), `${JSON.stringify(file)}\n`);
}
