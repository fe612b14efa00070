import { type CallContext, INSERT_JOB } from '@thetis/contracts';
import type { Jobs } from '@thetis/jobs';

/** Drops the jobs of CREATE JOB that had finished by `limit`. */
export async function dropFinishedJobs(
  jobs: Pick<Jobs, 'listJobs' | 'listTasks' | 'drop'>,
  limit: number,
  call: CallContext,
): Promise<void> {
  for (const { name, state, createdAt } of await jobs.listJobs(INSERT_JOB, call)) {
    if (state !== 'finished' || createdAt > limit) continue;
    const last = (await jobs.listTasks(INSERT_JOB, call, { jobName: name })).at(-1);
    if ((last?.endedAt ?? createdAt) <= limit) await jobs.drop(INSERT_JOB, name, call);
  }
}
