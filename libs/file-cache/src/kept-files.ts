import { CacheFile, type Space } from './cache-file';
import type { CacheFolder } from './cache-folder';
import { diskFault, isDiskFull } from './disk-fault';
import { BLOCK_BYTES, diskBytesOf } from './ranges';

export const MOST_FILES = 200_000;
/** Of the disk's free space, since the store may need the rest. */
const MOST_OF_DISK = 0.8;
const INDEX_BYTES = BLOCK_BYTES;

/** The files that outlast their queries, within a size limit. The one that has been out of use the longest goes first. */
export class KeptFiles implements Space {
  usedBytes = 0;
  evictions = 0;
  limitBytes: number;
  private pinnedBytes = 0;
  private readonly byKey = new Map<string, CacheFile>();
  /** In the order of their release. */
  private readonly idle = new Set<CacheFile>();
  /** A sync would slow the query that is filling a file, so it waits for a release. */
  private readonly changed = new WeakSet<CacheFile>();
  private readonly unrecorded = new Set<CacheFile>();
  private recording?: Promise<void>;
  private readonly removals = new Set<Promise<void>>();
  private loading?: Promise<void>;
  private endWatch?: () => void;

  constructor(
    readonly folder: CacheFolder,
    private readonly sizeBytes: number,
  ) {
    this.limitBytes = sizeBytes;
  }

  get count(): number {
    return this.byKey.size;
  }

  get room(): number {
    return Math.max(0, this.limitBytes - this.pinnedBytes);
  }

  /** Reads the folder at the first call, so that a start does not wait for it. */
  ready(): Promise<void> {
    return (this.loading ??= this.load().catch((cause: unknown) => {
      this.loading = undefined;
      throw this.faultOf(cause);
    }));
  }

  find(key: string): CacheFile | undefined {
    return this.byKey.get(key);
  }

  /** The caller pins it at once. */
  add(key: string, size: number): CacheFile {
    const file = new CacheFile(this, key, this.folder.newPath(), size);
    this.byKey.set(key, file);
    return file;
  }

  pin(file: CacheFile): void {
    if (file.pins++ > 0) return;
    this.idle.delete(file);
    this.pinnedBytes += file.bytes;
  }

  unpin(file: CacheFile): void {
    if (this.changed.delete(file)) {
      this.unrecorded.add(file);
      this.recording ??= this.recordAll();
    }
    if (--file.pins > 0) return;
    this.pinnedBytes -= file.bytes;
    if (this.has(file) && file.held.length > 0) this.idle.add(file);
    else this.drop(file);
  }

  /** No one finds it any more. It leaves the disk when it is out of use. */
  drop(file: CacheFile): void {
    if (this.has(file)) this.byKey.delete(file.key);
    if (file.pins > 0) return;
    this.idle.delete(file);
    this.usedBytes -= file.bytes;
    file.bytes = 0;
    const removal = this.folder.remove(file.path).finally(() => this.removals.delete(removal));
    this.removals.add(removal);
  }

  async clear(): Promise<void> {
    for (const file of this.byKey.values()) this.drop(file);
    await Promise.all(this.removals);
  }

  grow(file: CacheFile, more: number): boolean {
    const bytes = more + (file.bytes === 0 ? INDEX_BYTES : 0);
    if (bytes > this.room) return false;
    file.bytes += bytes;
    this.pinnedBytes += bytes;
    this.usedBytes += bytes;
    this.evictTo(this.limitBytes);
    return true;
  }

  filled(file: CacheFile): void {
    this.changed.add(file);
  }

  fault(file: CacheFile, cause: unknown): Error {
    this.drop(file);
    if (isDiskFull(cause)) this.evictTo(this.usedBytes / 2);
    return this.faultOf(cause);
  }

  /** Resolves once the folder says all that is known here. */
  async close(): Promise<void> {
    await this.loading?.catch(() => undefined);
    this.endWatch?.();
    await this.recording;
    await Promise.all(this.removals);
  }

  private has(file: CacheFile): boolean {
    return this.byKey.get(file.key) === file;
  }

  private faultOf(cause: unknown): Error {
    return diskFault(`the file cache in ${this.folder.path}`, cause, 'free some space, or lower --file-cache-size');
  }

  private evictTo(bytes: number): void {
    for (const file of this.idle) {
      if (this.usedBytes <= bytes && this.count <= MOST_FILES) return;
      this.drop(file);
      this.evictions++;
    }
  }

  private async load(): Promise<void> {
    const records = await this.folder.load();
    const freeBytes = await this.folder.freeBytes();
    for (const { key, path, size, held } of records) {
      const file = new CacheFile(this, key, path, size, held);
      file.bytes = diskBytesOf(held) + INDEX_BYTES;
      this.usedBytes += file.bytes;
      this.byKey.set(key, file);
      this.idle.add(file);
    }
    this.limitBytes = Math.min(this.sizeBytes, Math.floor((this.usedBytes + freeBytes) * MOST_OF_DISK));
    this.evictTo(this.limitBytes);
    this.endWatch = this.folder.whenEmptied(() => {
      this.loading = undefined;
      void this.clear();
    });
  }

  /** One sync at a time, so that they take one thread of the pool and no query waits for them. */
  private async recordAll(): Promise<void> {
    await Promise.resolve();
    for (const file of this.unrecorded) {
      this.unrecorded.delete(file);
      // After a failed sync, the system may have forgotten the bytes.
      if (this.has(file)) await this.folder.record(file).catch(() => this.drop(file));
      if (!this.has(file) && file.pins === 0) await this.folder.remove(file.path);
    }
    this.recording = undefined;
  }
}
