import { isDeepStrictEqual } from 'node:util';
import {
  type JobInfo,
  keyOf,
  type StoredAsyncView,
  type TaskInfo,
  VIEW_BUILD,
  VIEW_REFRESH,
  type ViewRefresh,
  viewJobName,
} from '@thetis/contracts';
import { type AsyncTable, type AsyncView, isAsyncTable } from '@thetis/schema';
import type { StatementContext } from '../context';
import { bigint, boolean, type Fields, listingOf, longText as text } from '../fields';
import { TASK_STATUS, type TimeText, timeTextFor } from '../jobs/task-fields';
import { storedTablesIn } from '../names';
import type { Listing, TableFunctions } from './listing';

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
  JobName: text(viewJobName),
  State: text((table) => (viewOf(table).rowsAsOf === undefined ? 'INIT' : 'NORMAL')),
  SchemaChangeDetail: text(() => ''),
  RefreshState: text((table) => refreshState(viewOf(table))),
  RefreshInfo: text((table) => refreshInfo(viewOf(table))),
  QuerySql: text((table) => viewOf(table).query.sql),
  MvProperties: text((table) => JSON.stringify(viewOf(table).properties)),
  MvPartitionInfo: text(),
  SyncWithBaseTables: boolean(),
};

interface ViewJob extends StoredAsyncView {
  readonly job: JobInfo;
}

interface ViewTask extends ViewJob {
  readonly task: TaskInfo;
  readonly manual?: ViewRefresh['manual'];
}

const VIEW_FIELDS: Fields<StoredAsyncView> = {
  MvId: text(({ table }) => table.id),
  MvName: text(({ table }) => table.name),
  MvDatabaseId: text(({ databaseId }) => databaseId),
  MvDatabaseName: text(({ table }) => table.database),
};

const jobFields = (time: TimeText): Fields<ViewJob> => ({
  Id: text(({ job }) => job.id),
  Name: text(({ job }) => job.name),
  ...VIEW_FIELDS,
  ExecuteType: text(({ table }) => (viewOf(table).schedule ? 'RECURRING' : 'MANUAL')),
  RecurringStrategy: text(({ table }) => recurrence(viewOf(table)) ?? 'MANUAL TRIGGER'),
  Status: text(({ table }) => (viewOf(table).paused ? 'PAUSED' : 'RUNNING')),
  CreateTime: text(({ createdAt }) => time(createdAt)),
});

function taskContext({ manual }: ViewTask): object {
  if (!manual) return { triggerMode: 'SYSTEM', isComplete: false };
  return { triggerMode: 'MANUAL', partitions: [], isComplete: manual.complete };
}

const taskFields = (time: TimeText): Fields<ViewTask> => ({
  TaskId: text(({ task }) => task.id),
  JobId: text(({ job }) => job.id),
  JobName: text(({ job }) => job.name),
  ...VIEW_FIELDS,
  Status: text(({ task }) => TASK_STATUS[task.state]),
  ErrorMsg: text(({ task }) => task.error?.message ?? ''),
  CreateTime: text(({ task }) => time(task.createdAt)),
  StartTime: text(({ task }) => time(task.startedAt)),
  FinishTime: text(({ task }) => time(task.endedAt)),
  DurationMs: text(({ task: { startedAt, endedAt } }) => startedAt && endedAt && endedAt - startedAt),
  TaskContext: text((row) => JSON.stringify(taskContext(row))),
  RefreshMode: text(() => 'COMPLETE'),
  NeedRefreshPartitions: text(),
  CompletedPartitions: text(),
  Progress: text(({ task }) => (task.state === 'succeeded' ? '100.00% (1/1)' : null)),
  LastQueryId: text(({ task }) => task.queryId),
});

async function viewJobs({ store, jobs, call }: StatementContext): Promise<ViewJob[]> {
  const views = await store.listAsyncViews({}, call);
  await store.awaitViewJobs({}, call);
  const named = new Map((await jobs.listJobs(VIEW_REFRESH, call)).map((job) => [job.name, job]));
  return views.flatMap((view) => {
    const job = named.get(viewJobName(view.table));
    return job ? { ...view, job } : [];
  });
}

export async function listViewJobs(context: StatementContext): Promise<Listing> {
  return listingOf(jobFields(timeTextFor(context)), await viewJobs(context));
}

/** A view's first task is the one that built it. */
export async function listViewTasks(context: StatementContext): Promise<Listing> {
  const { jobs, call } = context;
  const views = await viewJobs(context);
  const builds = (await jobs.listTasks(VIEW_BUILD, call)).flatMap((task): ViewTask[] => {
    const built = ({ table }: ViewJob): boolean => isDeepStrictEqual(viewOf(table).builtBy, keyOf(task));
    return views.filter(built).map((view) => ({ ...view, task }));
  });
  const byJob = new Map(views.map((view) => [view.job.id, view]));
  const refreshes = (await jobs.listTasks(VIEW_REFRESH, call)).flatMap((task): ViewTask[] => {
    const view = task.job && byJob.get(task.job.id);
    return view ? [{ ...view, task, manual: task.payload.manual }] : [];
  });
  return listingOf(
    taskFields(timeTextFor(context)),
    [...builds, ...refreshes].sort((a, b) => a.task.id - b.task.id),
  );
}

export const MATERIALIZED_VIEW_FUNCTIONS: TableFunctions = {
  mv_infos: {
    takes: ['database'],
    list: async ([database = ''], context) =>
      listingOf(INFO_FIELDS, (await storedTablesIn(database, context)).filter(isAsyncTable)),
  },
};
