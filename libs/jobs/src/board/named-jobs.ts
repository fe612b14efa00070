import { isDeepStrictEqual } from 'node:util';
import type { JobPolicy, JobService, TaskOptions } from '@thetis/contracts';
import { ThetisError } from '@thetis/errors';
import { scheduleOf } from '../records/job-records';
import { fromJson, type JobRow, type TaskRow, toJson } from '../records/tables';
import type { OpenTask } from '../records/task-records';
import { checkSchedule, firstTurn, turnAfter } from '../schedule';
import type { Change } from './ledger';
import { checkedName, checkRoomForTask, MAX_FINISHED_JOBS_PER_KIND, MAX_JOBS_PER_KIND, storedPayload } from './limits';
import { cancelTask, createTask, type NewTask } from './task-states';

/** So that other changes get their turn after a long stop. */
const TURNS_PER_CHANGE = 100;

type Definition = Parameters<JobService['putJob']>[0];

export const storedPolicy = ({ policy, timeoutMs }: TaskOptions & { readonly policy: JobPolicy }): string =>
  JSON.stringify({ ...policy, timeoutMs: timeoutMs ?? policy.timeoutMs });

export const belongsTo =
  ({ id }: Pick<JobRow, 'id'>) =>
  (task: OpenTask): boolean =>
    task.job_id === id;

function taskOf({ id, name, kind, task_key, policy, payload }: JobRow): Omit<NewTask, 'triggered_by'> {
  return { job_id: id, job_name: name, kind, task_key, policy, payload };
}

/** Creates the job, or replaces the definition of `old`. */
export async function defineJob(change: Change, definition: Definition, old: JobRow | undefined): Promise<JobRow> {
  const { kind, schedule } = definition;
  if (schedule !== undefined) checkSchedule(schedule);
  const work = {
    task_key: checkedName("A task's key", definition.key) ?? null,
    policy: storedPolicy(definition),
    payload: storedPayload(kind, definition.payload),
  };
  const turns = {
    schedule: toJson(schedule),
    scheduled_at: change.now,
    next_turn_at: schedule === undefined ? null : firstTurn(schedule, change.now, definition.runNow === true),
  };
  if (old !== undefined) {
    const changes = isDeepStrictEqual(scheduleOf(old), fromJson(turns.schedule)) ? work : { ...work, ...turns };
    await change.jobs.update(old, changes);
    return { ...old, ...changes };
  }

  await makeRoomForJob(change, kind);
  const job: JobRow = {
    id: await change.newId(),
    kind,
    name: definition.name,
    paused: 0,
    created_at: change.now,
    succeeded: 0,
    failed: 0,
    cancelled: 0,
    ...work,
    ...turns,
  };
  await change.jobs.insert(job);
  return job;
}

async function makeRoomForJob(change: Change, kind: string): Promise<void> {
  const jobs = await change.jobs.census(kind);
  const busy = new Set((await change.tasks.open(kind)).map(({ job_id }) => job_id));
  const finished = jobs.filter(({ id, spent }) => spent && !busy.has(id));
  const forgotten = finished.slice(0, -MAX_FINISHED_JOBS_PER_KIND);
  if (jobs.length - forgotten.length >= MAX_JOBS_PER_KIND) {
    throw new ThetisError('limit-exceeded', `There are ${MAX_JOBS_PER_KIND} ${kind} jobs already; drop one`);
  }
  for (const { id } of forgotten) await dropJob(change, { id, kind });
}

export async function runJob(change: Change, job: JobRow, queryId: string, payload?: unknown): Promise<TaskRow> {
  await checkRoomForTask(change, job.kind);
  return createTask(change, {
    ...taskOf(job),
    ...(payload !== undefined && { payload: storedPayload(job.kind, payload) }),
    triggered_by: 'manual',
    query_id: queryId,
  });
}

export async function pauseJob(change: Change, job: JobRow): Promise<void> {
  await change.jobs.update(job, { paused: 1 });
  // The only turn of a one-time job is not given up: no later one would make up for it.
  if (scheduleOf(job)?.kind !== 'every') return;
  for (const task of (await change.tasks.open(job.kind)).filter(belongsTo(job))) {
    if (task.triggered_by === 'schedule' && task.attempt === 0) await cancelTask(change, task.id);
  }
}

export async function resumeJob(change: Change, job: JobRow): Promise<void> {
  if (!job.paused) return;
  const schedule = scheduleOf(job);
  const missed = schedule?.kind === 'every' && (job.next_turn_at ?? Infinity) <= change.now;
  const next_turn_at = missed ? turnAfter(schedule, job.scheduled_at, change.now) : job.next_turn_at;
  await change.jobs.update(job, { paused: 0, next_turn_at });
}

export async function dropJob(change: Change, job: Pick<JobRow, 'id' | 'kind'>): Promise<void> {
  await change.jobs.delete(job.id);
  for (const { id } of (await change.tasks.open(job.kind)).filter(belongsTo(job))) await cancelTask(change, id);
  await change.tasks.trim(job.kind, job.id, 0);
}

/**
 * A turn's task and the move to the next turn commit together, so a turn becomes a task once. All the turns that
 * are due make one task, and none if an earlier turn's is still waiting.
 */
export async function takeTurns(change: Change): Promise<void> {
  const waiting = (await change.tasks.open()).filter(
    ({ state, triggered_by }) => state === 'pending' && triggered_by === 'schedule',
  );
  for (const job of await change.jobs.due(change.now, TURNS_PER_CHANGE)) {
    const schedule = scheduleOf(job);
    const next_turn_at = schedule ? turnAfter(schedule, job.scheduled_at, change.now) : null;
    if ((await change.jobs.update(job, { next_turn_at })) && !waiting.some(belongsTo(job))) {
      await createTask(change, { ...taskOf(job), triggered_by: 'schedule' });
    }
  }
}
