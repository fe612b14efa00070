import type { Jobs } from '@thetis/jobs';
import { expect, it } from 'vitest';
import { dropFinishedJobs } from './finished-jobs';

it('drops only the jobs whose last task had ended by the limit', async () => {
  const kept = new Map(
    [
      { name: 'long done', state: 'finished', createdAt: 1, ends: [2, 10] },
      { name: 'never ran', state: 'finished', createdAt: 1, ends: [] },
      { name: 'just done', state: 'finished', createdAt: 1, ends: [2, 11] },
      { name: 'just made', state: 'finished', createdAt: 11, ends: [] },
      { name: 'rare', state: 'active', createdAt: 1, ends: [2] },
      { name: 'paused', state: 'paused', createdAt: 1, ends: [2] },
    ].map((job) => [job.name, job]),
  );
  const jobs = {
    listJobs: async () => [...kept.values()],
    listTasks: async (_kind: unknown, _call: unknown, { jobName }: { jobName: string }) =>
      kept.get(jobName)!.ends.map((endedAt) => ({ endedAt })),
    drop: async (_kind: unknown, name: string) => kept.delete(name),
  };
  await dropFinishedJobs(jobs as unknown as Jobs, 10, { queryId: 'test', signal: new AbortController().signal });
  expect([...kept.keys()]).toEqual(['just done', 'just made', 'rare', 'paused']);
});
