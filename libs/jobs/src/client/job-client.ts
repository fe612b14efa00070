import type { JobInfo, JobKind, JobService, TaskInfo } from '@thetis/contracts';
import { ThetisError } from '@thetis/errors';
import type { ZodType } from 'zod';
import type { Jobs, RunningTask } from '../jobs';
import { TIMING, type Timing } from '../timing';
import { Runner, type RunnerParts } from './runner';
import { Waiting } from './waiting';

function checked<Value>(schema: ZodType<Value>, value: unknown, what: string): Value {
  const parsed = schema.safeParse(value);
  if (parsed.success) return parsed.data;
  const faults = parsed.error.issues.map(({ path, message }) => [...path.map(String), message].join(': '));
  throw new ThetisError('invalid-argument', `Invalid ${what}: ${faults.join('; ')}`);
}

const payloadOf = <P, R>({ name, payload }: JobKind<P, R>, value: unknown): P =>
  checked(payload, value, `payload of a ${name} job`);

const resultOf = <P, R>({ name, result }: JobKind<P, R>, value: unknown): R =>
  result === undefined ? (undefined as R) : checked(result, value, `result of a ${name} job`);

/** What is on record was checked on its way in. */
const taskOf = <P, R>(_kind: JobKind<P, R>, task: TaskInfo): TaskInfo<P, R> => task as TaskInfo<P, R>;
const jobOf = <P, R>(_kind: JobKind<P, R>, job: JobInfo): JobInfo<P> => job as JobInfo<P>;

export type ClientParts = Omit<RunnerParts, 'timing'> & { readonly timing?: Timing };

/** A process's `Jobs`. Its handlers run between `start` and `stop`. */
export class JobClient implements Jobs {
  private readonly service: JobService;
  private readonly runner: Runner;
  private readonly waiting: Waiting;

  constructor({ timing = TIMING, ...parts }: ClientParts) {
    this.service = parts.service;
    this.runner = new Runner({ ...parts, timing });
    this.waiting = new Waiting(parts.service, timing);
  }

  start(): void {
    this.runner.start();
  }

  stop(): Promise<void> {
    return this.runner.stop();
  }

  handle: Jobs['handle'] = (kind, handler) => {
    this.runner.add(kind.name, async (task: RunningTask<unknown>) => {
      task.signal.throwIfAborted();
      const payload = payloadOf(kind, task.info.payload);
      return resultOf(kind, await handler(payload, { ...task, info: { ...task.info, payload } }));
    });
  };

  submit: Jobs['submit'] = async (kind, payload, context, options) => {
    const request = { ...options, kind: kind.name, policy: kind.policy, payload: payloadOf(kind, payload) };
    return taskOf(kind, await this.service.submitTask(request, context));
  };

  wait: Jobs['wait'] = async (kind, id, context) =>
    resultOf(kind, await this.waiting.wait({ kind: kind.name, id }, context));

  attend: Jobs['attend'] = async (kind, id, context) =>
    resultOf(kind, await this.waiting.attend({ kind: kind.name, id }, context));

  run: Jobs['run'] = async (kind, payload, context, options) => {
    context.signal.throwIfAborted();
    // An abort in the middle of the submission could leave a task whose id nobody knows.
    const { id } = await this.submit(kind, payload, { ...context, signal: new AbortController().signal }, options);
    return this.attend(kind, id, context);
  };

  cancel: Jobs['cancel'] = (kind, id, context) => this.service.cancelTask({ kind: kind.name, id }, context);

  listTasks: Jobs['listTasks'] = async (kind, context, filter) =>
    (await this.service.listTasks({ ...filter, kind: kind.name }, context)).map((task) => taskOf(kind, task));

  put: Jobs['put'] = async (kind, definition, context) => {
    const request = {
      ...definition,
      kind: kind.name,
      policy: kind.policy,
      payload: payloadOf(kind, definition.payload),
    };
    const { job, existed, task } = await this.service.putJob(request, context);
    return { job: jobOf(kind, job), existed, task: task && taskOf(kind, task) };
  };

  ensure: Jobs['ensure'] = (kind, definition) => {
    this.runner.insist(`define the job ${definition.name}`, (context) =>
      this.put(kind, { ...definition, ifExists: 'replace' }, context),
    );
  };

  pause: Jobs['pause'] = (kind, name, context) =>
    this.service.setJobPaused({ kind: kind.name, name, paused: true }, context);

  resume: Jobs['resume'] = (kind, name, context) =>
    this.service.setJobPaused({ kind: kind.name, name, paused: false }, context);

  drop: Jobs['drop'] = (kind, name, context) => this.service.dropJob({ kind: kind.name, name }, context);

  runNow: Jobs['runNow'] = async (kind, name, context, payload) => {
    const request = { kind: kind.name, name, payload: payload === undefined ? undefined : payloadOf(kind, payload) };
    const task = await this.service.runJob(request, context);
    return task && taskOf(kind, task);
  };

  listJobs: Jobs['listJobs'] = async (kind, context, name) =>
    (await this.service.listJobs({ kind: kind.name, name }, context)).map((job) => jobOf(kind, job));
}
