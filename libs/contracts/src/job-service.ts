import type { ErrorCode } from '@thetis/errors';
import type { Method, Nothing } from './call';
import type { JobPolicy } from './job-kind';

export const JOB_SERVICE = 'jobs';

export type IntervalUnit = 'second' | 'minute' | 'hour' | 'day' | 'week' | 'month';

/** The turns of a job. Here and below, times are milliseconds since the epoch. */
export type Schedule =
  /** A time that has passed means at once. */
  | { readonly kind: 'once'; readonly at: number }
  | {
      readonly kind: 'every';
      readonly count: number;
      readonly unit: IntervalUnit;
      /** The first turn; those before the job was made do not count. By default, one interval after it was made. */
      readonly startAt?: number;
      readonly endAt?: number;
      /** The calendar that months are counted in. By default UTC. */
      readonly utcOffsetMinutes?: number;
    };

export interface JobName {
  readonly kind: string;
  /** Unique in its kind. */
  readonly name: string;
}

export interface TaskOptions {
  /** Tasks of one kind with the same key take turns: a table's name, for example. */
  readonly key?: string;
  /** Replaces the kind's. */
  readonly timeoutMs?: number;
}

export interface JobDefinition<Payload = unknown> extends TaskOptions {
  readonly name: string;
  readonly payload: Payload;
  /** Without one, the job runs only when it is told to. */
  readonly schedule?: Schedule;
  /**
   * `keep` changes nothing. `replace` keeps the job's id, history and pause, and its next turn too if the schedule is
   * the same.
   */
  readonly ifExists: 'keep' | 'replace';
  /** Also makes a task at once, in the same transaction, unless the job was kept. */
  readonly runNow?: boolean;
}

export interface JobInfo<Payload = unknown> extends JobName {
  readonly id: number;
  readonly payload: Payload;
  readonly schedule?: Schedule;
  /** `finished`: its schedule has no more turns, and its tasks have ended. */
  readonly state: 'active' | 'paused' | 'finished';
  readonly createdAt: number;
  readonly nextTurnAt?: number;
  /** Of all its tasks, those that have left the history too. */
  readonly counts: Readonly<Record<EndState, number>>;
}

export type EndState = 'succeeded' | 'failed' | 'cancelled';
export type TaskState = 'pending' | 'running' | EndState;

export interface Progress {
  readonly done: number;
  readonly total: number;
  readonly note?: string;
}

export interface TaskError {
  readonly code: ErrorCode;
  readonly message: string;
}

export interface TaskInfo<Payload = unknown, Result = unknown> {
  /** Grows with time, and is never given again. */
  readonly id: number;
  readonly kind: string;
  /** A task that was submitted by itself has none. */
  readonly job?: { readonly id: number; readonly name: string };
  readonly key?: string;
  readonly trigger: 'schedule' | 'manual';
  readonly payload: Payload;
  readonly state: TaskState;
  /** How often it has been started. It is also the fencing number of the latest lease. */
  readonly attempt: number;
  /** Of the statement that submitted it, for the logs. */
  readonly queryId: string;
  readonly createdAt: number;
  /** Of the first attempt. */
  readonly startedAt?: number;
  readonly endedAt?: number;
  readonly progress?: Progress;
  readonly result?: Result;
  /** Why it failed or was cancelled, or why it waits for another attempt. */
  readonly error?: TaskError;
}

export interface TaskFilter {
  readonly id?: number;
  readonly jobName?: string;
  readonly key?: string;
  readonly states?: readonly TaskState[];
}

export interface SubmitOptions extends TaskOptions {
  /** A second submission with the same one gives the first's task, while that is in the history. */
  readonly idempotencyKey?: string;
}

/** A process that runs tasks: its node's key, and which start of that node it is. */
export interface RunnerId {
  readonly node: string;
  readonly incarnation: string;
}

export interface Lease {
  readonly id: number;
  readonly attempt: number;
}

export type Outcome =
  | { readonly kind: 'succeeded'; readonly result?: unknown }
  | { readonly kind: 'failed'; readonly error: TaskError }
  /** The runner is stopping. The attempt does not count. */
  | { readonly kind: 'handed-back' };

/** The records of jobs, served by `catalog-svc`. Services use it through `Jobs`, which adds the types of a kind. */
export interface JobService {
  putJob: Method<
    JobDefinition & { readonly kind: string; readonly policy: JobPolicy },
    { readonly job: JobInfo; readonly existed: boolean; readonly task?: TaskInfo }
  >;
  /** These three say, in their own ways, whether there is such a job. */
  setJobPaused: Method<JobName & { readonly paused: boolean }, boolean>;
  dropJob: Method<JobName, boolean>;
  runJob: Method<JobName & { readonly payload?: unknown }, TaskInfo | undefined>;
  listJobs: Method<{ readonly kind: string; readonly name?: string }, JobInfo[]>;

  submitTask: Method<
    SubmitOptions & { readonly kind: string; readonly payload: unknown; readonly policy: JobPolicy },
    TaskInfo
  >;
  /** Says whether the task had yet to end. With `ifUnstarted`, one that has ever been started is left alone. */
  cancelTask: Method<{ readonly kind: string; readonly id: number; readonly ifUnstarted?: boolean }, boolean>;
  listTasks: Method<TaskFilter & { readonly kind: string }, TaskInfo[]>;
  /** Answers when the task ends, or after a while. `stalled`: it waits for a runner or a retry, not for its turn. */
  awaitTask: Method<{ readonly id: number }, { readonly task?: TaskInfo; readonly stalled: boolean }>;

  /** Tells this installation's queues from others' in the same Redis. */
  getQueuePrefix: Method<Nothing, string>;
  /** Leases the next task of a kind that may run, if any. */
  claimTask: Method<
    { readonly kind: string; readonly runner: RunnerId },
    { readonly task: TaskInfo; readonly timeoutMs: number } | undefined
  >;
  /** Keeps a lease alive. Answers as soon as the runner should stop, or after a while. `unwinding`: it knows. */
  holdLease: Method<Lease & { readonly unwinding?: boolean }, 'held' | 'cancelled' | 'lost'>;
  /** These two say whether the lease was still good. If not, nothing is recorded. */
  reportProgress: Method<Lease & { readonly progress: Progress }, boolean>;
  reportOutcome: Method<Lease & { readonly outcome: Outcome; readonly progress?: Progress }, boolean>;
}
