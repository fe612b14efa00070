import { type BigIntStats, constants } from 'node:fs';
import { link, lstat, mkdir, open, opendir, readdir, rename, rm, rmdir, stat, writeFile } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import type { Glob } from '../globs/glob';
import { walk } from '../globs/walk';
import { ANY_VERSION, type ByteRange, type StorageSettings } from '../storage';
import { draftBeside, type Entry, FileChanged, type FileEntry, type Volume } from '../volume';
import { isDataDirectory, isMissing, Roots } from './roots';

const CHUNK_BYTES = 1 << 20;

const versionOf = ({ ino, mtimeNs, size }: BigIntStats): string => `${ino}:${mtimeNs}:${size}`;

function unlessMissing(error: unknown): undefined {
  if (isMissing(error)) return undefined;
  throw error;
}

export class LocalVolume implements Volume {
  private constructor(
    private readonly roots: Roots,
    private readonly top: string,
  ) {}

  static async open(settings: StorageSettings, isRelative: boolean): Promise<LocalVolume> {
    const roots = await Roots.of(settings);
    return new LocalVolume(roots, isRelative ? roots.first : '/');
  }

  find(glob: Glob, signal: AbortSignal): AsyncIterable<FileEntry> {
    return walk(this, glob, signal);
  }

  async stat(path: string): Promise<Entry | undefined> {
    const stats = await stat(await this.admit(path), { bigint: true }).catch(unlessMissing);
    if (!stats) return undefined;
    if (stats.isDirectory()) return { kind: 'folder', path };
    if (!stats.isFile()) throw new Error(`'${path}' is not a regular file`);
    return { kind: 'file', path, size: Number(stats.size), version: versionOf(stats) };
  }

  async *children(folder: string, isWanted: (name: string) => boolean): AsyncGenerator<Entry> {
    const real = await this.admit(folder);
    for await (const child of (await opendir(real).catch(unlessMissing)) ?? []) {
      if (!isWanted(child.name) || (!child.isFile() && (await isDataDirectory(join(real, child.name))))) continue;
      const entry = await this.stat(folder + child.name);
      if (
        entry?.kind === 'folder' &&
        child.isSymbolicLink() &&
        `${real}/`.startsWith(`${await this.admit(entry.path)}/`)
      ) {
        throw new Error(`the link '${entry.path}' leads to a folder that holds it`);
      }
      if (entry) yield entry;
    }
  }

  async *read(
    path: string,
    version: string,
    { start, end }: ByteRange,
    signal: AbortSignal,
  ): AsyncGenerator<Uint8Array> {
    const flags = constants.O_RDONLY | constants.O_NOFOLLOW | constants.O_NONBLOCK;
    const file = await open(await this.admit(path), flags).catch(unlessMissing);
    if (!file) throw new FileChanged();
    const checkVersion = async (): Promise<void> => {
      if (version === ANY_VERSION) return;
      if (versionOf(await file.stat({ bigint: true })) !== version) throw new FileChanged();
    };
    try {
      await checkVersion();
      for (let at = start; at < end;) {
        signal.throwIfAborted();
        const buffer = Buffer.allocUnsafeSlow(Math.min(CHUNK_BYTES, end - at));
        const { bytesRead } = await file.read(buffer, 0, buffer.length, at);
        if (bytesRead === 0) throw new FileChanged();
        at += bytesRead;
        yield buffer.subarray(0, bytesRead);
      }
      await checkVersion();
    } finally {
      await file.close();
    }
  }

  write(path: string, bytes: AsyncIterable<Uint8Array>, signal: AbortSignal): Promise<void> {
    return this.place(path, bytes, rename, signal);
  }

  async create(path: string, bytes: Uint8Array, signal: AbortSignal): Promise<boolean> {
    try {
      await this.place(path, bytes, link, signal);
      return true;
    } catch (error) {
      const { code, syscall } = error as NodeJS.ErrnoException;
      if (code === 'EEXIST' && syscall === 'link') return false;
      throw error;
    }
  }

  async makeFolder(folder: string): Promise<void> {
    await mkdir(await this.admit(folder), { recursive: true });
  }

  /** File by file, so that a data directory within it is spared, and no link is followed. */
  async deleteFolder(folder: string): Promise<void> {
    const real = await this.admit(folder);
    for (const child of (await readdir(real, { withFileTypes: true }).catch(unlessMissing)) ?? []) {
      await (child.isDirectory() ? this.deleteFolder(`${folder}${child.name}/`) : this.delete(folder + child.name));
    }
    await rmdir(real).catch(unlessMissing);
  }

  /** Of a link, the link goes, and not what it leads to. */
  async delete(path: string): Promise<void> {
    // The link may be the one by which the server reaches its data directory.
    await this.admit(path);
    const target = join(await this.admit(dirname(path)), basename(path));
    const stats = await lstat(target).catch(unlessMissing);
    if (stats?.isDirectory()) throw new Error('it is a folder');
    if (stats) await rm(target, { force: true });
  }

  close(): void {
    // Nothing is kept open.
  }

  private async place(
    path: string,
    bytes: Uint8Array | AsyncIterable<Uint8Array>,
    name: (draft: string, target: string) => Promise<void>,
    signal: AbortSignal,
  ): Promise<void> {
    const target = await this.admit(path);
    await mkdir(dirname(target), { recursive: true });
    const draft = draftBeside(target);
    try {
      await writeFile(draft, bytes, { flag: 'wx', flush: true, signal });
      await name(draft, target);
    } finally {
      await rm(draft, { force: true });
    }
    const folder = await open(dirname(target));
    await folder.sync().finally(() => folder.close());
  }

  private admit(path: string): Promise<string> {
    return this.roots.admit(join(this.top, path));
  }
}
