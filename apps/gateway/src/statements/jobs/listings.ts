import {
  INSERT_JOB,
  type JobInfo,
  type Schedule,
  type ScheduledInsert,
  type TaskInfo,
  type WriteReceipt,
} from '@thetis/contracts';
import { unsupported } from '@thetis/errors';
import type { StatementContext } from '../context';
import { type Fields, listingOf, longText as text } from '../fields';
import type { Listing, TableFunction, TableFunctions } from '../show/listing';
import { listViewJobs, listViewTasks } from '../show/materialized-views';
import { labelOf } from './insert-task';
import { TASK_STATUS, type TimeText, timeTextFor } from './task-fields';

const JOB_STATUS = { active: 'RUNNING', paused: 'PAUSED', finished: 'FINISHED' } as const;

function strategyOf(schedule: Schedule | undefined, time: TimeText): string | undefined {
  if (schedule?.kind !== 'every') return schedule && `AT ${time(schedule.at) ?? ''}`;
  const { count, unit, startAt, endAt } = schedule;
  const ends = endAt === undefined ? '' : ` ENDS ${time(endAt) ?? ''}`;
  return `EVERY ${count} ${unit.toUpperCase()} STARTS ${time(startAt) ?? ''}${ends}`;
}

const jobFields = (time: TimeText): Fields<JobInfo<ScheduledInsert>> => ({
  Id: text(({ id }) => id),
  Name: text(({ name }) => name),
  Definer: text(({ payload }) => payload.user),
  ExecuteType: text(({ schedule }) => (schedule?.kind === 'every' ? 'RECURRING' : 'ONE_TIME')),
  RecurringStrategy: text(({ schedule }) => strategyOf(schedule, time)),
  Status: text(({ state }) => JOB_STATUS[state]),
  ExecuteSql: text(({ payload }) => payload.shownSql),
  CreateTime: text(({ createdAt }) => time(createdAt)),
  SucceedTaskCount: text(({ counts }) => counts.succeeded),
  FailedTaskCount: text(({ counts }) => counts.failed),
  CanceledTaskCount: text(({ counts }) => counts.cancelled),
  Comment: text(({ payload }) => payload.comment),
});

const taskFields = (time: TimeText): Fields<TaskInfo<ScheduledInsert, WriteReceipt | undefined>> => ({
  TaskId: text(({ id }) => id),
  JobId: text(({ job }) => job?.id),
  JobName: text(({ job }) => job?.name),
  Label: text(labelOf),
  Status: text(({ state }) => TASK_STATUS[state]),
  ErrorMsg: text(({ error }) => error?.message ?? ''),
  CreateTime: text(({ createdAt }) => time(createdAt)),
  StartTime: text(({ startedAt }) => time(startedAt)),
  FinishTime: text(({ endedAt }) => time(endedAt)),
  TrackingUrl: text(() => ''),
  LoadStatistic: text(({ result }) => (result ? JSON.stringify({ LoadedRows: result.rows }) : '')),
  User: text(({ payload }) => payload.user),
});

type List = (context: StatementContext) => Promise<Listing>;

function byType(insert: List, mv: List): TableFunction {
  return {
    takes: ['type'],
    list([type = ''], context) {
      if (type.toLowerCase() === 'insert') return insert(context);
      if (type.toLowerCase() === 'mv') return mv(context);
      throw unsupported(`The job type '${type}'`);
    },
  };
}

export const JOB_FUNCTIONS: TableFunctions = {
  jobs: byType(
    async (context) =>
      listingOf(jobFields(timeTextFor(context)), await context.jobs.listJobs(INSERT_JOB, context.call)),
    (context) => listViewJobs(context),
  ),
  tasks: byType(
    async (context) =>
      listingOf(taskFields(timeTextFor(context)), await context.jobs.listTasks(INSERT_JOB, context.call)),
    (context) => listViewTasks(context),
  ),
};
