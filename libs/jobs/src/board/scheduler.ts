import type { Lease, RunnerId } from '@thetis/contracts';
import { Bell } from '../bell';
import type { Dispatcher } from '../dispatch/dispatcher';
import type { Log } from '../log';
import type { OpenTask } from '../records/task-records';
import type { Timing } from '../timing';
import type { Leases } from './leases';
import type { Ledger } from './ledger';
import { takeTurns } from './named-jobs';
import { startable } from './startable';
import { loseLease } from './task-states';

/** Timers do not follow a clock that is set, or a machine that sleeps. */
const LONGEST_SLEEP_MS = 60_000;

export interface SchedulerParts {
  readonly dispatcher: Dispatcher;
  /** Whether a process is known to have ended, so that its leases need not run out first. */
  readonly isGone: (runner: RunnerId) => boolean;
  readonly log: Log;
}

const leaseOf = ({ id, attempt }: OpenTask): Lease => ({ id, attempt });

/** Does what time brings: takes turns, ends leases, and wakes runners. With no open task, it sleeps to the next turn. */
export class Scheduler {
  private readonly bell = new Bell();
  private wokenAt = new Map<string, number>();

  constructor(
    private readonly ledger: Ledger,
    private readonly leases: Leases,
    private readonly timing: Timing,
    private readonly parts: SchedulerParts,
  ) {}

  /** The records have changed. */
  readonly poke = this.bell.ring;

  async run(signal: AbortSignal): Promise<void> {
    let failing = false;
    while (!signal.aborted) {
      let sleepMs = this.timing.tickMs;
      try {
        sleepMs = await this.tick(signal);
        failing = false;
      } catch (error) {
        if (!failing && error !== signal.reason)
          this.parts.log.warn({ err: error }, 'Jobs wait for the metadata database');
        failing = true;
      }
      await this.bell.sleep(sleepMs, signal);
    }
  }

  /** Resolves to how long nothing will need doing. */
  private async tick(signal: AbortSignal): Promise<number> {
    const open = await this.ledger.tasks.open();
    const now = Date.now();
    this.wake(startable(open, now));

    const running = open.filter(({ state }) => state === 'running');
    const gone = running.filter((task) =>
      this.parts.isGone({ node: task.runner_node ?? '', incarnation: task.runner_incarnation ?? '' }),
    );
    const expired = [...gone.map(leaseOf), ...this.leases.expired(running.map(leaseOf))];
    for (const lease of expired) {
      this.parts.log.warn({ task: lease.id, attempt: lease.attempt }, "A task's runner was lost");
      await this.ledger.change(signal, (change) => loseLease(change, lease));
    }
    const nextTurn = await this.ledger.jobs.nextTurn();
    if (nextTurn <= now) await this.ledger.change(signal, takeTurns);
    if (nextTurn <= now || expired.length > 0) return 0;

    if (open.length === 0 && nextTurn === Infinity) return Infinity;
    const retries = open.map(({ ready_at }) => ready_at).filter((time) => time > now);
    const next = retries.reduce((a, b) => Math.min(a, b), nextTurn);
    return Math.min(next - now, open.length > 0 ? this.timing.tickMs : LONGEST_SLEEP_MS);
  }

  /** A wake-up may be lost, so it is repeated until the task is claimed. */
  private wake(tasks: readonly OpenTask[]): void {
    const now = performance.now();
    const wokenAt = new Map<string, number>();
    for (const { kind, id, attempt } of tasks) {
      const name = `${id}-${attempt}`;
      const last = this.wokenAt.get(name) ?? -Infinity;
      const due = now - last >= this.timing.tickMs / 2;
      wokenAt.set(name, due ? now : last);
      if (due) this.parts.dispatcher.wake(kind, name);
    }
    this.wokenAt = wokenAt;
  }
}
