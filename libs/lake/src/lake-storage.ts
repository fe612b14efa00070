import { ThetisError } from '@thetis/errors';
import {
  type ByteRange,
  checkStorageProperties,
  openStorage,
  splitStorageProperties,
  type Storage,
  type StorageIdentity,
  type StorageKind,
  storageKindOf,
  type StorageSettings,
  type StoredFile,
} from '@thetis/storage';
import type { Properties } from '@thetis/types';
import { s3PropertiesOf } from './implied-s3';

/** The largest file of metadata that is read whole. */
export const LARGEST_METADATA_BYTES = 256 << 20;

/** Of a catalog's properties, those that are for no storage. Throws for one that is for a storage, and is faulty. */
export function withoutStorageProperties(properties: Properties): Properties {
  return (['s3', 'hdfs', 'local'] as const).reduce((left, kind) => {
    const { storage, rest } = splitStorageProperties(kind, left);
    checkStorageProperties(kind, storage);
    return rest;
  }, properties);
}

/** Hadoop writes a location with no authority as `file:/a/b`. */
const usual = (location: string): string => location.replace(/^(file|hdfs):\/(?!\/)/i, '$1:///');

/** The files of a catalog's tables, in whichever storage each location names. It does no I/O until it is asked. */
export class LakeStorage implements Storage {
  private readonly open = new Map<StorageKind, Storage>();

  constructor(
    private readonly properties: Properties,
    private readonly settings: StorageSettings,
  ) {}

  identify(location: string): StorageIdentity {
    const at = usual(location);
    return this.storageOf(at).identify(at);
  }

  list(pattern: string, signal: AbortSignal): Promise<StoredFile[]> {
    return this.within(pattern, (storage, at) => storage.list(at, signal));
  }

  listFolder(location: string, signal: AbortSignal, after?: string): ReturnType<Storage['listFolder']> {
    return this.within(location, (storage, at) => storage.listFolder(at, signal, after));
  }

  stat(location: string, signal: AbortSignal): Promise<StoredFile | undefined> {
    return this.within(location, (storage, at) => storage.stat(at, signal));
  }

  read(file: StoredFile, signal: AbortSignal, range?: ByteRange): AsyncIterable<Uint8Array> {
    const location = usual(file.location);
    return this.storageOf(location).read({ ...file, location }, signal, range);
  }

  write(location: string, bytes: AsyncIterable<Uint8Array>, signal: AbortSignal): Promise<number> {
    return this.within(location, (storage, at) => storage.write(at, bytes, signal));
  }

  create(location: string, bytes: Uint8Array, signal: AbortSignal): Promise<boolean> {
    return this.within(location, (storage, at) => storage.create(at, bytes, signal));
  }

  delete(location: string, signal: AbortSignal): Promise<void> {
    return this.within(location, (storage, at) => storage.delete(at, signal));
  }

  makeFolder(location: string, signal: AbortSignal): Promise<void> {
    return this.within(location, (storage, at) => storage.makeFolder(at, signal));
  }

  deleteFolder(location: string, signal: AbortSignal): Promise<void> {
    return this.within(location, (storage, at) => storage.deleteFolder(at, signal));
  }

  close(): void {
    for (const storage of this.open.values()) storage.close();
    this.open.clear();
  }

  private async within<T>(location: string, work: (storage: Storage, at: string) => Promise<T>): Promise<T> {
    return work(this.storageOf(usual(location)), usual(location));
  }

  private storageOf(location: string): Storage {
    const kind = storageKindOf(location, this.properties);
    const known = this.open.get(kind);
    if (known) return known;
    const properties =
      kind === 's3' ? s3PropertiesOf(this.properties) : splitStorageProperties(kind, this.properties).storage;
    const storage = openStorage({ kind, properties }, this.settings);
    this.open.set(kind, storage);
    return storage;
  }
}

/** A file of metadata, whole. Nothing, if there is no such file. */
export async function readWhole(storage: Storage, location: string, signal: AbortSignal): Promise<Buffer | undefined> {
  const file = await storage.stat(location, signal);
  if (!file) return undefined;
  if (file.size > LARGEST_METADATA_BYTES) {
    throw new ThetisError('limit-exceeded', `'${location}' is larger than ${LARGEST_METADATA_BYTES} bytes`);
  }
  const chunks = [];
  for await (const chunk of storage.read(file, signal)) chunks.push(chunk);
  return Buffer.concat(chunks);
}
