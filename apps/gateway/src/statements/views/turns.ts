import { untilAborted } from '@thetis/service-kit';

/** By table id, the end of the last work that has asked for a turn. The store is this process's alone. */
const queues = new Map<number, Promise<unknown>>();

/** Runs `work` when all earlier work on the same view has ended. */
export async function inTurn<Outcome>(id: number, signal: AbortSignal, work: () => Promise<Outcome>): Promise<Outcome> {
  const earlier = queues.get(id) ?? Promise.resolve();
  const outcome = untilAborted(earlier, signal).then(work);
  // Work that gives up waiting must not let later work pass that which still runs.
  const end = Promise.allSettled([earlier, outcome]).then(() => {
    if (queues.get(id) === end) queues.delete(id);
  });
  queues.set(id, end);
  return outcome;
}

export const isBusy = (id: number): boolean => queues.has(id);
