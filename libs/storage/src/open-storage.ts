import { messageOf, ThetisError } from '@thetis/errors';
import { parseGlob } from './globs/glob';
import { HdfsVolume } from './hdfs/hdfs-volume';
import { identityOf } from './identity';
import { LocalVolume } from './local/local-volume';
import { invalidLocation } from './location';
import { resumedRead } from './resumed-read';
import { withoutSecrets } from './secrets';
import type {
  ByteRange,
  FolderListing,
  Storage,
  StorageIdentity,
  StorageSettings,
  StorageSpec,
  StoredFile,
} from './storage';
import { type Place, placeOf } from './storage-spec';
import type { FileEntry, Volume } from './volume';

const MOST_FILES = 100_000;
const CLEAN_UP_MS = 2000;

/** Does no I/O. Close it when the work is done. */
export function openStorage(spec: StorageSpec, settings: StorageSettings): Storage {
  return new VolumeStorage(spec, settings);
}

async function openVolume(place: Place, settings: StorageSettings): Promise<Volume> {
  if (place.kind === 'local') return LocalVolume.open(settings, place.base === '');
  if (place.kind === 'hdfs') return new HdfsVolume(place.access);
  const { S3Volume } = await import('./s3/s3-volume');
  return new S3Volume(place.access);
}

function storedFile({ base }: Place, { path, size, version }: FileEntry): StoredFile {
  return { location: base + path, size, version };
}

const byLocation = (a: StoredFile, b: StoredFile): number => (a.location < b.location ? -1 : 1);

const namesFolder = (path: string): boolean => path === '' || path.endsWith('/');

const asFolder = (path: string): string => (namesFolder(path) ? path : `${path}/`);

class VolumeStorage implements Storage {
  private readonly volumes = new Map<string, Promise<Volume>>();
  private lastIdentified?: { readonly folder: string; readonly identity: StorageIdentity };

  constructor(
    private readonly spec: StorageSpec,
    private readonly settings: StorageSettings,
  ) {}

  /** A scan asks for each of its files, and the answer is the same for all of a folder. */
  identify(location: string): StorageIdentity {
    const folder = location.slice(0, location.lastIndexOf('/') + 1);
    if (this.lastIdentified?.folder !== folder) {
      this.lastIdentified = { folder, identity: identityOf(placeOf(this.spec, location), this.settings) };
    }
    return this.lastIdentified.identity;
  }

  list(pattern: string, signal: AbortSignal): Promise<StoredFile[]> {
    return this.attempt('list', pattern, signal, async (volume, place) => {
      const glob = parseGlob(place.path);
      const { literalPath } = glob;
      const folderGiven = (): Error => invalidLocation(pattern, 'is a folder; end it with /* for the files in it');
      if (namesFolder(place.path)) throw folderGiven();
      if (literalPath !== undefined) {
        const entry = await volume.stat(literalPath, signal);
        if (entry?.kind === 'folder') throw folderGiven();
        return entry ? [storedFile(place, entry)] : [];
      }
      const files = [];
      for await (const entry of volume.find(glob, signal)) {
        if (files.push(storedFile(place, entry)) > MOST_FILES) {
          throw new ThetisError('limit-exceeded', `'${pattern}' matches more than ${MOST_FILES} files`);
        }
      }
      return files.sort(byLocation);
    });
  }

  listFolder(location: string, signal: AbortSignal, after = ''): Promise<FolderListing> {
    return this.attempt('list', location, signal, async (volume, place) => {
      const folder = asFolder(place.path);
      const files: StoredFile[] = [];
      const folders: string[] = [];
      for await (const entry of volume.children(folder, (name) => name > after, signal, after || undefined)) {
        if (entry.kind === 'file') files.push(storedFile(place, entry));
        else folders.push(entry.path.slice(folder.length));
        if (files.length + folders.length > MOST_FILES) {
          throw new ThetisError('limit-exceeded', `'${location}' holds more than ${MOST_FILES} files`);
        }
      }
      return { files: files.sort(byLocation), folders: folders.sort() };
    });
  }

  stat(location: string, signal: AbortSignal): Promise<StoredFile | undefined> {
    return this.attempt('find', location, signal, async (volume, place) => {
      const entry = namesFolder(place.path) ? undefined : await volume.stat(place.path, signal);
      return entry?.kind === 'file' ? storedFile(place, entry) : undefined;
    });
  }

  async *read(
    { location, size, version }: StoredFile,
    signal: AbortSignal,
    range?: ByteRange,
  ): AsyncGenerator<Uint8Array> {
    const place = placeOf(this.spec, location);
    const wanted = { start: range?.start ?? 0, end: Math.min(range?.end ?? size, size) };
    try {
      const volume = await this.volumeOf(place);
      yield* resumedRead((rest) => volume.read(place.path, version, rest, signal), wanted, signal);
    } catch (error) {
      throw this.failure('read', location, error, signal);
    }
  }

  async write(location: string, bytes: AsyncIterable<Uint8Array>, signal: AbortSignal): Promise<number> {
    let size = 0;
    const sourceErrors: unknown[] = [];
    async function* counted(): AsyncGenerator<Uint8Array> {
      try {
        for await (const chunk of bytes) {
          signal.throwIfAborted();
          size += chunk.length;
          if (chunk.length > 0) yield chunk;
        }
        signal.throwIfAborted();
      } catch (error) {
        sourceErrors.push(error);
        throw error;
      }
    }
    const source = counted();
    const giveUp = new AbortController();
    const giveUpSoon = (): void => void setTimeout(() => giveUp.abort(), CLEAN_UP_MS).unref();
    signal.addEventListener('abort', giveUpSoon);
    try {
      await this.attempt('write', location, signal, (volume, { path }) => {
        if (namesFolder(path)) throw invalidLocation(location, 'names no file');
        return volume.write(path, source, giveUp.signal);
      });
      return size;
    } catch (error) {
      // Not awaited: it queues behind a read that may be waiting for the source.
      source.return(undefined).catch(() => undefined);
      throw sourceErrors.length > 0 ? sourceErrors[0] : error;
    } finally {
      signal.removeEventListener('abort', giveUpSoon);
    }
  }

  create(location: string, bytes: Uint8Array, signal: AbortSignal): Promise<boolean> {
    return this.attempt('write', location, signal, (volume, { path }) => {
      if (namesFolder(path)) throw invalidLocation(location, 'names no file');
      return volume.create(path, bytes, signal);
    });
  }

  makeFolder(location: string, signal: AbortSignal): Promise<void> {
    return this.attempt('make', location, signal, (volume, { path }) => volume.makeFolder(asFolder(path), signal));
  }

  deleteFolder(location: string, signal: AbortSignal): Promise<void> {
    return this.attempt('delete', location, signal, (volume, { path }) => {
      if (path === '') throw invalidLocation(location, 'is the top folder');
      return volume.deleteFolder(asFolder(path), signal);
    });
  }

  delete(location: string, signal: AbortSignal): Promise<void> {
    return this.attempt('delete', location, signal, (volume, { path }) => {
      if (namesFolder(path)) throw invalidLocation(location, 'names no file');
      return volume.delete(path, signal);
    });
  }

  close(): void {
    for (const opening of this.volumes.values()) opening.then((volume) => volume.close()).catch(() => undefined);
    this.volumes.clear();
  }

  private volumeOf(place: Place): Promise<Volume> {
    const volume = this.volumes.get(place.base) ?? openVolume(place, this.settings);
    this.volumes.set(place.base, volume);
    return volume;
  }

  private async attempt<T>(
    verb: string,
    location: string,
    signal: AbortSignal,
    work: (volume: Volume, place: Place) => Promise<T>,
  ): Promise<T> {
    const place = placeOf(this.spec, location);
    try {
      signal.throwIfAborted();
      return await work(await this.volumeOf(place), place);
    } catch (error) {
      throw this.failure(verb, location, error, signal);
    }
  }

  /** The cause is left behind: an SDK's error holds the request, and so the keys. */
  private failure(verb: string, location: string, error: unknown, signal: AbortSignal): unknown {
    if (signal.aborted) return signal.reason;
    if (error instanceof ThetisError) return error;
    const cause = withoutSecrets(messageOf(error), this.spec.properties).slice(0, 1000);
    return new ThetisError('source-failed', `Could not ${verb} '${location}': ${cause}`);
  }
}
