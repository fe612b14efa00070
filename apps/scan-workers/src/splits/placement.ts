import { createHash } from 'node:crypto';

interface Keyed {
  readonly key: string;
}

/** A worker may be ahead of the least loaded one by this part of an even share. */
const SLACK = 1 / 4;

/** Rendezvous hashing: the workers in the order in which they want a split. No worker's place depends on another. */
export function rank<Worker extends Keyed>(key: string, workers: readonly Worker[]): Worker[] {
  const weightOf = (worker: Worker): number =>
    createHash('sha256').update(`${worker.key}\0${key}`).digest().readUIntBE(0, 6);
  return workers
    .map((worker) => ({ worker, weight: weightOf(worker) }))
    .sort((a, b) => b.weight - a.weight)
    .map(({ worker }) => worker);
}

/** Each worker's splits. One goes to the first in its rank that is not too far ahead, so even a few are shared evenly. */
export function place<Split extends Keyed, Worker extends Keyed>(
  splits: readonly Split[],
  workers: readonly Worker[],
): Map<Worker, Split[]> {
  const shares = new Map(workers.map((worker) => [worker, [] as Split[]]));
  const loadOf = (worker: Worker): number => shares.get(worker)?.length ?? 0;
  const lead = Math.floor((splits.length / workers.length) * SLACK);
  for (const split of splits) {
    const most = Math.min(...workers.map(loadOf)) + lead;
    const chosen = rank(split.key, workers).find((worker) => loadOf(worker) <= most);
    if (chosen) shares.get(chosen)?.push(split);
  }
  return shares;
}
