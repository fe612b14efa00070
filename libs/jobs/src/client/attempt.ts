import type { CallContext, JobService, Lease, Outcome, Progress, TaskInfo } from '@thetis/contracts';
import { hasCode, messageOf, ThetisError } from '@thetis/errors';
import { Bell, pause } from '../bell';
import type { RunningTask } from '../jobs';
import type { Log } from '../log';
import type { Timing } from '../timing';

const LONGEST_TIMER_MS = 2 ** 31 - 1;
const MAX_MESSAGE_CHARACTERS = 8192;

export interface AttemptParts {
  readonly service: JobService;
  readonly log: Log;
  readonly timing: Timing;
  /** The process is shutting down, which may be why a handler was cancelled. */
  readonly isStopping: () => boolean;
}

/** One run of a handler, under one lease. */
export class Attempt {
  private readonly lease: Lease;
  /** Stops the handler. */
  private readonly work = new AbortController();
  /** Stops the calls that go on beside it. */
  private readonly over = new AbortController();
  private readonly context: CallContext;
  private readonly progressed = new Bell();
  private progress: Progress | undefined;

  constructor(
    private readonly parts: AttemptParts,
    private readonly info: TaskInfo,
  ) {
    this.lease = { id: info.id, attempt: info.attempt };
    this.context = { queryId: info.queryId, signal: this.over.signal };
  }

  /** Never rejects. */
  async run(handler: (task: RunningTask<unknown>) => Promise<unknown>, timeoutMs: number): Promise<void> {
    const expire = (): void =>
      this.work.abort(new ThetisError('timeout', `The task ran longer than its limit of ${timeoutMs / 1000} s`));
    const timer = timeoutMs > 0 ? setTimeout(expire, Math.min(timeoutMs, LONGEST_TIMER_MS)) : undefined;
    void this.holdLease();
    void this.sendProgress();
    const outcome = await Promise.race([this.outcomeOf(handler), this.giveUpOnHandler()]);
    clearTimeout(timer);
    await this.report(outcome);
    this.over.abort(ENDED);
  }

  /** Stops the handler, so that another process can take the task. */
  handBack(): void {
    this.work.abort(HANDED_BACK);
  }

  /** Stops trying to report. The lease runs out by itself. */
  abandon(): void {
    this.over.abort(ENDED);
  }

  private async outcomeOf(handler: (task: RunningTask<unknown>) => Promise<unknown>): Promise<Outcome> {
    const { info, work } = this;
    const progress = (latest: Progress): void => {
      this.progress = latest;
      this.progressed.ring();
    };
    try {
      const task = { info, label: `job_task_${info.id}`, queryId: info.queryId, signal: work.signal, progress };
      return { kind: 'succeeded', result: await handler(task) };
    } catch (error) {
      return this.failure(work.signal.aborted ? work.signal.reason : error);
    }
  }

  /** A handler that ignores its signal must not keep its task running for ever. */
  private async giveUpOnHandler(): Promise<Outcome> {
    await pause(Infinity, this.work.signal);
    await pause(this.parts.timing.unwindMs, this.over.signal);
    return this.failure(this.work.signal.reason);
  }

  private failure(error: unknown): Outcome {
    if (error === HANDED_BACK || (this.parts.isStopping() && hasCode(error, 'cancelled')))
      return { kind: 'handed-back' };
    const code = error instanceof ThetisError ? error.code : 'internal';
    if (code === 'internal') this.parts.log.error({ ...this.fields(), err: error }, "A task's handler broke");
    return { kind: 'failed', error: { code, message: messageOf(error).slice(0, MAX_MESSAGE_CHARACTERS) } };
  }

  /** While the records are out of reach the handler goes on: most likely nobody else can reach them either. */
  private async holdLease(): Promise<void> {
    let unwinding = false;
    while (!this.over.signal.aborted) {
      try {
        const verdict = await this.parts.service.holdLease({ ...this.lease, unwinding }, this.context);
        if (verdict === 'lost') {
          this.work.abort(LOST);
          return;
        }
        unwinding = verdict === 'cancelled';
        if (unwinding) this.work.abort(new ThetisError('cancelled', 'The task was cancelled'));
      } catch {
        await pause(this.parts.timing.retryMs, this.over.signal);
      }
    }
  }

  private async sendProgress(): Promise<void> {
    const { service, timing } = this.parts;
    const { signal } = this.over;
    for (;;) {
      await this.progressed.sleep(Infinity, signal);
      // A short task sends its progress only with its outcome.
      await pause(timing.tickMs, signal);
      if (signal.aborted || this.progress === undefined) return;
      await service
        .reportProgress({ ...this.lease, progress: this.progress }, this.context)
        .catch(this.progressed.ring);
    }
  }

  private async report(outcome: Outcome): Promise<void> {
    const { service, log, timing } = this.parts;
    while (!this.over.signal.aborted) {
      try {
        const recorded = await service.reportOutcome({ ...this.lease, outcome, progress: this.progress }, this.context);
        if (!recorded) log.warn(this.fields(), "A task's outcome was refused, since its lease had ended");
        else if (outcome.kind === 'failed')
          log.info({ ...this.fields(), ...outcome.error }, 'An attempt at a task failed');
        else log.debug({ ...this.fields(), outcome: outcome.kind }, 'An attempt at a task ended');
        return;
      } catch (error) {
        log.debug({ ...this.fields(), err: error }, "A task's outcome could not be recorded yet");
        await pause(timing.retryMs, this.over.signal);
      }
    }
  }

  private fields(): object {
    const { queryId, kind, id, attempt } = this.info;
    return { queryId, kind, task: id, attempt };
  }
}

const ENDED = new ThetisError('cancelled', 'The attempt has ended');
const HANDED_BACK = new ThetisError('unavailable', 'The server is shutting down');
const LOST = new ThetisError('unavailable', "The task's lease has ended");
