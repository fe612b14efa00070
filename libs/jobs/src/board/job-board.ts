import type { JobName, JobService, Lease } from '@thetis/contracts';
import { Bell } from '../bell';
import { describeJob } from '../records/job-records';
import { type JobDatabase, type JobRow, type TaskRow, toJson } from '../records/tables';
import { describeTask, policyOf } from '../records/task-records';
import { TIMING, type Timing } from '../timing';
import { Leases } from './leases';
import { type Change, Ledger } from './ledger';
import { checkedName, checkRoomForTask, storedPayload } from './limits';
import { belongsTo, defineJob, dropJob, pauseJob, resumeJob, runJob, storedPolicy } from './named-jobs';
import { Scheduler, type SchedulerParts } from './scheduler';
import { startable } from './startable';
import { cancelTask, claimTask, createTask, isLeased, settleTask } from './task-states';

type Handles<Name extends keyof JobService> = JobService[Name];

export interface BoardParts extends SchedulerParts {
  readonly database: JobDatabase;
  readonly queuePrefix: () => Promise<string>;
  readonly timing?: Timing;
}

/** Serves the `jobs` contract. An installation has one. */
export class JobBoard implements JobService {
  private readonly timing: Timing;
  private readonly ledger: Ledger;
  private readonly leases: Leases;
  private readonly scheduler: Scheduler;
  private readonly stopping = new AbortController();
  /** For each kind, when a task last had its first start. */
  private readonly lastStarted = new Map<string, number>();
  private scheduling: Promise<void> | undefined;

  constructor(private readonly parts: BoardParts) {
    this.timing = parts.timing ?? TIMING;
    this.ledger = new Ledger(parts.database);
    this.leases = new Leases(this.timing);
    this.scheduler = new Scheduler(this.ledger, this.leases, this.timing, parts);
  }

  start(): void {
    this.scheduling ??= this.scheduler.run(this.stopping.signal);
  }

  async stop(): Promise<void> {
    this.stopping.abort();
    await this.scheduling;
  }

  putJob: Handles<'putJob'> = (definition, { signal, queryId }) =>
    this.change(signal, async (change) => {
      checkedName("A job's name", definition.name);
      const old = await change.jobs.named(definition);
      const kept = old !== undefined && definition.ifExists === 'keep';
      const job = kept ? old : await defineJob(change, definition, old);
      const task = definition.runNow && !kept ? describeTask(await runJob(change, job, queryId)) : undefined;
      const busy = (await change.tasks.open(job.kind)).some(belongsTo(job));
      return { job: describeJob(job, busy), existed: old !== undefined, task };
    });

  setJobPaused: Handles<'setJobPaused'> = (request, { signal }) =>
    this.changeJob(request, signal, request.paused ? pauseJob : resumeJob);

  dropJob: Handles<'dropJob'> = (name, { signal }) => this.changeJob(name, signal, dropJob);

  runJob: Handles<'runJob'> = (request, { signal, queryId }) =>
    this.change(signal, async (change) => {
      const job = await change.jobs.named(request);
      return job && describeTask(await runJob(change, job, queryId, request.payload));
    });

  /** In a change, since a turn that is taken between its two reads would make a job look finished. */
  listJobs: Handles<'listJobs'> = ({ kind, name }, { signal }) =>
    this.ledger.change(signal, async ({ jobs, tasks }) => {
      const busy = new Set((await tasks.open(kind)).map(({ job_id }) => job_id));
      return (await jobs.list(kind, name)).map((job) => describeJob(job, busy.has(job.id)));
    });

  submitTask: Handles<'submitTask'> = (request, { signal, queryId }) =>
    this.change(signal, async (change) => {
      const { kind } = request;
      const once = checkedName('An idempotency key', request.idempotencyKey);
      const earlier = once === undefined ? undefined : await change.tasks.findSubmitted(kind, once);
      if (earlier !== undefined) return describeTask(earlier);
      await checkRoomForTask(change, kind);
      const task = await createTask(change, {
        kind,
        task_key: checkedName("A task's key", request.key) ?? null,
        idempotency_key: once ?? null,
        triggered_by: 'manual',
        query_id: queryId,
        policy: storedPolicy(request),
        payload: storedPayload(kind, request.payload),
      });
      return describeTask(task);
    });

  cancelTask: Handles<'cancelTask'> = ({ kind, id, ifUnstarted }, { signal }) =>
    this.change(signal, async (change) => {
      const task = await change.tasks.find(id);
      return task?.kind === kind && !(ifUnstarted && task.attempt > 0) && cancelTask(change, id);
    });

  listTasks: Handles<'listTasks'> = async (filter) => (await this.ledger.tasks.list(filter)).map(describeTask);

  awaitTask: Handles<'awaitTask'> = async ({ id }, { signal }) => {
    const since = performance.now();
    const task = await this.follow(id, signal, ({ ended_at }) => ended_at === null);
    const stalled = task?.state === 'pending' && (await this.isStalled(task, since));
    return { task: task && describeTask(task), stalled };
  };

  getQueuePrefix: Handles<'getQueuePrefix'> = () => this.parts.queuePrefix();

  claimTask: Handles<'claimTask'> = async ({ kind, runner }, { signal }) => {
    const { task, changed } = await this.ledger.change(signal, (change) => claimTask(change, kind, runner));
    if (changed) this.scheduler.poke();
    if (task?.attempt === 1) this.lastStarted.set(kind, performance.now());
    return task && { task: describeTask(task), timeoutMs: policyOf(task).timeoutMs };
  };

  holdLease: Handles<'holdLease'> = (lease, { signal }) =>
    this.leases.hold(lease, async () => {
      const undisturbed = (task: TaskRow): boolean =>
        isLeased(task, lease) && (lease.unwinding === true || !task.cancel_requested);
      const task = await this.follow(lease.id, signal, undisturbed);
      if (!isLeased(task, lease)) return 'lost';
      return task.cancel_requested ? 'cancelled' : 'held';
    });

  reportProgress: Handles<'reportProgress'> = (report, { signal }) =>
    this.changeLeased(report, signal, (change, task) => change.move(task, { progress: toJson(report.progress) }));

  reportOutcome: Handles<'reportOutcome'> = ({ outcome, progress, ...lease }, { signal }) =>
    this.changeLeased(lease, signal, async (change, task) => {
      const latest = progress === undefined ? task : await change.move(task, { progress: toJson(progress) });
      await settleTask(change, latest, outcome);
    });

  /** Pokes after a failure too: a commit whose answer was lost may have happened. */
  private change<Result>(signal: AbortSignal, work: (change: Change) => Promise<Result>): Promise<Result> {
    return this.ledger.change(signal, work).finally(this.scheduler.poke);
  }

  private changeJob(name: JobName, signal: AbortSignal, work: Step<JobRow>): Promise<boolean> {
    return this.change(signal, async (change) => {
      const job = await change.jobs.named(name);
      if (job !== undefined) await work(change, job);
      return job !== undefined;
    });
  }

  private changeLeased(lease: Lease, signal: AbortSignal, work: Step<TaskRow>): Promise<boolean> {
    return this.change(signal, async (change) => {
      const task = await change.tasks.find(lease.id);
      if (!isLeased(task, lease)) return false;
      await work(change, task);
      return true;
    });
  }

  /** The task, as soon as `goOn` is false of it, or else after a while. */
  private async follow(
    id: number,
    signal: AbortSignal,
    goOn: (task: TaskRow) => boolean,
  ): Promise<TaskRow | undefined> {
    const bell = new Bell();
    let latest: TaskRow | undefined;
    const unwatch = this.ledger.watch(id, (task) => {
      latest = task;
      if (!goOn(task)) bell.ring();
    });
    try {
      const found = await this.ledger.tasks.find(id);
      if (found !== undefined && goOn(found)) await bell.sleep(this.timing.holdMs, signal);
      signal.throwIfAborted();
      return latest ?? found;
    } finally {
      unwatch();
    }
  }

  private async isStalled({ id, kind, attempt, ready_at }: TaskRow, since: number): Promise<boolean> {
    // A queue that moves has no task running between any two.
    if (attempt === 0 && (this.lastStarted.get(kind) ?? -Infinity) >= since) return false;
    const now = Date.now();
    const open = await this.ledger.tasks.open(kind);
    if (ready_at > now || !open.some(({ state }) => state === 'running')) return true;
    return startable(open, now).some((task) => task.id === id);
  }
}

type Step<Row> = (change: Change, row: Row) => Promise<unknown>;
