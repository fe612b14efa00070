import { randomUUID } from 'node:crypto';
import { mkdir, open, rm, stat, unlink, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { ThetisError } from '@thetis/errors';
import { freeEarly } from '@thetis/formats';

/** The files of one statement or load. Each way to make one resolves to its path. */
export interface Spool {
  write(parts: readonly Uint8Array[]): Promise<string>;
  receive(chunks: AsyncIterable<Uint8Array>): Promise<string>;
  /** For a file that the engine writes. It counts against the quota once it is whole. */
  fill(write: (file: string) => Promise<void>): Promise<string>;
  /** For files that may be removed sooner than the rest. */
  nested(): Spool;
  /** For files that are kept elsewhere for as long. `release` must not fail. */
  onRemove(release: () => Promise<void>): void;
  /** The bytes that are left of the worker's quota. */
  room(): number;
  /** Removes every file, those of nested spools too. No write may be under way. */
  remove(): Promise<void>;
}

function failToSpool(cause: unknown): never {
  const reason = cause instanceof Error && 'code' in cause ? String(cause.code) : 'unknown error';
  throw new ThetisError('out-of-resources', `Cannot spool rows to the data directory (${reason})`, { cause });
}

/** Holds rows on their way into the engine, within one quota for the whole worker. */
export class SpoolDirectory {
  private usedBytes = 0;

  private constructor(
    readonly path: string,
    private readonly quotaBytes: number,
  ) {}

  /** Removes what an earlier process left. */
  static async open(path: string, quotaBytes: number): Promise<SpoolDirectory> {
    await rm(path, { recursive: true, force: true });
    await mkdir(path, { recursive: true, mode: 0o700 });
    return new SpoolDirectory(path, quotaBytes);
  }

  create(): Spool {
    const sizes = new Map<string, number>();
    const releases: (() => Promise<void>)[] = [];
    const newFile = async (write: (file: string, grow: (bytes: number) => void) => Promise<void>): Promise<string> => {
      // DuckDB reads a path as a pattern first, so the name must match nothing elsewhere.
      const file = join(this.path, randomUUID());
      sizes.set(file, 0);
      await write(file, (bytes) => {
        this.reserve(bytes);
        sizes.set(file, (sizes.get(file) ?? 0) + bytes);
      });
      return file;
    };
    return {
      write: (parts) =>
        newFile((file, grow) => {
          grow(parts.reduce((sum, part) => sum + part.length, 0));
          return writeFile(file, parts).catch(failToSpool);
        }),
      receive: (chunks) =>
        newFile(async (file, grow) => {
          const handle = await open(file, 'a').catch(failToSpool);
          // One chunk is written while the next is made.
          let writing: Promise<void> | undefined;
          try {
            for await (const chunk of chunks) {
              grow(chunk.length);
              await writing;
              writing = handle.appendFile(chunk).then(() => freeEarly(chunk), failToSpool);
              writing.catch(() => undefined);
            }
            await writing;
          } finally {
            await writing?.catch(() => undefined);
            await handle.close();
          }
        }),
      fill: (write) =>
        newFile(async (file, grow) => {
          await write(file);
          grow((await stat(file)).size);
        }),
      nested: () => {
        const spool = this.create();
        releases.push(() => spool.remove());
        return spool;
      },
      onRemove: (release) => void releases.push(release),
      room: () => this.quotaBytes - this.usedBytes,
      remove: async () => {
        for (const release of releases.splice(0)) await release();
        const files = [...sizes.keys()];
        for (const size of sizes.values()) this.free(size);
        sizes.clear();
        // The statement may have committed, so this cannot fail it. The next start clears what remains.
        await Promise.all(files.map((file) => unlink(file).catch(() => undefined)));
      },
    };
  }

  /** Also for files that others write in the directory. */
  reserve(bytes: number): void {
    if (this.usedBytes + bytes > this.quotaBytes) {
      const message = `Spooled rows would exceed the quota of ${this.quotaBytes} bytes; see --spool-quota`;
      throw new ThetisError('out-of-resources', message);
    }
    this.usedBytes += bytes;
  }

  free(bytes: number): void {
    this.usedBytes -= bytes;
  }
}
