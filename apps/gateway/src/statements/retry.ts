import { setTimeout as sleep } from 'node:timers/promises';
import { hasCode } from '@thetis/errors';

const MOST_ATTEMPTS = 200;
const LONGEST_PAUSE_MS = 20;

/** A statement takes no lock while it is bound. If a table changed under it, it has had no effect, and starts again. */
export async function untilSettled<Outcome>(signal: AbortSignal, attempt: () => Promise<Outcome>): Promise<Outcome> {
  for (let count = 1; ; count++) {
    try {
      return await attempt();
    } catch (error) {
      if (!hasCode(error, 'table-changed') || count === MOST_ATTEMPTS) throw error;
    }
    await sleep(Math.min(count, LONGEST_PAUSE_MS));
    signal.throwIfAborted();
  }
}
