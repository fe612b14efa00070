/**
 * A task's life:
 *
 *     pending ⇄ running ─▶ succeeded | failed | cancelled
 *        └─▶ cancelled
 */
import type { EndState, Lease, Outcome, RunnerId, TaskError } from '@thetis/contracts';
import { type TaskRow, toJson } from '../records/tables';
import { policyOf } from '../records/task-records';
import type { Change } from './ledger';
import { startable } from './startable';

/** A task that kills its process must not do so for ever. */
const MAX_LOST_LEASES = 10;
const CANCELLED: TaskError = { code: 'cancelled', message: 'The task was cancelled' };
/** No handler is there to say how far that attempt came. */
const CANCELLED_IN_DOUBT: TaskError = {
  code: 'cancelled',
  message: 'The task was cancelled after an attempt that was cut short, and may have done its work',
};

export type NewTask = Pick<TaskRow, 'kind' | 'task_key' | 'triggered_by' | 'policy' | 'payload'> &
  Partial<Pick<TaskRow, 'job_id' | 'job_name' | 'idempotency_key' | 'query_id'>>;

export async function createTask(change: Change, task: NewTask): Promise<TaskRow> {
  const id = await change.newId();
  const row: TaskRow = {
    id,
    job_id: null,
    job_name: null,
    idempotency_key: null,
    state: 'pending',
    cancel_requested: 0,
    attempt: 0,
    failures: 0,
    lost_leases: 0,
    runner_node: null,
    runner_incarnation: null,
    created_at: change.now,
    ready_at: 0,
    started_at: null,
    ended_at: null,
    progress: null,
    error: null,
    result: null,
    ...task,
    query_id: task.query_id ?? `task-${id}`,
  };
  await change.tasks.insert(row);
  return row;
}

export const isLeased = (task: TaskRow | undefined, { attempt }: Pick<Lease, 'attempt'>): task is TaskRow =>
  task?.state === 'running' && task.attempt === attempt;

/** First frees what an earlier start of the runner's node held. Says whether that, or the claim, changed anything. */
export async function claimTask(
  change: Change,
  kind: string,
  { node, incarnation }: RunnerId,
): Promise<{ task?: TaskRow; changed: boolean }> {
  let open = await change.tasks.open(kind);
  const orphans = open.filter(
    (task) => task.state === 'running' && task.runner_node === node && task.runner_incarnation !== incarnation,
  );
  for (const { id, attempt } of orphans) await loseLease(change, { id, attempt });
  if (orphans.length > 0) open = await change.tasks.open(kind);

  const [next] = startable(open, change.now);
  const waiting = next && (await change.tasks.find(next.id));
  if (waiting === undefined) return { changed: orphans.length > 0 };
  const task = await change.move(waiting, {
    state: 'running',
    attempt: waiting.attempt + 1,
    runner_node: node,
    runner_incarnation: incarnation,
    started_at: waiting.started_at ?? change.now,
    progress: null,
    error: null,
  });
  return { task, changed: true };
}

/** A handler that succeeded did its work, so that counts even if it was asked to stop. */
export async function settleTask(change: Change, task: TaskRow, outcome: Outcome): Promise<void> {
  if (outcome.kind === 'succeeded') return end(change, task, 'succeeded', { result: toJson(outcome.result) });
  if (task.cancel_requested) return endCancelled(change, task, task.attempt > 1);
  if (outcome.kind === 'handed-back') return requeue(change, task, {});

  const { retryOn, maxAttempts, retryDelayMs, maxRetryDelayMs } = policyOf(task);
  const failed = { failures: task.failures + 1, error: toJson(outcome.error) };
  if (!retryOn.includes(outcome.error.code) || failed.failures >= maxAttempts) {
    return end(change, task, 'failed', failed);
  }
  const delay = Math.min(retryDelayMs * 2 ** Math.min(task.failures, 32), maxRetryDelayMs);
  return requeue(change, task, { ...failed, ready_at: change.now + Math.round(delay) });
}

export async function loseLease(change: Change, lease: Lease): Promise<void> {
  const task = await change.tasks.find(lease.id);
  if (!isLeased(task, lease)) return;
  if (task.cancel_requested) return endCancelled(change, task, true);
  const error: TaskError = { code: 'unavailable', message: 'The process that ran the task was lost' };
  const lost = { failures: task.failures + 1, lost_leases: task.lost_leases + 1, error: toJson(error) };
  const spent = lost.lost_leases >= MAX_LOST_LEASES || lost.failures >= policyOf(task).maxAttempts;
  return spent ? end(change, task, 'failed', lost) : requeue(change, task, lost);
}

/** Says whether the task had yet to end. A running one keeps its place until its handler has stopped. */
export async function cancelTask(change: Change, id: number): Promise<boolean> {
  const task = await change.tasks.find(id);
  if (task?.state === 'pending') await endCancelled(change, task, task.attempt > 0);
  else if (task?.state === 'running') await change.move(task, { cancel_requested: 1 });
  else return false;
  return true;
}

async function requeue(change: Change, task: TaskRow, changes: Partial<TaskRow>): Promise<void> {
  await change.move(task, { ...changes, state: 'pending', runner_node: null, runner_incarnation: null });
}

const endCancelled = (change: Change, task: TaskRow, cutShort: boolean): Promise<void> =>
  end(change, task, 'cancelled', { error: toJson(cutShort ? CANCELLED_IN_DOUBT : CANCELLED) });

async function end(change: Change, task: TaskRow, state: EndState, changes: Partial<TaskRow>): Promise<void> {
  await change.move(task, { ...changes, state, ended_at: change.now });
  const job = task.job_id === null ? undefined : await change.jobs.find(task.job_id);
  if (job !== undefined) await change.jobs.update(job, { [state]: job[state] + 1 });
  const dropped = task.job_id !== null && job === undefined;
  await change.tasks.trim(task.kind, task.job_id, dropped ? 0 : policyOf(task).history);
}
