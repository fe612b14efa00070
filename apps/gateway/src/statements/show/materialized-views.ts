import { unsupported } from '@thetis/errors';
import type { AsyncView, RefreshOutcome } from '@thetis/schema';
import { formatInstant } from '@thetis/types';
import type { StatementContext } from '../context';
import { bigint, boolean, type Fields, listingOf, longText as text } from '../fields';
import { storedTablesIn } from '../names';
import { type AsyncTable, isAsyncTable } from '../views/async-table';
import { isBusy } from '../views/turns';
import type { Listing, TableFunctions } from './listing';

const jobName = ({ id }: AsyncTable): string => `inner_mtmv_${id}`;
const viewOf = ({ definition }: AsyncTable): AsyncView => definition.asyncView;

export function refreshState({ lastRefresh }: AsyncView): string {
  if (!lastRefresh) return 'INIT';
  return lastRefresh.error === undefined ? 'SUCCESS' : 'FAIL';
}

function recurrence({ schedule }: AsyncView): string | undefined {
  if (!schedule) return undefined;
  return `EVERY ${schedule.every} ${schedule.unit.toUpperCase()}${schedule.starts ? ` STARTS ${schedule.starts}` : ''}`;
}

function refreshInfo(view: AsyncView): string {
  const trigger = view.schedule ? `SCHEDULE ${recurrence(view) ?? ''}` : 'MANUAL';
  return `BUILD ${view.build.toUpperCase()} REFRESH ${view.method.toUpperCase()} ON ${trigger}`;
}

const INFO_FIELDS: Fields<AsyncTable> = {
  Id: bigint(({ id }) => id),
  Name: text(({ name }) => name),
  JobName: text(jobName),
  State: text((table) => (viewOf(table).rowsAsOf === undefined ? 'INIT' : 'NORMAL')),
  SchemaChangeDetail: text(() => ''),
  RefreshState: text((table) => refreshState(viewOf(table))),
  RefreshInfo: text((table) => refreshInfo(viewOf(table))),
  QuerySql: text((table) => viewOf(table).query.sql),
  MvProperties: text((table) => JSON.stringify(viewOf(table).properties)),
  MvPartitionInfo: text(),
  SyncWithBaseTables: boolean(),
};

interface OfView {
  readonly table: AsyncTable;
}

const VIEW_FIELDS: Fields<OfView> = {
  MvId: text(({ table }) => table.id),
  MvName: text(({ table }) => table.name),
  MvDatabaseId: text(),
  MvDatabaseName: text(({ table }) => table.database),
};

const JOB_FIELDS: Fields<OfView & { readonly created: string }> = {
  Id: text(({ table }) => table.id),
  Name: text(({ table }) => jobName(table)),
  ...VIEW_FIELDS,
  ExecuteType: text(({ table }) => (viewOf(table).schedule ? 'RECURRING' : 'MANUAL')),
  RecurringStrategy: text(({ table }) => recurrence(viewOf(table)) ?? 'MANUAL TRIGGER'),
  Status: text(({ table }) => (viewOf(table).paused ? 'PAUSED' : 'RUNNING')),
  CreateTime: text(({ created }) => created),
};

/** A refresh that is under way has no outcome yet. */
interface Task extends OfView {
  readonly outcome?: RefreshOutcome;
  readonly started?: string;
}

const TASK_FIELDS: Fields<Task> = {
  TaskId: text(({ outcome }) => outcome?.startedAt),
  JobId: text(({ table }) => table.id),
  JobName: text(({ table }) => jobName(table)),
  ...VIEW_FIELDS,
  Status: text(({ outcome }) => (outcome ? (outcome.error === undefined ? 'SUCCESS' : 'FAILED') : 'RUNNING')),
  ErrorMsg: text(({ outcome }) => outcome?.error ?? ''),
  CreateTime: text(({ started }) => started),
  StartTime: text(({ started }) => started),
  FinishTime: text(),
  DurationMs: text(),
  TaskContext: text(),
  RefreshMode: text(() => 'COMPLETE'),
  NeedRefreshPartitions: text(),
  CompletedPartitions: text(),
  Progress: text(),
  LastQueryId: text(),
};

const viewsIn = async (database: string, context: StatementContext): Promise<AsyncTable[]> =>
  (await storedTablesIn(database, context)).filter(isAsyncTable);

async function viewsWithJobs(type: string, context: StatementContext): Promise<AsyncTable[]> {
  if (type.toLowerCase() !== 'mv') throw unsupported(`The job type '${type}'`);
  const views: AsyncTable[] = [];
  for (const { name } of await context.store.listDatabases({}, context.call))
    views.push(...(await viewsIn(name, context)));
  return views;
}

async function listJobs(type: string, context: StatementContext): Promise<Listing> {
  const jobs = [];
  for (const table of await viewsWithJobs(type, context)) {
    const { createdAt } = await context.store.measureTable({ table }, context.call);
    jobs.push({ table, created: formatInstant(createdAt, context.variables.text('time_zone')) });
  }
  return listingOf(JOB_FIELDS, jobs);
}

/** Of the refreshes that have ended, a view remembers only the last. */
async function listTasks(type: string, context: StatementContext): Promise<Listing> {
  const timeZone = context.variables.text('time_zone');
  const tasks = (await viewsWithJobs(type, context)).flatMap((table): Task[] => {
    const outcome = viewOf(table).lastRefresh;
    const ended = outcome ? [{ table, outcome, started: formatInstant(outcome.startedAt, timeZone) }] : [];
    return isBusy(table.id) ? [...ended, { table }] : ended;
  });
  return listingOf(TASK_FIELDS, tasks);
}

export const MATERIALIZED_VIEW_FUNCTIONS: TableFunctions = {
  mv_infos: {
    takes: ['database'],
    list: async ([database = ''], context) => listingOf(INFO_FIELDS, await viewsIn(database, context)),
  },
  jobs: { takes: ['type'], list: ([type = ''], context) => listJobs(type, context) },
  tasks: { takes: ['type'], list: ([type = ''], context) => listTasks(type, context) },
};
