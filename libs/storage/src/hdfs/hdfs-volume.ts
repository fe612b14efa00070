import { Readable } from 'node:stream';
import { z } from 'zod';
import type { Glob } from '../globs/glob';
import { walk } from '../globs/walk';
import { interruptible } from '../resumed-read';
import { ANY_VERSION, type ByteRange } from '../storage';
import { draftBeside, type Entry, FileChanged, type FileEntry, type Volume } from '../volume';
import type { HdfsAccess } from './hdfs-properties';
import { RemoteException, WebHdfs } from './webhdfs';

const CLEAN_UP_MS = 2000;
const NOT_RENAMED = 'the server would not give the file its name';

const STATUS = z.object({
  type: z.string(),
  pathSuffix: z.string(),
  length: z.number(),
  modificationTime: z.number(),
  fileId: z.number().optional(),
});
const ONE_STATUS = z.object({ FileStatus: STATUS });
const LISTING = z.object({
  DirectoryListing: z.object({
    partialListing: z.object({ FileStatuses: z.object({ FileStatus: z.array(STATUS) }) }),
    remainingEntries: z.number(),
  }),
});
const OUTCOME = z.object({ boolean: z.boolean() });

function entryOf(path: string, { type, length, modificationTime, fileId = 0 }: z.infer<typeof STATUS>): Entry {
  if (type === 'DIRECTORY') return { kind: 'folder', path };
  return { kind: 'file', path, size: length, version: `${fileId}:${modificationTime}:${length}` };
}

function unlessMissing(error: unknown): undefined {
  if (error instanceof RemoteException && error.exception === 'FileNotFoundException') return undefined;
  throw error;
}

export class HdfsVolume implements Volume {
  private readonly server: WebHdfs;

  constructor(private readonly access: HdfsAccess) {
    this.server = new WebHdfs(access);
  }

  find(glob: Glob, signal: AbortSignal): AsyncIterable<FileEntry> {
    return walk(this, glob, signal);
  }

  async stat(path: string, signal: AbortSignal): Promise<Entry | undefined> {
    const reply = await this.server
      .ask({ method: 'GET', path, parameters: { op: 'GETFILESTATUS' } }, ONE_STATUS, signal)
      .catch(unlessMissing);
    return reply && entryOf(path, reply.FileStatus);
  }

  async *children(
    folder: string,
    isWanted: (name: string) => boolean,
    signal: AbortSignal,
    after?: string,
  ): AsyncGenerator<Entry> {
    const page = (more: Record<string, string>): Promise<z.infer<typeof LISTING>> =>
      this.server.ask(
        { method: 'GET', path: folder, parameters: { op: 'LISTSTATUS_BATCH', ...more } },
        LISTING,
        signal,
      );
    for (let reply = await page(after ? { startAfter: after } : {}).catch(unlessMissing); reply;) {
      const { partialListing, remainingEntries } = reply.DirectoryListing;
      const statuses = partialListing.FileStatuses.FileStatus;
      // A file lists itself, with no name.
      for (const status of statuses) {
        if (status.pathSuffix !== '' && isWanted(status.pathSuffix)) yield entryOf(folder + status.pathSuffix, status);
      }
      const last = statuses.at(-1);
      reply = remainingEntries > 0 && last ? await page({ startAfter: last.pathSuffix }) : undefined;
    }
  }

  /** WebHDFS has no conditional read, so the version is checked before and after. */
  async *read(
    path: string,
    version: string,
    { start, end }: ByteRange,
    signal: AbortSignal,
  ): AsyncGenerator<Uint8Array> {
    const checkVersion = async (): Promise<void> => {
      if (version === ANY_VERSION) return;
      const entry = await this.stat(path, signal);
      if (entry?.kind !== 'file' || entry.version !== version) throw new FileChanged();
    };
    await checkVersion();
    const parameters = { op: 'OPEN', offset: String(start), length: String(end - start) };
    yield* interruptible(await this.server.transfer({ method: 'GET', path, parameters }, signal));
    await checkVersion();
  }

  async write(path: string, bytes: AsyncIterable<Uint8Array>, signal: AbortSignal): Promise<void> {
    if (!(await this.place(path, bytes, { renameoptions: 'OVERWRITE' }, signal))) throw new Error(NOT_RENAMED);
  }

  /** A plain rename never replaces a file. */
  async create(path: string, bytes: Uint8Array, signal: AbortSignal): Promise<boolean> {
    if (await this.place(path, Readable.from([bytes]), {}, signal)) return true;
    if (await this.stat(path, signal)) return false;
    throw new Error(NOT_RENAMED);
  }

  delete(path: string, signal: AbortSignal): Promise<void> {
    return this.remove(path, false, signal);
  }

  async makeFolder(path: string, signal: AbortSignal): Promise<void> {
    await this.server.ask({ method: 'PUT', path, parameters: { op: 'MKDIRS' } }, OUTCOME, signal);
  }

  deleteFolder(folder: string, signal: AbortSignal): Promise<void> {
    return this.remove(folder, true, signal);
  }

  close(): void {
    this.server.close();
  }

  private async place(
    path: string,
    bytes: AsyncIterable<Uint8Array>,
    renaming: Record<string, string>,
    signal: AbortSignal,
  ): Promise<boolean> {
    const draft = draftBeside(path);
    const { replication } = this.access;
    const create = { op: 'CREATE', overwrite: 'true', ...(replication === undefined ? {} : { replication }) };
    const rename = { op: 'RENAME', destination: `/${path}`, ...renaming };
    const discard = (): Promise<void> => this.delete(draft, AbortSignal.timeout(CLEAN_UP_MS)).catch(() => undefined);
    const failures: unknown[] = [];
    // The upload ends in good order even so: a data node that is cut off may make the draft after it was deleted.
    async function* untilFailure(): AsyncGenerator<Uint8Array> {
      try {
        yield* bytes;
      } catch (error) {
        failures.push(error);
      }
    }
    try {
      // First with no bytes, since a data node that refuses hangs up on a sender before its reason is read.
      for (const body of [Readable.from([]), untilFailure()]) {
        (await this.server.transfer({ method: 'PUT', path: draft, parameters: create }, signal, body)).resume();
      }
      if (failures.length > 0) throw failures[0];
      // HttpFS knows no options, and answers as to a plain rename.
      const reply = await this.server.ask(
        { method: 'PUT', path: draft, parameters: rename },
        OUTCOME.nullable(),
        signal,
      );
      if (reply?.boolean !== false) return true;
    } catch (error) {
      await discard();
      throw error;
    }
    await discard();
    return false;
  }

  private async remove(path: string, recursive: boolean, signal: AbortSignal): Promise<void> {
    const parameters = { op: 'DELETE', recursive: String(recursive) };
    await this.server.ask({ method: 'DELETE', path, parameters }, OUTCOME, signal);
  }
}
