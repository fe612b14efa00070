import { stat, statfs } from 'node:fs/promises';
import { totalmem } from 'node:os';
import { join } from 'node:path';
import type { NodeUsage } from '@thetis/contracts';
import { STORE_FILE } from './node-file';

export type DiskUsage = Pick<NodeUsage, 'diskTotalBytes' | 'diskFreeBytes' | 'dataBytes'>;

export async function measureDisk(dataDir: string, holdsStore: boolean): Promise<DiskUsage> {
  const files = holdsStore ? [STORE_FILE, `${STORE_FILE}.wal`] : [];
  const [{ bsize, blocks, bavail }, ...sizes] = await Promise.all([
    statfs(dataDir),
    ...files.map((name) => sizeOf(join(dataDir, name))),
  ]);
  const dataBytes = sizes.reduce((sum, size) => sum + size, 0);
  return { diskTotalBytes: bsize * blocks, diskFreeBytes: bsize * bavail, dataBytes };
}

/** The write-ahead log comes and goes. */
async function sizeOf(path: string): Promise<number> {
  return (await stat(path).catch(() => undefined))?.size ?? 0;
}

export function machineMemory(): number {
  return Math.min(totalmem(), process.constrainedMemory() || Infinity);
}
