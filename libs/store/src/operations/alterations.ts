import { isDeepStrictEqual } from 'node:util';
import type { AlterJob, AlterTableRequest, CallContext, StoreService } from '@thetis/contracts';
import { hasCode, messageOf, ThetisError } from '@thetis/errors';
import { applyDynamicPartitions, type TableDefinition } from '@thetis/schema';
import { changedMeanwhile, type Core } from '../core';
import { tableLocks } from '../locks';
import type { Change } from '../objects/change';
import { addHistory, readHistory } from '../objects/history';
import type { TableRecord } from '../objects/records';
import { redefine } from './redefine';

interface Running {
  readonly job: AlterJob;
  readonly table: TableRecord;
  readonly controller: AbortController;
}

/** A change runs while its statement waits. It is a job only so that other connections can see it and cancel it. */
export function alterations(
  core: Core,
): Pick<StoreService, 'alterTable' | 'listAlterJobs' | 'cancelAlter' | 'listDeletions'> {
  const { objects } = core;
  const running = new Set<Running>();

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

  async function alterTable(request: AlterTableRequest, { signal }: CallContext): Promise<void> {
    if (!request.job) return alter(request, signal);
    const table = objects.table(request.table);
    const job: AlterJob = {
      ...request.job,
      id: await core.ids.next(),
      table: table.name,
      state: 'RUNNING',
      message: '',
      createdAt: Date.now(),
    };
    const note =
      (state: AlterJob['state'], message: string) =>
      ({ session }: Change): Promise<void> =>
        addHistory(session, table.databaseId, 'alter', { ...job, state, message, finishedAt: Date.now() });
    const entry = { job, table, controller: new AbortController() };
    running.add(entry);
    try {
      await alter(request, AbortSignal.any([signal, entry.controller.signal]), note('FINISHED', ''));
    } catch (error) {
      if (!hasCode(error, 'table-changed'))
        await core.change(new AbortController().signal, note('CANCELLED', messageOf(error)));
      throw error;
    } finally {
      running.delete(entry);
    }
  }

  return {
    alterTable,

    async listAlterJobs({ database }, { signal }) {
      const { id } = objects.database(database);
      const current = [...running].filter(({ table }) => table.databaseId === id).map(({ job }) => job);
      const ended = await core.change(signal, ({ session }) => readHistory(session, id, 'alter'));
      return [...ended, ...current.filter((job) => !ended.some((other) => other.id === job.id))];
    },

    async cancelAlter({ database, name, kind }) {
      const { id } = objects.member(objects.database(database), name);
      const jobs = [...running].filter(({ table, job }) => table.id === id && job.kind === kind);
      if (jobs.length === 0)
        throw new ThetisError('invalid-query', `Table '${name}' has no ${kind} change that is running`);
      for (const { controller } of jobs) controller.abort(new ThetisError('cancelled', 'Cancelled by CANCEL ALTER'));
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
  if (!seen || !now || !wanted || now.lastId === seen.lastId) return definition;
  const before = new Map(seen.partitions.map((partition) => [partition.id, partition]));
  if (!wanted.partitions.every((each) => isDeepStrictEqual(each, before.get(each.id))))
    throw changedMeanwhile(table.name);
  const kept = new Set(wanted.partitions.map(({ id }) => id));
  const partitions = now.partitions.filter(({ id }) => kept.has(id) || id > seen.lastId);
  return { ...definition, partitioning: { ...wanted, partitions, lastId: now.lastId } };
}
