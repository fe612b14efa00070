import { setMaxListeners } from 'node:events';
import type { CallContext, RunnerId } from '@thetis/contracts';
import { ThetisError } from '@thetis/errors';
import { Bell, pause } from '../bell';
import type { Dispatcher } from '../dispatch/dispatcher';
import type { RunningTask } from '../jobs';
import { Attempt, type AttemptParts } from './attempt';

export interface RunnerParts extends AttemptParts {
  readonly dispatcher: Dispatcher;
  /** May wait until the process is ready for work. */
  readonly identify: (signal: AbortSignal) => Promise<RunnerId>;
}

type Handler = (task: RunningTask<unknown>) => Promise<unknown>;

/** Claims and runs the tasks of the kinds that this process handles. */
export class Runner {
  private readonly kinds = new Set<string>();
  private readonly attempts = new Map<Attempt, Promise<void>>();
  private readonly loops: Promise<void>[] = [];
  private readonly starting = new AbortController();
  private errands: Promise<unknown> = this.started();
  private readonly stopping = new AbortController();
  /** Not that of `stopping`: a claim that is cut off would leave a lease that nobody hands back. */
  private readonly gone = new AbortController();
  private readonly context: CallContext = { queryId: 'jobs', signal: this.gone.signal };

  constructor(private readonly parts: RunnerParts) {
    setMaxListeners(0, this.starting.signal, this.stopping.signal, this.gone.signal);
  }

  add(kind: string, handler: Handler): void {
    if (this.kinds.has(kind)) throw new ThetisError('internal', `The job kind '${kind}' has two handlers`);
    this.kinds.add(kind);
    this.loops.push(this.serve(kind, handler));
  }

  /** Makes a call once the runner has started, and again until it works. */
  insist(what: string, call: (context: CallContext) => Promise<unknown>): void {
    // One after another, so that the last to be asked for is the last to be made.
    this.errands = this.errands.then(() => this.persist(what, () => call(this.context)));
  }

  start(): void {
    this.starting.abort();
  }

  /** Takes no more tasks, and hands back those that run. */
  async stop(): Promise<void> {
    this.stopping.abort(new ThetisError('cancelled', 'The server is shutting down'));
    this.starting.abort();
    for (const attempt of this.attempts.keys()) attempt.handBack();
    void Promise.all(this.loops)
      .then(() => Promise.all(this.attempts.values()))
      .then(() => this.gone.abort(this.stopping.signal.reason));
    await pause(this.parts.timing.unwindMs + this.parts.timing.tickMs, this.gone.signal);
    this.gone.abort(this.stopping.signal.reason);
    for (const attempt of this.attempts.keys()) attempt.abandon();
  }

  private started(): Promise<void> {
    return pause(Infinity, this.starting.signal);
  }

  private async serve(kind: string, handler: Handler): Promise<void> {
    const { service, dispatcher, identify } = this.parts;
    const { signal } = this.stopping;
    const bell = new Bell();
    await this.started();
    if (!signal.aborted) dispatcher.listen(kind, bell.ring, signal);
    while (!signal.aborted) {
      const claimed = await this.persist(`claim a ${kind} task`, async () =>
        service.claimTask({ kind, runner: await identify(signal) }, this.context),
      );
      if (claimed === undefined) await bell.sleep(dispatcher.pollMs, signal);
      else this.launch(new Attempt(this.parts, claimed.task), handler, claimed.timeoutMs);
    }
  }

  private launch(attempt: Attempt, handler: Handler, timeoutMs: number): void {
    if (this.stopping.signal.aborted) attempt.handBack();
    const running = attempt.run(handler, timeoutMs).then(() => void this.attempts.delete(attempt));
    this.attempts.set(attempt, running);
  }

  /** Undefined if the runner stops first. */
  private async persist<Reply>(what: string, call: () => Promise<Reply>): Promise<Reply | undefined> {
    const { signal } = this.stopping;
    while (!signal.aborted) {
      try {
        return await call();
      } catch (error) {
        this.parts.log.debug({ err: error }, `Could not ${what} yet`);
        await pause(this.parts.timing.retryMs, signal);
      }
    }
    return undefined;
  }
}
