import type { CallContext, JobService, TaskInfo } from '@thetis/contracts';
import { hasCode, ThetisError } from '@thetis/errors';
import { pause } from '../bell';
import type { Timing } from '../timing';

export interface TaskName {
  readonly kind: string;
  readonly id: number;
}

/** A caller's wait for the end of a task. Each method resolves to the task's result, or throws its error. */
export class Waiting {
  constructor(
    private readonly service: JobService,
    private readonly timing: Timing,
  ) {}

  async wait(name: TaskName, context: CallContext): Promise<unknown> {
    return resultOf(await this.follow(name, context));
  }

  async attend(name: TaskName, context: CallContext): Promise<unknown> {
    const task = await this.follow(name, context).catch((error: unknown) => {
      if (!context.signal.aborted) throw error;
      return this.cancel(name, context);
    });
    if (task.attempt === 0 && task.endedAt === undefined) {
      if (await this.service.cancelTask({ ...name, ifUnstarted: true }, context)) {
        const advice = `No service that runs ${name.kind} jobs is available; nothing was done`;
        throw new ThetisError('unavailable', advice);
      }
      return this.attend(name, context);
    }
    return resultOf(task);
  }

  /** Waits for the handler to stop, so that the caller's next step does not race it. It may have succeeded first. */
  private async cancel(name: TaskName, { queryId, signal }: CallContext): Promise<TaskInfo> {
    const context = { queryId, signal: AbortSignal.timeout(this.timing.unwindMs) };
    const task = await this.service
      .cancelTask(name, context)
      .then(() => this.follow(name, context))
      .catch(() => undefined);
    if (task?.state === 'succeeded') return task;
    throw signal.reason;
  }

  /** The task once it has ended, or as it is when outages have used up the patience. */
  private async follow({ kind, id }: TaskName, context: CallContext): Promise<TaskInfo> {
    let stalledMs = 0;
    const spent = (ms: number): boolean => (stalledMs += ms) >= this.timing.patienceMs;
    for (;;) {
      context.signal.throwIfAborted();
      const askedAt = performance.now();
      try {
        const { task, stalled } = await this.service.awaitTask({ id }, context);
        if (task?.kind !== kind) throw new ThetisError('cancelled', `The ${kind} task ${id} is no longer on record`);
        // Not the time that passed: a process that was busy or stood still has given its runners no chance either.
        if (task.endedAt !== undefined || (stalled && spent(this.timing.holdMs))) return task;
        if (!stalled && task.attempt === 0) stalledMs = 0;
      } catch (error) {
        if (!hasCode(error, 'unavailable')) throw error;
        await pause(this.timing.retryMs, context.signal);
        if (spent(performance.now() - askedAt)) throw heldUp({ kind, id }, error.message);
      }
    }
  }
}

function heldUp({ kind, id }: TaskName, cause: string): ThetisError {
  return new ThetisError('unavailable', `The ${kind} task ${id} is held up, and goes on in the background: ${cause}`);
}

function resultOf(task: TaskInfo): unknown {
  if (task.state === 'succeeded') return task.result;
  if (task.endedAt !== undefined && task.error !== undefined)
    throw new ThetisError(task.error.code, task.error.message);
  throw heldUp(task, task.error?.message ?? 'No service that runs it is available');
}
