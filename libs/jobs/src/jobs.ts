import type {
  CallContext,
  JobDefinition,
  JobInfo,
  JobKind,
  Progress,
  SubmitOptions,
  TaskFilter,
  TaskInfo,
} from '@thetis/contracts';

/** A handler's view of its task. It is also the context of the calls that the handler makes. */
export interface RunningTask<Payload> extends CallContext {
  readonly info: TaskInfo<Payload>;
  /** The same in each attempt, and no other task's. A write under this label happens once. */
  readonly label: string;
  /** Cheap: the latest is recorded about once a second, and at the end. */
  progress(progress: Progress): void;
}

/** It may run again after any part of its work, so it must be idempotent. It stops when `task.signal` is aborted. */
export type JobHandler<Payload, Result> = (payload: Payload, task: RunningTask<Payload>) => Promise<Result>;

/** All background work goes through this. */
export interface Jobs {
  /** Makes this process one of those that run a kind. Call it while the modules are built. */
  handle<P, R>(kind: JobKind<P, R>, handler: JobHandler<P, R>): void;

  /** Records a task, and does not wait for it. */
  submit<P, R>(kind: JobKind<P, R>, payload: P, context: CallContext, options?: SubmitOptions): Promise<TaskInfo<P, R>>;
  /**
   * Gives a task's result, or throws its handler's error. Throws `unavailable` if an outage holds the task up for
   * some seconds. The task goes on, whatever becomes of the wait.
   */
  wait<P, R>(kind: JobKind<P, R>, id: number, context: CallContext): Promise<R>;
  /**
   * Waits for a task that exists for this caller's sake: an abort cancels it, and it is withdrawn if nobody is there
   * to start it.
   */
  attend<P, R>(kind: JobKind<P, R>, id: number, context: CallContext): Promise<R>;
  /** `submit`, then `attend`. */
  run<P, R>(kind: JobKind<P, R>, payload: P, context: CallContext, options?: SubmitOptions): Promise<R>;
  /** Says whether the task had yet to end. A running one ends when its handler does, and may still succeed. */
  cancel<P, R>(kind: JobKind<P, R>, id: number, context: CallContext): Promise<boolean>;
  /** Oldest first. */
  listTasks<P, R>(kind: JobKind<P, R>, context: CallContext, filter?: TaskFilter): Promise<TaskInfo<P, R>[]>;

  /** Creates or replaces a named job. Its tasks never overlap. `task` is the one that `runNow` made. */
  put<P, R>(
    kind: JobKind<P, R>,
    definition: JobDefinition<P>,
    context: CallContext,
  ): Promise<{ readonly job: JobInfo<P>; readonly existed: boolean; readonly task?: TaskInfo<P, R> }>;
  /** For a job that must always exist: `put`s it after start-up, and keeps trying while the records are out of reach. */
  ensure<P, R>(kind: JobKind<P, R>, definition: Omit<JobDefinition<P>, 'ifExists'>): void;
  /** Stops its turns, but not a task that has started. This and the next two say whether there is such a job. */
  pause<P, R>(kind: JobKind<P, R>, name: string, context: CallContext): Promise<boolean>;
  /** The turns of a recurring job that fell in the pause are skipped. */
  resume<P, R>(kind: JobKind<P, R>, name: string, context: CallContext): Promise<boolean>;
  /** Cancels its tasks, and forgets them. */
  drop<P, R>(kind: JobKind<P, R>, name: string, context: CallContext): Promise<boolean>;
  /** Makes a task of a job, even a paused one, with the job's payload or another. Undefined if there is no such job. */
  runNow<P, R>(
    kind: JobKind<P, R>,
    name: string,
    context: CallContext,
    payload?: P,
  ): Promise<TaskInfo<P, R> | undefined>;
  /** Oldest first: all of the kind, or the one of that name. */
  listJobs<P, R>(kind: JobKind<P, R>, context: CallContext, name?: string): Promise<JobInfo<P>[]>;
}
