import { ANY_VERSION } from '@thetis/storage';
import { CacheFolder, digestOf } from './cache-folder';
import { Holdings } from './holdings';
import { KeptFiles, MOST_FILES } from './kept-files';
import type { CacheLease, LeaseOptions, LeaseSource } from './lease';
import { LeasedObject } from './leased-object';
import { RemoteObject } from './remote-object';
import { type Counters, Shared } from './shared';
import type { Overflow } from './temporary-files';

export interface FileCacheOptions {
  /** This cache's alone. */
  readonly folder: string;
  readonly sizeBytes: number;
  readonly overflow: Overflow;
}

/** The counters run from the start of the process. */
export interface CacheStatistics extends Readonly<Counters> {
  readonly folder: string;
  readonly limitBytes: number;
  readonly usedBytes: number;
  readonly files: number;
  readonly mostFiles: number;
  readonly evictions: number;
  readonly hitRatio: number;
  readonly hitRatioOfHour: number;
  readonly hitRatioOfFiveMinutes: number;
}

/** A worker's local copies of parts of remote files, and of what is decoded from them. It does no I/O until it is used. */
export class FileCache implements LeaseSource {
  private readonly shared: Shared;

  constructor(private readonly options: FileCacheOptions) {
    this.shared = new Shared(new KeptFiles(new CacheFolder(options.folder), options.sizeBytes));
  }

  lease({ signal, enabled = true }: LeaseOptions): CacheLease {
    const { shared } = this;
    const holdings = new Holdings(shared, this.options.overflow, signal);
    const opened = new Map<string, LeasedObject>();
    return {
      open(storage, object) {
        const { location, size, version } = object;
        const identity = storage.identify(location);
        const key = digestOf(JSON.stringify([identity.endpoint, location, size, version]));
        const known = opened.get(key + identity.credentials);
        if (known) return known;
        // A server that tells no version could change the object unnoticed.
        const isKept = enabled && !('stored' in version && version.stored === ANY_VERSION);
        const remote = new RemoteObject(shared, storage, identity, object, key, holdings.signal);
        const leased = new LeasedObject(shared, holdings, remote, object, isKept ? key : undefined);
        opened.set(key + identity.credentials, leased);
        return leased;
      },
      get room() {
        return enabled ? shared.kept.room : 0;
      },
      release: () => holdings.release(),
    };
  }

  async statistics(): Promise<CacheStatistics> {
    const { kept, counters, ratios } = this.shared;
    await kept.ready();
    const { limitBytes, usedBytes, count, evictions } = kept;
    return {
      ...counters,
      folder: kept.folder.path,
      limitBytes,
      usedBytes,
      files: count,
      mostFiles: MOST_FILES,
      evictions,
      hitRatio: counters.hits / (counters.reads || 1),
      hitRatioOfHour: ratios.ofLast(60),
      hitRatioOfFiveMinutes: ratios.ofLast(5),
    };
  }

  /** A file that is in use leaves the disk when its query ends. */
  async clear(): Promise<void> {
    const { kept, memos, grants } = this.shared;
    await kept.ready();
    memos.clear();
    grants.clear();
    await kept.clear();
  }

  close(): Promise<void> {
    return this.shared.kept.close();
  }
}
