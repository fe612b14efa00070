import type { Properties } from '@thetis/types';

export type StorageKind = 's3' | 'hdfs' | 'local';

/** How to reach some files. It is plain JSON, and its properties hold secrets: seal them before they are stored. */
export interface StorageSpec {
  readonly kind: StorageKind;
  readonly properties: Properties;
}

export interface StoredFile {
  /** Whole, spelled as the pattern that found it was. It holds no secret. */
  readonly location: string;
  readonly size: number;
  /** Changes whenever the content may have. */
  readonly version: string;
}

/** As a file's version: read whichever is there. */
export const ANY_VERSION = '';

/** Neither part holds a secret. */
export interface StorageIdentity {
  /** Where it is the same, one location is one file. */
  readonly endpoint: string;
  /** Where it is the same too, so are the rights. */
  readonly credentials: string;
}

export interface FolderListing {
  readonly files: readonly StoredFile[];
  /** Their names alone. */
  readonly folders: readonly string[];
}

export interface ByteRange {
  readonly start: number;
  /** The first byte that is not wanted. */
  readonly end: number;
}

/** The process's settings that bear on local files. */
export interface StorageSettings {
  /** Folders, with the system's path delimiter between them. */
  readonly fileRoots?: string;
}

/** Each error is a `ThetisError` that names the location, or else the signal's reason, or what `bytes` threw. */
export interface Storage {
  /** Does no I/O. */
  identify(location: string): StorageIdentity;
  /** The files that a glob matches, in the order of their locations. There may be none. */
  list(pattern: string, signal: AbortSignal): Promise<StoredFile[]>;
  /**
   * What lies directly in a folder, hidden names too. The location is no pattern. A missing folder is empty.
   * With `after`, which is ASCII, only the names that sort after it.
   */
  listFolder(location: string, signal: AbortSignal, after?: string): Promise<FolderListing>;
  stat(location: string, signal: AbortSignal): Promise<StoredFile | undefined>;
  /** Goes on after a broken connection. Fails if the file is no longer that version. */
  read(file: StoredFile, signal: AbortSignal, range?: ByteRange): AsyncIterable<Uint8Array>;
  /** The file appears whole, in place of any older one, or not at all. Folders are made. Resolves to its size. */
  write(location: string, bytes: AsyncIterable<Uint8Array>, signal: AbortSignal): Promise<number>;
  /** Of several that make one file at once, only one does; the others get false. After a failure it may exist. */
  create(location: string, bytes: Uint8Array, signal: AbortSignal): Promise<boolean>;
  makeFolder(location: string, signal: AbortSignal): Promise<void>;
  /** With all that is in it. */
  deleteFolder(location: string, signal: AbortSignal): Promise<void>;
  /** A file that is not there is no error. */
  delete(location: string, signal: AbortSignal): Promise<void>;
  /** Ends the connections that are kept for reuse. */
  close(): void;
}
