import { ThetisError } from '@thetis/errors';
import type { Storage, StoredFile } from '@thetis/storage';
import { type Action, type AddAction, damagedLog, type FileAction, type Metadata, type Protocol } from './actions';
import { resolvePath } from './locations';
import type { LogListing } from './log-listing';
import { readActions } from './read-actions';

export const LARGEST_SNAPSHOT_BYTES = 512 << 20;
const BYTES_A_FILE = 500;
const COMMITS_AT_ONCE = 8;
/** Larger ones are not read ahead, since their actions wait in memory. */
const SMALL_COMMIT_BYTES = 1 << 20;

export interface LiveFile extends AddAction {
  readonly location: string;
  /** Before deletes. */
  readonly rowCount?: number;
}

/** A table at one version. */
export interface Snapshot {
  readonly location: string;
  readonly version: number;
  readonly stamp?: string;
  readonly protocol: Protocol;
  readonly metadata: Metadata;
  readonly files: ReadonlyMap<string, LiveFile>;
  /** About how much memory it takes. */
  readonly bytes: number;
}

const weightOf = (file: LiveFile | undefined): number =>
  file ? BYTES_A_FILE + 3 * file.location.length + (file.stats?.length ?? 0) : 0;

function rowCountOf(stats: string | null | undefined): number | undefined {
  try {
    const { numRecords } = JSON.parse(stats ?? '{}') as { numRecords?: unknown };
    return typeof numRecords === 'number' && Number.isSafeInteger(numRecords) && numRecords >= 0
      ? numRecords
      : undefined;
  } catch {
    // Statistics are optional, so bad ones count as none.
    return undefined;
  }
}

class Replay {
  protocol?: Protocol;
  metadata?: Metadata;
  readonly files: Map<string, LiveFile>;
  bytes: number;

  constructor(
    private readonly location: string,
    base: Snapshot | undefined,
  ) {
    this.protocol = base?.protocol;
    this.metadata = base?.metadata;
    this.files = new Map(base?.files);
    this.bytes = base?.bytes ?? BYTES_A_FILE;
  }

  apply({ add, remove, metaData, protocol }: Action): void {
    this.protocol = protocol ?? this.protocol;
    this.metadata = metaData ?? this.metadata;
    if (remove) this.put(remove, undefined);
    if (add) this.put(add, { ...add, location: resolvePath(this.location, add.path), rowCount: rowCountOf(add.stats) });
  }

  /** A file with another deletion vector is another file: one commit removes the old pair and adds the new. */
  private put({ path, deletionVector: vector }: FileAction, file: LiveFile | undefined): void {
    const location = file?.location ?? resolvePath(this.location, path);
    const key = vector ? `${location}\0${vector.storageType}${vector.pathOrInlineDv}@${vector.offset ?? ''}` : location;
    this.bytes += weightOf(file) - weightOf(this.files.get(key));
    if (file) this.files.set(key, file);
    else this.files.delete(key);
    if (this.bytes <= LARGEST_SNAPSHOT_BYTES) return;
    const message = `The list of files of the Delta Lake table '${this.location}' takes over ${LARGEST_SNAPSHOT_BYTES >> 20} MB`;
    throw new ThetisError('limit-exceeded', message);
  }
}

export interface LogSource {
  readonly storage: Storage;
  /** The table's folder. */
  readonly location: string;
  readonly listing: LogListing;
  readonly signal: AbortSignal;
}

async function applyCheckpoint(replay: Replay, parts: readonly StoredFile[], source: LogSource): Promise<void> {
  const { storage, location, signal } = source;
  const sidecars = new Set<string>();
  const applyFile = async (file: StoredFile, mayHaveSidecars: boolean): Promise<void> => {
    for await (const actions of readActions(storage, file, signal)) {
      for (const { sidecar, ...action } of actions) {
        if (sidecar && !mayHaveSidecars) throw damagedLog(file.location, 'a sidecar names another');
        if (sidecar) sidecars.add(resolvePath(`${location}/_delta_log/_sidecars`, sidecar.path));
        replay.apply({ ...action, remove: undefined });
      }
    }
  };
  for (const part of parts) await applyFile(part, true);
  for (const sidecar of sidecars) {
    const file = await storage.stat(sidecar, signal);
    if (!file) throw damagedLog(location, `the sidecar '${sidecar}' is missing`);
    await applyFile(file, false);
  }
}

async function applyCommits(replay: Replay, commits: readonly StoredFile[], source: LogSource): Promise<void> {
  const stream = (file: StoredFile): AsyncIterable<Action[]> => readActions(source.storage, file, source.signal);
  const readAhead = async (file: StoredFile): Promise<AsyncIterable<Action[]> | Action[][]> => {
    if (file.size > SMALL_COMMIT_BYTES) return stream(file);
    const batches = [];
    for await (const actions of stream(file)) batches.push(actions);
    return batches;
  };
  for (let at = 0; at < commits.length; at += COMMITS_AT_ONCE) {
    for (const commit of await Promise.all(commits.slice(at, at + COMMITS_AT_ONCE).map(readAhead))) {
      for await (const actions of commit) for (const action of actions) replay.apply(action);
    }
  }
}

/** Goes on from `known`, an earlier snapshot, if that is of the same log and no checkpoint is nearer. */
export async function replayLog(source: LogSource, version: number, known?: Snapshot): Promise<Snapshot> {
  const { location, listing } = source;
  const isOfThisLog = known?.stamp !== undefined && known.stamp === listing.stampOf(known.version);
  if (isOfThisLog && known.version === version) return known;
  const checkpoint = listing.checkpointFor(version);
  const base =
    isOfThisLog && known.version < version && known.version >= (checkpoint?.version ?? 0) ? known : undefined;
  const commits = listing.commitsBetween((base ?? checkpoint)?.version ?? -1, version);
  const replay = new Replay(location, base);
  if (checkpoint && !base) await applyCheckpoint(replay, checkpoint.parts, source);
  await applyCommits(replay, commits, source);
  const { protocol, metadata, files, bytes } = replay;
  if (!protocol || !metadata) throw damagedLog(location, `it has no ${protocol ? 'metaData' : 'protocol'} action`);
  return { location, version, stamp: listing.stampOf(version), protocol, metadata, files, bytes };
}
