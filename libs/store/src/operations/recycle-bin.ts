import type { RecoverRequest, RecycledObject, StoreService } from '@thetis/contracts';
import { type ErrorCode, ThetisError, unknownName } from '@thetis/errors';
import { restorePartition } from '@thetis/schema';
import type { Core } from '../core';
import { databaseLocks, tableLocks } from '../locks';
import type { StoreRecord } from '../objects/records';
import { copyRows } from '../rows/copy-rows';
import { settleDefaultPartition } from '../rows/default-partition';
import { rebuildSummaries } from '../rows/summaries';
import { refuseTakenDatabase } from './databases';
import { destroy } from './discard';

const UNKNOWN: Readonly<Record<RecoverRequest['kind'], ErrorCode>> = {
  database: 'unknown-database',
  table: 'unknown-table',
  partition: 'invalid-query',
};

export function recycleBin(core: Core): Pick<StoreService, 'listRecycled' | 'recover'> {
  const { objects, queue } = core;

  /** `candidates` are of the right kind and place. */
  function lastDropped<Stored extends StoreRecord>(candidates: Stored[], { kind, name, id }: RecoverRequest): Stored {
    const dropped = candidates.filter(({ droppedAt }) => droppedAt !== undefined);
    const [found] = dropped
      .filter((record) => record.name === name && record.id === (id ?? record.id))
      .sort((a, b) => (b.droppedAt ?? 0) - (a.droppedAt ?? 0) || b.id - a.id);
    if (found) return found;
    const message = `The recycle bin has no ${kind} '${name}'${id === undefined ? '' : ` with the id ${id}`}`;
    throw unknownName(
      UNKNOWN[kind],
      message,
      name,
      dropped.map((record) => record.name).filter((each) => each !== name),
    );
  }

  async function recoverDatabase(request: RecoverRequest, name: string, signal: AbortSignal): Promise<void> {
    const seen = lastDropped(
      objects.all().filter((record) => record.kind === 'database'),
      request,
    );
    await queue.run(databaseLocks([seen.id], name), signal, async () => {
      refuseTakenDatabase(objects, name);
      await core.change(signal, (change) => change.put({ ...core.current(seen), name, droppedAt: undefined }));
    });
  }

  async function recoverTable(
    request: RecoverRequest & { kind: 'table' },
    name: string,
    signal: AbortSignal,
  ): Promise<void> {
    const { id } = objects.database(request.database);
    const tables = objects.all().filter((record) => record.kind === 'table');
    const seen = lastDropped(
      tables.filter(({ databaseId }) => databaseId === id),
      request,
    );
    await queue.run(tableLocks([seen], name), signal, async () => {
      objects.refuseTakenName(id, name);
      await core.change(signal, (change) => change.put({ ...core.current(seen), name, droppedAt: undefined }));
    });
  }

  /** Its rows follow any schema change that the table has had since. */
  async function recoverPartition(
    request: RecoverRequest & { kind: 'partition' },
    name: string,
    signal: AbortSignal,
  ): Promise<void> {
    const owner = objects.member(objects.database(request.database), request.table);
    const partitions = objects.all().filter((record) => record.kind === 'partition');
    const seen = lastDropped(
      partitions.filter(({ tableId }) => tableId === owner.id),
      request,
    );
    await queue.run(tableLocks([owner]), signal, () =>
      core.change(signal, async (change) => {
        const [old, record] = [change.table(owner), core.current(seen)];
        if (old.definition.partitioning?.partitions.some(({ id }) => id === record.partition.id)) {
          throw new ThetisError('invalid-query', `Partition '${record.name}' was replaced: drop its replacement first`);
        }
        const definition = restorePartition(old.definition, { ...record.partition, name });
        const table = await change.put({ ...old, definition, version: old.version + 1 });
        await copyRows(change.session, record, table, request.clock);
        await settleDefaultPartition(change.session, table, [record.partition.id]);
        await destroy(change, objects, record);
        await rebuildSummaries(change.session, table);
      }),
    );
  }

  return {
    listRecycled: async () =>
      objects
        .all()
        .flatMap(listing)
        .sort((a, b) => a.droppedAt - b.droppedAt),

    async recover(request, { signal }) {
      const name = request.as ?? request.name;
      if (request.kind === 'database') await recoverDatabase(request, name, signal);
      else if (request.kind === 'table') await recoverTable(request, name, signal);
      else await recoverPartition(request, name, signal);
    },
  };
}

function listing(record: StoreRecord): RecycledObject[] {
  if (record.droppedAt === undefined || record.kind === 'view') return [];
  const { kind, id, name, droppedAt } = record;
  if (record.kind === 'database') return [{ kind, id, name, droppedAt, databaseId: id }];
  return [
    {
      kind,
      id,
      name,
      droppedAt,
      databaseId: record.databaseId,
      tableId: record.kind === 'table' ? id : record.tableId,
    },
  ];
}
