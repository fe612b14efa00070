import { randomUUID } from 'node:crypto';
import { mkdir, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { ThetisError } from '@thetis/errors';

/** The files of one statement or load. */
export interface Spool {
  /** Resolves to the path of a new file. */
  write(parts: readonly Uint8Array[]): Promise<string>;
  /** Removes every file. No write may be under way. */
  remove(): Promise<void>;
}

/** Holds rows on their way into the engine, within one quota for the whole worker. */
export class SpoolDirectory {
  private usedBytes = 0;

  private constructor(
    private readonly path: string,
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
    return {
      write: async (parts) => {
        const size = parts.reduce((sum, part) => sum + part.length, 0);
        this.reserve(size);
        // DuckDB reads a path as a pattern first, so the name must match nothing elsewhere.
        const file = join(this.path, randomUUID());
        sizes.set(file, size);
        await writeFile(file, parts).catch((cause: unknown) => {
          const reason = cause instanceof Error && 'code' in cause ? String(cause.code) : 'unknown error';
          throw new ThetisError('out-of-resources', `Cannot spool rows to the data directory (${reason})`, { cause });
        });
        return file;
      },
      remove: async () => {
        for (const [file, size] of sizes) {
          sizes.delete(file);
          this.usedBytes -= size;
          // The statement may have committed, so this cannot fail it. The next start clears what remains.
          await rm(file, { force: true }).catch(() => undefined);
        }
      },
    };
  }

  private reserve(bytes: number): void {
    if (this.usedBytes + bytes > this.quotaBytes) {
      const message = `Spooled rows would exceed the quota of ${this.quotaBytes} bytes; see --spool-quota`;
      throw new ThetisError('out-of-resources', message);
    }
    this.usedBytes += bytes;
  }
}
