import { randomUUID } from 'node:crypto';
import { unlink } from 'node:fs/promises';
import { join } from 'node:path';
import { CacheFile, type Space } from './cache-file';
import { diskFault } from './disk-fault';

/** A folder that the engine may read and that each start empties, with a quota. */
export interface Overflow {
  readonly path: string;
  /** Throws if the quota does not allow it. */
  reserve(bytes: number): void;
  free(bytes: number): void;
}

/** The files of one lease that the cache does not keep. */
export class TemporaryFiles implements Space {
  private readonly files: CacheFile[] = [];

  constructor(
    private readonly overflow: Overflow,
    private readonly count: (bytes: number) => void,
  ) {}

  add(size: number): CacheFile {
    const file = new CacheFile(this, '', join(this.overflow.path, randomUUID()), size);
    this.files.push(file);
    return file;
  }

  grow(file: CacheFile, bytes: number): boolean {
    this.overflow.reserve(bytes);
    file.bytes += bytes;
    this.count(bytes);
    return true;
  }

  filled(): void {
    // They do not outlast the process, so nothing is recorded.
  }

  fault(_: CacheFile, cause: unknown): Error {
    return diskFault(`temporary files in ${this.overflow.path}`, cause, 'free some space');
  }

  async remove(): Promise<void> {
    const files = this.files.splice(0);
    for (const { bytes } of files) this.overflow.free(bytes);
    await Promise.all(files.map(({ path }) => unlink(path).catch(() => undefined)));
  }
}
