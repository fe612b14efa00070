import { ThetisError } from '@thetis/errors';
import { readWhole } from '@thetis/lake';
import type { Storage, StoredFile } from '@thetis/storage';
import { damagedLog } from './actions';

const COMMIT = /\/(\d{20})\.json$/;
const CHECKPOINT = /\/(\d{20})\.checkpoint\.(?:parquet|\d{10}\.(\d{10})\.parquet|([\da-f-]{36}\.(?:json|parquet)))$/i;

interface Checkpoint {
  readonly version: number;
  readonly parts: StoredFile[];
}

/** What the folder `_delta_log` holds. Compactions and checksums only save a reader time. */
export class LogListing {
  private readonly commits = new Map<number, StoredFile>();
  /** The whole ones, the newest first. */
  private readonly checkpoints: Checkpoint[];
  /** Negative if there is no log. */
  readonly newest: number;

  constructor(
    private readonly location: string,
    files: readonly StoredFile[],
  ) {
    const found = new Map<string, Checkpoint & { readonly count: number }>();
    for (const file of files) {
      const [, commit] = COMMIT.exec(file.location) ?? [];
      if (commit) this.commits.set(Number(commit), file);
      const [, version, count, unique] = CHECKPOINT.exec(file.location) ?? [];
      if (!version || file.size === 0) continue;
      const name = [version, count, unique].join();
      const checkpoint = found.get(name) ?? { version: Number(version), count: Number(count ?? 1), parts: [] };
      checkpoint.parts.push(file);
      found.set(name, checkpoint);
    }
    this.checkpoints = [...found.values()]
      .filter(({ parts, count }) => parts.length === count)
      .sort((a, b) => b.version - a.version);
    this.newest = [...this.commits.keys()].reduce((a, b) => Math.max(a, b), this.checkpoints[0]?.version ?? -1);
  }

  /** Differs for a table that was made anew in the same place. */
  stampOf(version: number): string | undefined {
    const commit = this.commits.get(version);
    return commit && `${commit.size} ${commit.version}`;
  }

  checkpointFor(version: number): Checkpoint | undefined {
    return this.checkpoints.find((checkpoint) => checkpoint.version <= version);
  }

  /** Whether a version can still be built. A gap in the log after its start is damage, and is found later. */
  reaches(version: number): boolean {
    return version <= this.newest && (this.commits.has(0) || this.checkpointFor(version) !== undefined);
  }

  /** Those after one version, up to another. */
  commitsBetween(after: number, last: number): StoredFile[] {
    const files = [];
    for (let version = after + 1; version <= last; version++) {
      const commit = this.commits.get(version);
      if (!commit) throw damagedLog(this.location, `version ${version} is missing`);
      files.push(commit);
    }
    return files;
  }

  requireTable(): void {
    if (this.newest >= 0) return;
    throw new ThetisError('invalid-data', `There is no Delta Lake log in '${this.location}'`);
  }
}

/** Lists from the checkpoint that `_last_checkpoint` names, if that is there and serves the version that is wanted. */
export async function listLog(
  storage: Storage,
  table: string,
  signal: AbortSignal,
  wanted = Infinity,
): Promise<LogListing> {
  const folder = `${table}/_delta_log`;
  const list = async (after?: string): Promise<LogListing> =>
    new LogListing(folder, (await storage.listFolder(folder, signal, after)).files);
  // It is only a hint, and a writer may be replacing it.
  const hint = await readWhole(storage, `${folder}/_last_checkpoint`, signal).catch(() => undefined);
  const [, version] = /"version"\s*:\s*(\d{1,15})/.exec(hint?.toString('latin1', 0, 1024) ?? '') ?? [];
  const recent = version !== undefined && Number(version) <= wanted ? await list(version.padStart(20, '0')) : undefined;
  return recent?.checkpointFor(wanted) ? recent : list();
}
