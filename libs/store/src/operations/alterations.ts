import { isDeepStrictEqual } from 'node:util';
import type { AlterJob, AlterTableRequest, SchemaChange, StoreService, TaskKey } from '@thetis/contracts';
import { applyDynamicPartitions, type TableDefinition } from '@thetis/schema';
import { changedMeanwhile, type Core } from '../core';
import { tableLocks } from '../locks';
import type { Change } from '../objects/change';
import { addHistory, readHistory } from '../objects/history';
import type { TableRecord } from '../objects/records';
import { redefine } from './redefine';

export interface SchemaChanges {
  /** Like `alterTable`, but once for this task, and listed by `listAlterJobs`. */
  changeSchema(change: SchemaChange, task: TaskKey, signal: AbortSignal): Promise<void>;
}

export function alterations(
  core: Core,
): Pick<StoreService, 'alterTable' | 'listAlterJobs' | 'listDeletions'> & SchemaChanges {
  const { objects } = core;

  function alter(
    request: AlterTableRequest,
    signal: AbortSignal,
    also?: (change: Change) => Promise<void>,
  ): Promise<void> {
    return core.queue.run(tableLocks([objects.table(request.table)]), signal, async () => {
      const table = objects.table(request.table);
      if (table.version !== request.table.version) throw changedMeanwhile(table.name);
      const definition = applyDynamicPartitions(withNewPartitions(request, table), request.clock);
      await redefine(core, table, { ...request, definition }, signal, also);
    });
  }

  return {
    alterTable: async (request, { signal }) => alter(request, signal),

    async changeSchema({ request, kind, index }, task, signal) {
      await core.tasks.once(task, signal, async (note) => {
        const { name: table, databaseId } = objects.table(request.table);
        await alter(request, signal, async ({ session }) => {
          const job: AlterJob = { ...task, kind, index, table, state: 'FINISHED', message: '', finishedAt: Date.now() };
          await addHistory(session, databaseId, 'alter', job);
          await note(session, {});
        });
        return {};
      });
    },

    async listAlterJobs({ database }, { signal }) {
      const { id } = objects.database(database);
      return core.change(signal, ({ session }) => readHistory(session, id, 'alter'));
    },

    async listDeletions({ database }, { signal }) {
      const { id } = objects.database(database);
      return core.change(signal, ({ session }) => readHistory(session, id, 'deletion'));
    },
  };
}

/** Keeps the automatic partitions that writes have made since the change was bound, unless it adds or changes one too. */
function withNewPartitions({ table: bound, definition }: AlterTableRequest, table: TableRecord): TableDefinition {
  const [seen, now, wanted] = [bound.definition.partitioning, table.definition.partitioning, definition.partitioning];
  if (now && !seen) return { ...definition, partitioning: now };
  if (!seen || !now || !wanted || now.lastId === seen.lastId) return definition;
  const before = new Map(seen.partitions.map((partition) => [partition.id, partition]));
  if (!wanted.partitions.every((each) => isDeepStrictEqual(each, before.get(each.id))))
    throw changedMeanwhile(table.name);
  const kept = new Set(wanted.partitions.map(({ id }) => id));
  const partitions = now.partitions.filter(({ id }) => kept.has(id) || id > seen.lastId);
  return { ...definition, partitioning: { ...wanted, partitions, lastId: now.lastId } };
}
