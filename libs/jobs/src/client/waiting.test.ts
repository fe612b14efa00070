import type { JobService } from '@thetis/contracts';
import { afterEach, expect, it, vi } from 'vitest';
import { TIMING } from '../timing';
import { Waiting } from './waiting';

afterEach(() => vi.restoreAllMocks());

/** Each answer comes after so many milliseconds. When they are used up, the task has succeeded. */
function waitThrough(answers: (readonly [ms: number, stalled: boolean])[]) {
  let now = 0;
  vi.spyOn(performance, 'now').mockImplementation(() => now);
  const task = { kind: 'work', id: 1, state: 'pending', attempt: 0 };
  const awaitTask = async () => {
    const answer = answers.shift();
    if (!answer) return { task: { ...task, state: 'succeeded', endedAt: 1, result: 'done' } };
    now += answer[0];
    return { task, stalled: answer[1] };
  };
  const call = { queryId: 'test', signal: new AbortController().signal };
  return new Waiting({ awaitTask } as unknown as JobService, TIMING).wait(task, call);
}

const STALLED = [TIMING.holdMs, true] as const;
const QUEUED = [TIMING.holdMs, false] as const;

it('gives up when no runner comes', async () => {
  await expect(waitThrough([STALLED, STALLED, STALLED, STALLED])).rejects.toThrow('No service that runs it');
});

it('does not add up the pauses of a queue that moves', async () => {
  expect(await waitThrough([STALLED, STALLED, STALLED, QUEUED, STALLED, STALLED, STALLED])).toBe('done');
});

it('does not take a process that stood still for one with no runner', async () => {
  expect(await waitThrough([[60_000, true]])).toBe('done');
});
