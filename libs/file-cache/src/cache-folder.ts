import { createHash, randomUUID } from 'node:crypto';
import { watch } from 'node:fs';
import { mkdir, open, readdir, readFile, rename, stat, statfs, unlink, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { DATA_DIRECTORY_MARK } from '@thetis/storage';
import type { Ranges } from './ranges';

const FORMAT = 'file cache 1\n';
const INDEX = '.index';
const DRAFT = '.draft';
const OWN_NAME = /^[\da-f-]{36}(\.index|\.draft)?$/;
const LOADED_AT_ONCE = 32;

export interface FileRecord {
  readonly key: string;
  readonly path: string;
  readonly size: number;
  readonly held: Ranges;
}

export const digestOf = (text: string): string => createHash('sha256').update(text).digest('base64url');

const removeQuietly = (path: string): Promise<void> => unlink(path).catch(() => undefined);

/** The cache on disk: each file has an index beside it, which names only ranges that have been synced. */
export class CacheFolder {
  constructor(readonly path: string) {}

  private get mark(): string {
    // The name that closes a folder to `local()`, which could else read what others have fetched.
    return join(this.path, DATA_DIRECTORY_MARK);
  }

  /** DuckDB reads a path as a pattern first, so the name must match nothing elsewhere. */
  newPath(): string {
    return join(this.path, randomUUID());
  }

  /** The files that can be trusted, the one that was written last at the end. The others are removed. */
  async load(): Promise<FileRecord[]> {
    await mkdir(this.path, { recursive: true, mode: 0o700 });
    const isOurFormat = (await readFile(this.mark, 'utf8').catch(() => '')) === FORMAT;
    const names = (await readdir(this.path)).filter((name) => OWN_NAME.test(name));
    const unwanted = new Set(names.map((name) => join(this.path, name)));
    const indexes = isOurFormat ? [...unwanted].filter((path) => path.endsWith(INDEX)) : [];
    const found = new Map<string, FileRecord & { writtenMs: number }>();
    while (indexes.length > 0) {
      const some = indexes.splice(-LOADED_AT_ONCE).map((index) => readRecord(index).catch(() => undefined));
      for (const record of await Promise.all(some)) if (record) found.set(record.key, record);
    }
    for (const { path } of found.values()) for (const kept of [path, path + INDEX]) unwanted.delete(kept);
    for (const path of unwanted) await removeQuietly(path);
    if (!isOurFormat) await writeFile(this.mark, FORMAT);
    return [...found.values()].sort((a, b) => a.writtenMs - b.writtenMs);
  }

  async freeBytes(): Promise<number> {
    const { bavail, bsize, blocks } = await statfs(this.path);
    // Some file systems tell no size at all.
    return blocks === 0 ? Infinity : bavail * bsize;
  }

  /** Calls back, once, if somebody empties or removes the folder. Returns what ends the watch. */
  whenEmptied(callback: () => void): () => void {
    try {
      const watcher = watch(this.mark, { persistent: false }, () => {
        stat(this.mark).catch(() => {
          watcher.close();
          callback();
        });
      });
      watcher.on('error', () => watcher.close());
      return () => watcher.close();
    } catch {
      // The system has no watch to spare. The files that are missed then fail their queries.
      return () => undefined;
    }
  }

  /** The index itself is not synced: a torn one fails its checksum, and an older one only names fewer ranges. */
  async record({ key, path, size, held }: FileRecord): Promise<void> {
    const data = await open(path, 'r+');
    await data.datasync().finally(() => data.close());
    const text = JSON.stringify({ key, size, held });
    await writeFile(path + DRAFT, `${digestOf(text)}\n${text}`, { mode: 0o600 });
    await rename(path + DRAFT, path + INDEX);
  }

  async remove(path: string): Promise<void> {
    await Promise.all([path + INDEX, path].map(removeQuietly));
  }
}

async function readRecord(index: string): Promise<(FileRecord & { writtenMs: number }) | undefined> {
  const path = index.slice(0, -INDEX.length);
  const [digest, text = ''] = (await readFile(index, 'utf8')).split('\n');
  if (digest !== digestOf(text)) return undefined;
  const record = JSON.parse(text) as Omit<FileRecord, 'path'>;
  const { size, mtimeMs } = await stat(path);
  return size === record.size ? { ...record, path, writtenMs: mtimeMs } : undefined;
}
