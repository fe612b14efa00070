import type { Glob } from './globs/glob';
import type { ByteRange } from './storage';

/** A path has no slash at its start. */
export type Entry =
  | { readonly kind: 'file'; readonly path: string; readonly size: number; readonly version: string }
  | { readonly kind: 'folder'; readonly path: string };

export type FileEntry = Extract<Entry, { kind: 'file' }>;

/** One bucket or file system. `openStorage` adds what they all share: limits, resuming, and the wording of errors. */
export interface Volume {
  find(glob: Glob, signal: AbortSignal): AsyncIterable<FileEntry>;
  /** The folder is empty, or ends with a slash. One that does not exist has no children. Names up to `after` may be left out. */
  children(
    folder: string,
    isWanted: (name: string) => boolean,
    signal: AbortSignal,
    after?: string,
  ): AsyncIterable<Entry>;
  stat(path: string, signal: AbortSignal): Promise<Entry | undefined>;
  /** The range is not empty. Throws `FileChanged` for another version. */
  read(path: string, version: string, range: ByteRange, signal: AbortSignal): AsyncIterable<Uint8Array>;
  /** A cancellation comes as a failure of `bytes`, so that there is time to clean up. `signal` ends that time. */
  write(path: string, bytes: AsyncIterable<Uint8Array>, signal: AbortSignal): Promise<void>;
  create(path: string, bytes: Uint8Array, signal: AbortSignal): Promise<boolean>;
  delete(path: string, signal: AbortSignal): Promise<void>;
  makeFolder(folder: string, signal: AbortSignal): Promise<void>;
  deleteFolder(folder: string, signal: AbortSignal): Promise<void>;
  close(): void;
}

/** A failure that may pass: a broken connection, or a busy server. */
export class Interrupted extends Error {}

export class FileChanged extends Error {
  constructor() {
    super('it was changed or removed while it was being read');
  }
}

/** Where a file is written before it gets its name. No wildcard matches it. */
export function draftBeside(path: string): string {
  return `${path.slice(0, path.lastIndexOf('/') + 1)}.thetis-${crypto.randomUUID()}.draft`;
}
