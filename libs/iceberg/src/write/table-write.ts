import { randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { hasCode, ThetisError, untilAborted } from '@thetis/errors';
import { formatTableName, type TableName } from '@thetis/types';
import type { ContentFile } from '../manifests/manifest';
import { findRef } from '../metadata/lookups';
import { MAIN_BRANCH, type TableMetadata } from '../metadata/table-metadata';
import { changeSince } from './concurrent-changes';
import { NewFiles } from './new-files';
import { creationOf } from './new-metadata';
import { type Change, nextSnapshot } from './next-snapshot';
import type { ReplacedPartitions } from './replaced-partitions';
import { submitCommit } from './submit-commit';
import { CommitConflict, type TableCommit } from './table-commit';
import type { OpenTable, StagedTable, WritableCatalog } from './writable-catalog';
import { wholeProperty } from './write-properties';
import type { WriteBase } from './write-request';

const FIRST_PAUSE_MS = 20;
const LONGEST_PAUSE_MS = 2000;

export interface Replacement {
  readonly partitions: ReplacedPartitions;
  readonly readsTable: boolean;
}

const newSnapshotId = (): bigint => randomBytes(8).readBigUInt64LE() >> 1n || 1n;

function fits(base: WriteBase, metadata: TableMetadata): boolean {
  const ref = findRef(metadata, base.branch);
  return (
    metadata['table-uuid'] === base.uuid &&
    metadata['current-schema-id'] === base.schemaId &&
    metadata['default-spec-id'] === base.specId &&
    (ref ? ref.type === 'branch' : base.branch === MAIN_BRANCH)
  );
}

/** The table as it is now. Throws `table-changed` unless rows that were bound to `base` still fit it. */
export async function reopenTable(
  catalog: WritableCatalog,
  name: TableName,
  base: WriteBase,
  signal: AbortSignal,
): Promise<OpenTable> {
  const table = await catalog.loadTable(name.database, name.name, signal);
  if (table && fits(base, table.metadata)) return table;
  throw new ThetisError('table-changed', `Table '${formatTableName(name)}' was changed while it was being written`);
}

/** One statement's write: its data files, and then their commit. */
export class TableWrite {
  readonly files: NewFiles;
  readonly snapshotId = newSnapshotId();
  /** Once the answer to a commit has been lost, no file is removed: a snapshot may come to name it. */
  private isInDoubt = false;

  constructor(
    private readonly catalog: WritableCatalog,
    private readonly name: TableName,
    readonly table: StagedTable,
  ) {
    this.files = new NewFiles(table);
  }

  /** Follows a failure. */
  async abandon(): Promise<void> {
    if (!this.isInDoubt) await this.files.remove();
  }

  /** Makes a staged table, with its first rows, in one commit. */
  async create(added: readonly ContentFile[], signal: AbortSignal): Promise<void> {
    const { requirements, updates } = creationOf(this.table.metadata);
    const change = { snapshotId: this.snapshotId, branch: MAIN_BRANCH, added };
    try {
      await this.attempt(this.table, change, signal, (own) => ({
        requirements,
        updates: [...updates, ...own.updates],
      }));
    } catch (error) {
      if (!(error instanceof CommitConflict) && !hasCode(error, 'table-exists')) throw error;
      throw new ThetisError('table-exists', `Table '${this.name.name}' already exists`, { cause: error });
    }
  }

  async commit(
    base: WriteBase,
    added: readonly ContentFile[],
    replacement: Replacement | undefined,
    signal: AbortSignal,
  ): Promise<void> {
    const change = { snapshotId: this.snapshotId, branch: base.branch, added, replaced: replacement?.partitions };
    const retries = wholeProperty(this.table.metadata.properties, 'commit.retry.num-retries');
    for (let count = 0; ; count++) {
      const table = await reopenTable(this.catalog, this.name, base, signal);
      const explain = (error: unknown): Promise<never> => this.explainLoss(error, table, base, signal);
      if (replacement)
        this.requireUndisturbed(
          await changeSince(table, base, replacement.partitions, signal).catch(explain),
          replacement,
        );
      try {
        await this.attempt(table, change, signal).catch(explain);
        return;
      } catch (error) {
        if (!(error instanceof CommitConflict)) throw error;
        if (count >= retries)
          throw this.failure(`other writers came first ${count + 1} times; see commit.retry.num-retries`);
      }
      await untilAborted(sleep(Math.random() * Math.min(FIRST_PAUSE_MS * 2 ** count, LONGEST_PAUSE_MS)), signal);
    }
  }

  private async attempt(
    table: StagedTable,
    change: Change,
    signal: AbortSignal,
    amend = (commit: TableCommit) => commit,
  ): Promise<void> {
    const manifests = new NewFiles(table);
    try {
      const commit = amend(await nextSnapshot(table, change, manifests, signal));
      signal.throwIfAborted();
      await submitCommit(this.catalog, this.name, commit, this.snapshotId, () => (this.isInDoubt = true));
    } catch (error) {
      if (!this.isInDoubt) await manifests.remove();
      throw error;
    }
  }

  /** A missing manifest has expired if the table has moved on. If not, running the statement again would not help. */
  private async explainLoss(error: unknown, table: OpenTable, base: WriteBase, signal: AbortSignal): Promise<never> {
    if (!hasCode(error, 'table-changed')) throw error;
    const { metadataLocation } = await reopenTable(this.catalog, this.name, base, signal);
    throw metadataLocation === table.metadataLocation ? this.failure(error.message) : error;
  }

  private requireUndisturbed(change: Awaited<ReturnType<typeof changeSince>>, { readsTable }: Replacement): void {
    if (change !== 'none' && readsTable)
      throw new ThetisError(
        'table-changed',
        `Table '${formatTableName(this.name)}' keeps changing under the INSERT OVERWRITE`,
      );
    if (change === 'rows-added')
      throw this.failure('while the INSERT OVERWRITE ran, another writer committed rows that it would drop');
  }

  private failure(reason: string): ThetisError {
    return new ThetisError('source-failed', `Nothing was written to '${formatTableName(this.name)}': ${reason}`);
  }
}
