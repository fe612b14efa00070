import { type OpenTask, policyOf } from '../records/task-records';

/**
 * The open tasks that may all start now, given oldest first. One that waits, even in back-off, keeps its place in its
 * key and its job, so that later ones do not overtake it. It keeps none in its kind.
 */
export function startable(open: readonly OpenTask[], now: number): OpenTask[] {
  const taken = new Map<string, number>();
  const used = (place: string | undefined): number => (place === undefined ? 0 : (taken.get(place) ?? 0));
  const take = (place: string | undefined): void => {
    if (place !== undefined) taken.set(place, used(place) + 1);
  };

  const chosen: OpenTask[] = [];
  const running = open.filter(({ state }) => state === 'running');
  for (const task of [...running, ...open.filter(({ state }) => state === 'pending')]) {
    const { kind, task_key, job_name } = task;
    const key = task_key === null ? undefined : `${kind} key ${task_key}`;
    // By name, so that a job that was dropped and made again does not overlap its former self.
    const job = job_name === null ? undefined : `${kind} job ${job_name}`;
    const { concurrency, concurrencyPerKey } = policyOf(task);
    const starts =
      task.state === 'pending' &&
      task.ready_at <= now &&
      used(kind) < concurrency &&
      used(key) < concurrencyPerKey &&
      used(job) === 0;
    if (starts) chosen.push(task);
    if (starts || task.state === 'running') take(kind);
    take(key);
    take(job);
  }
  return chosen;
}
