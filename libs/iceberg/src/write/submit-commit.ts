import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf, OutcomeUnknown } from '@thetis/errors';
import type { TableName } from '@thetis/types';
import { findSnapshot } from '../metadata/lookups';
import type { TableMetadata } from '../metadata/table-metadata';
import { holds } from './apply-commit';
import { CommitConflict, isCreation, type TableCommit } from './table-commit';
import type { WritableCatalog } from './writable-catalog';

const CALL_LIMIT_MS = 120_000;
const PAUSES_MS = [0, 100, 200, 500, 1200];

/** A commit to another branch breaks no requirement, but takes the sequence number. */
function isOvertaken(commit: TableCommit, metadata: TableMetadata | undefined): boolean {
  if (!metadata) return !isCreation(commit);
  const numbers = commit.updates.flatMap((update) =>
    update.action === 'add-snapshot' ? (update.snapshot['sequence-number'] ?? []) : [],
  );
  return (
    commit.requirements.some((requirement) => !holds(requirement, metadata)) ||
    numbers.some((number) => number <= metadata['last-sequence-number'])
  );
}

/**
 * Sends a commit, and finds out what became of it. It takes no signal: once sent, a commit cannot be called back.
 *
 * Where the answer is lost, the table tells: it has the snapshot, or has moved on without it. If it has done neither,
 * the commit may still be on its way, so the very same one is sent again. At most one of the two can apply.
 */
export async function submitCommit(
  catalog: WritableCatalog,
  { database, name }: TableName,
  commit: TableCommit,
  snapshotId: bigint,
  onDoubt: () => void,
): Promise<void> {
  let doubt: OutcomeUnknown | undefined;
  let failure: unknown;
  let sends = true;
  for (const pause of PAUSES_MS) {
    if (pause > 0) await sleep(pause);
    try {
      if (sends) {
        await catalog.commitTable(database, name, commit, AbortSignal.timeout(CALL_LIMIT_MS));
        return;
      }
    } catch (error) {
      failure = error;
      if (error instanceof OutcomeUnknown || (error instanceof Error && error.name === 'TimeoutError')) {
        doubt = new OutcomeUnknown(messageOf(error), { cause: error });
        onDoubt();
      }
    }
    const [look] = await Promise.allSettled([catalog.loadTable(database, name, AbortSignal.timeout(CALL_LIMIT_MS))]);
    sends = look.status === 'fulfilled';
    if (look.status === 'fulfilled') {
      const metadata = look.value?.metadata;
      if (metadata && hasCommitted(metadata, snapshotId)) return;
      if (isOvertaken(commit, metadata)) throw new CommitConflict('Another writer committed first', { cause: failure });
    }
    if (!doubt) throw failure;
  }
  throw new OutcomeUnknown(
    `It is not known whether the write to '${database}.${name}' was committed. ` +
      `It was, if the table has or gets the snapshot ${snapshotId}. ${messageOf(doubt)}`,
    { cause: doubt },
  );
}

/** The snapshot itself may have expired already. */
const hasCommitted = (metadata: TableMetadata, id: bigint): boolean =>
  findSnapshot(metadata, id) !== undefined || metadata.snapshots.some((each) => each['parent-snapshot-id'] === id);
