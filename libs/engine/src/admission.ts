import { Slots } from '@thetis/errors';

const TRIAL_MS = 250;
const TRIAL_OVER = new Error('The work outlasted its trial');

/**
 * A call into DuckDB occupies a thread of libuv's pool until it returns. Long work gets half of the pool. While that is
 * busy, new work gets a brief trial on another quarter, so short queries still answer. The rest is left to file I/O.
 */
export class Admission {
  private readonly long: Slots;
  private readonly trial: Slots;

  constructor(poolSize: number) {
    this.long = new Slots(Math.max(1, Math.floor(poolSize / 2)));
    this.trial = new Slots(Math.max(1, Math.floor(poolSize / 4)));
  }

  /** `attempt` must leave no effect when its signal stops it: it is run again if it outlasts its trial. */
  async start<Result>(attempt: (signal: AbortSignal) => Promise<Result>, signal: AbortSignal): Promise<Result> {
    signal.throwIfAborted();
    if (this.long.tryTake()) return this.holdingLong(() => attempt(signal));
    try {
      return await this.onTrial(attempt, signal);
    } catch (error) {
      if (error !== TRIAL_OVER) throw error;
      return this.resume(() => attempt(signal), signal);
    }
  }

  /** For work that cannot start again, such as the next rows of a result. */
  async resume<Result>(work: () => Promise<Result>, signal: AbortSignal): Promise<Result> {
    await this.long.take(signal);
    return this.holdingLong(work);
  }

  private async holdingLong<Result>(work: () => Promise<Result>): Promise<Result> {
    try {
      return await work();
    } finally {
      this.long.give();
    }
  }

  private async onTrial<Result>(
    attempt: (signal: AbortSignal) => Promise<Result>,
    outer: AbortSignal,
  ): Promise<Result> {
    await this.trial.take(outer);
    let held = this.trial;
    const trial = new AbortController();
    const timer = setTimeout(() => {
      if (!this.long.tryTake()) return trial.abort(TRIAL_OVER);
      held.give();
      held = this.long;
    }, TRIAL_MS);
    try {
      return await attempt(AbortSignal.any([outer, trial.signal]));
    } finally {
      clearTimeout(timer);
      held.give();
    }
  }
}
