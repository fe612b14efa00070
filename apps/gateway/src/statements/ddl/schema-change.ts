import { isDeepStrictEqual } from 'node:util';
import {
  type AlterJob,
  type AlterTableRequest,
  SCHEMA_CHANGE,
  type SchemaChange,
  type TaskInfo,
  UNFINISHED,
} from '@thetis/contracts';
import { hasCode, ThetisError } from '@thetis/errors';
import { type InternalTable, isInternalTable } from '@thetis/schema';
import type { CancelAlterStatement } from '@thetis/sql-parser';
import type { StatementContext } from '../context';
import { stopTask } from '../jobs/job';
import { DONE, type Result } from '../result';
import { internalName } from './table';

async function databaseIdOf(database: string, { store, call }: StatementContext): Promise<number | undefined> {
  return (await store.listDatabases({}, call)).find(({ name }) => name === database)?.id;
}

/** A task's payload is limited, and kept in the history, while a table may have thousands of partitions. */
function withoutWhatStays(request: AlterTableRequest): AlterTableRequest {
  const { id, name, version, definition: old } = request.table;
  const { partitioning, ...rest } = request.definition;
  if (isDeepStrictEqual(partitioning, old.partitioning))
    return { ...request, table: { id, name, version, definition: {} }, definition: rest };
  return { ...request, table: { id, name, version, definition: { partitioning: old.partitioning } } };
}

/** Has the `mix` worker make the change as a task, and waits for it. */
export async function changeSchema(
  request: AlterTableRequest & { readonly table: InternalTable },
  job: Pick<SchemaChange, 'kind' | 'index'>,
  context: StatementContext,
): Promise<void> {
  const { jobs, call } = context;
  const { id, database } = request.table;
  const databaseId = await databaseIdOf(database, context);
  if (databaseId === undefined) throw new ThetisError('table-changed', `Database '${database}' was changed meanwhile`);
  try {
    await jobs.run(SCHEMA_CHANGE, { ...job, databaseId, request: withoutWhatStays(request) }, call, {
      key: String(id),
    });
  } catch (error) {
    if (!hasCode(error, 'cancelled') || call.signal.aborted) throw error;
    throw new ThetisError('cancelled', 'Cancelled by CANCEL ALTER', { cause: error });
  }
}

function asAlterJob({ id, payload, state, error, createdAt, endedAt }: TaskInfo<SchemaChange>): AlterJob {
  const { kind, index, request } = payload;
  const shown = state === 'pending' ? 'PENDING' : state === 'running' ? 'RUNNING' : 'CANCELLED';
  const message = error?.message ?? '';
  return { id, kind, index, table: request.table.name, state: shown, message, createdAt, finishedAt: endedAt };
}

/** Oldest first. Whether a change has committed is the store's to say, whatever became of its task. */
export async function listAlterJobs(database: string, context: StatementContext): Promise<AlterJob[]> {
  const { jobs, store, call } = context;
  const databaseId = await databaseIdOf(database, context);
  // In this order, so that a task that ends between the two is in one of them.
  const tasks = await jobs.listTasks(SCHEMA_CHANGE, call, { states: [...UNFINISHED, 'failed', 'cancelled'] });
  const committed = await store.listAlterJobs({ database }, call);
  const others = tasks
    // A statement whose table changed under it starts again, with another task.
    .filter(({ payload, error }) => payload.databaseId === databaseId && error?.code !== 'table-changed')
    .filter((task) => !committed.some(({ id, createdAt }) => id === task.id && createdAt === task.createdAt));
  return [...committed, ...others.map(asAlterJob)].sort((a, b) => a.createdAt - b.createdAt);
}

export async function cancelAlter(statement: CancelAlterStatement, context: StatementContext): Promise<Result> {
  const { jobs, store, call } = context;
  const { ids } = statement;
  const table = await store.getTable(await internalName(statement.table, 'CANCEL ALTER', context), call);
  const kind = statement.type === 'column' ? 'column' : 'rollup';
  const tasks = isInternalTable(table)
    ? await jobs.listTasks(SCHEMA_CHANGE, call, { key: String(table.id), states: UNFINISHED })
    : [];
  const running = tasks.filter(({ payload }) => payload.kind === kind).map(({ id }) => id);
  const unknown = ids.find((id) => !running.includes(id));
  if (unknown !== undefined) {
    throw new ThetisError(
      'invalid-argument',
      `Table '${table.name}' has no running ${kind} job with the id ${unknown}`,
    );
  }
  if (running.length === 0)
    throw new ThetisError('invalid-query', `Table '${table.name}' has no ${kind} change that is running`);
  // The last first, or it would start when the one before it ends.
  for (const id of running.toReversed())
    if (ids.length === 0 || ids.includes(id)) await stopTask(SCHEMA_CHANGE, id, context);
  return DONE;
}
