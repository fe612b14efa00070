import { setTimeout as sleep } from 'node:timers/promises';
import type { ClusterNode } from '@thetis/launcher';
import { vi } from 'vitest';

/** Far beyond what any of the work takes, and far below `query_timeout`. */
const HANG_MS = 45_000;
const PAUSE_MS = 200;

export interface Attempt {
  readonly work: string;
  readonly began: number;
  readonly ended: number;
  /** `disconnected`: it got no answer from the gateway. `refused`: the answer was an error. */
  readonly outcome: 'right' | 'wrong' | 'hung' | 'refused' | 'disconnected';
  readonly message: string;
}

export class WrongAnswer extends Error {}
export class Refusal extends Error {}
class Hang extends Error {}

function outcomeOf(error: unknown): Attempt['outcome'] {
  if (error instanceof Hang) return 'hung';
  if (error instanceof Refusal || (error as { sqlMessage?: string }).sqlMessage) return 'refused';
  const { code = '', fatal } = error as { code?: string; fatal?: boolean };
  return fatal || ['ECONNREFUSED', 'ECONNRESET', 'EPIPE'].includes(code) ? 'disconnected' : 'wrong';
}

/** Clients that do their work over and over, and keep a record of how each attempt went. */
export function startTraffic(works: Record<string, () => Promise<unknown>>) {
  const attempts: Attempt[] = [];
  let isStopped = false;

  async function attempt(work: string, run: () => Promise<unknown>) {
    const began = Date.now();
    let timer: NodeJS.Timeout | undefined;
    const hang = new Promise((_, reject) => (timer = setTimeout(() => reject(new Hang()), HANG_MS)));
    const result = await Promise.race([run(), hang]).then(
      () => ({ outcome: 'right' as const, message: '' }),
      (error: Error) => ({ outcome: outcomeOf(error), message: error.message }),
    );
    clearTimeout(timer);
    attempts.push({ work, began, ended: Date.now(), ...result });
  }

  const loops = Object.entries(works).map(async ([work, run]) => {
    while (!isStopped) {
      await attempt(work, run);
      await sleep(PAUSE_MS);
    }
  });

  return {
    attempts,
    /** Waits for an attempt at each kind of work that `accept` takes, and that begins or fails after this call. */
    async nextRound(accept: (attempt: Attempt) => boolean = () => true) {
      const now = Date.now();
      const isNew = ({ outcome, began, ended }: Attempt) => (outcome === 'right' ? began : ended) > now;
      const find = (work: string) => attempts.find((each) => each.work === work && isNew(each) && accept(each));
      await vi.waitFor(
        () => {
          const missing = Object.keys(works).find((work) => !find(work));
          if (missing) throw new Error(`Stuck at ${JSON.stringify(attempts.findLast(({ work }) => work === missing))}`);
        },
        { timeout: 2 * HANG_MS },
      );
    },
    async stop() {
      isStopped = true;
      await Promise.all(loops);
    },
  };
}

/** Runs a statement on a connection that is kept for as long as it lives, so that sessions meet the faults too. */
export function sessionOn(gateway: ClusterNode) {
  let client: Awaited<ReturnType<ClusterNode['connect']>> | undefined;
  return async (sql: string) => {
    try {
      client ??= await gateway.connect();
      return (await client.rows(sql)).map(String);
    } catch (error) {
      if (outcomeOf(error) !== 'refused') client = undefined;
      throw error;
    }
  };
}
