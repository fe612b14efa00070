import { ThetisError } from '@thetis/errors';
import { expect, test } from 'vitest';
import { type Backend, CALL, gate, install, kindOf, PATIENTLY, untilAborted } from './installation';

export function taskCases(backend: Backend) {
  test("a task's result and query id travel between processes", async () => {
    const { jobs, addProcess } = await install(backend);
    const kind = kindOf();
    (await addProcess()).jobs.handle(kind, async (text, { queryId }) => `${text} ${queryId}`);
    // The second finds the runner asleep, so only the dispatcher can have woken it.
    for (const text of ["it's\0", '😀']) expect(await jobs.run(kind, text, CALL)).toBe(`${text} query-1`);
    expect(await jobs.listTasks(kind, CALL, { states: ['succeeded'] })).toMatchObject([
      { payload: "it's\0", attempt: 1, trigger: 'manual' },
      { result: '😀 query-1' },
    ]);
  });

  test('what is not valid or too large is refused, and not recorded', async () => {
    const { jobs } = await install(backend);
    const kind = kindOf();
    await expect(jobs.submit(kind, 7 as never, CALL)).rejects.toThrow('Invalid payload of a work job');
    await expect(jobs.submit(kind, 'x'.repeat(5 << 20), CALL)).rejects.toThrow('more than 4 MiB');
    await expect(jobs.submit(kind, '', CALL, { key: 'k'.repeat(513) })).rejects.toThrow('at most 512 characters');
    expect(await jobs.listTasks(kind, CALL)).toEqual([]);
  });

  test.each([
    [new ThetisError('unknown-table', "Unknown table 't'"), 'unknown-table'],
    [new TypeError('a bug'), 'internal'],
  ])('%s comes back with its code, and is not retried', async (error, code) => {
    const { jobs } = await install(backend);
    const kind = kindOf();
    jobs.handle(kind, () => Promise.reject(error));
    await expect(jobs.run(kind, '', CALL)).rejects.toMatchObject({ name: 'ThetisError', code, message: error.message });
    expect(await jobs.listTasks(kind, CALL)).toMatchObject([{ state: 'failed', attempt: 1 }]);
  });

  test('a passing failure is retried under one label, ever later, until the attempts are used up', async () => {
    const { jobs } = await install(backend);
    const kind = kindOf({ maxAttempts: 4, retryDelayMs: 15 });
    const calls: { label: string; at: number }[] = [];
    jobs.handle(kind, async (needed, { info, label }) => {
      calls.push({ label, at: Date.now() });
      if (info.attempt < Number(needed)) throw new ThetisError('unavailable', 'Not yet');
      return 'done';
    });
    expect(await jobs.run(kind, '4', CALL)).toBe('done');
    for (const [at, delay] of [15, 30, 60].entries()) {
      expect(calls[at + 1]!.at - calls[at]!.at).toBeGreaterThanOrEqual(delay);
    }
    await expect(jobs.run(kind, '5', CALL)).rejects.toMatchObject({ code: 'unavailable', message: 'Not yet' });
    const [first, second] = new Set(calls.map(({ label }) => label));
    expect(calls.map(({ label }) => label)).toEqual([...Array(4).fill(first), ...Array(4).fill(second)]);
  });

  test('a time-out ends a task, even if its handler ignores it', async () => {
    const { jobs } = await install(backend, { unwindMs: 20 });
    const kind = kindOf({ timeoutMs: 3_600_000 });
    jobs.handle(kind, (manner, task) => (manner === 'deaf' ? new Promise(() => undefined) : untilAborted(task)));
    for (const manner of ['polite', 'deaf']) {
      await expect(jobs.run(kind, manner, CALL, { timeoutMs: 10 })).rejects.toMatchObject({ code: 'timeout' });
    }
  });

  test('a cancellation reaches a running handler without waiting for a poll, and a waiting task never runs', async () => {
    const { jobs, addProcess } = await install(backend, { holdMs: 3_600_000 });
    const kind = kindOf({ concurrency: 1 });
    const { handler, entered } = gate();
    (await addProcess()).jobs.handle(kind, handler);
    const running = await jobs.submit(kind, 'running', CALL);
    const waiting = await jobs.submit(kind, 'waiting', CALL);
    await expect.poll(() => entered, PATIENTLY).toEqual(['running']);
    expect(await jobs.cancel(kindOf({}, 'other'), running.id, CALL)).toBe(false);
    for (const { id } of [waiting, running]) {
      expect(await jobs.cancel(kind, id, CALL)).toBe(true);
      await expect(jobs.wait(kind, id, CALL)).rejects.toMatchObject({ code: 'cancelled' });
      expect(await jobs.cancel(kind, id, CALL)).toBe(false);
    }
    expect(entered).toEqual(['running']);
  });

  test("a caller's abort cancels its task, unless the work was done all the same", async () => {
    const { jobs } = await install(backend);
    const kind = kindOf();
    const reason = new ThetisError('timeout', 'The statement ran too long');
    let caller = new AbortController();
    jobs.handle(kind, (manner, task) => {
      caller.abort(reason);
      return manner === 'stops' ? untilAborted(task) : untilAborted(task).catch(() => 'committed');
    });
    await expect(jobs.run(kind, 'stops', { ...CALL, signal: caller.signal })).rejects.toBe(reason);
    caller = new AbortController();
    expect(await jobs.run(kind, 'commits', { ...CALL, signal: caller.signal })).toBe('committed');
    expect(await jobs.listTasks(kind, CALL)).toMatchObject([{ state: 'cancelled' }, { state: 'succeeded' }]);
  });

  test('progress shows while a task runs, and its last value is kept', async () => {
    const { jobs } = await install(backend);
    const kind = kindOf();
    const { handler, open } = gate();
    jobs.handle(kind, async (name, task) => {
      task.progress({ done: 1, total: 3, note: 'p1' });
      await handler(name, task);
      task.progress({ done: 3, total: 3 });
      return '';
    });
    const done = jobs.run(kind, 'a', CALL);
    const shown = () => jobs.listTasks(kind, CALL);
    await expect.poll(shown, PATIENTLY).toMatchObject([{ state: 'running', progress: { done: 1, note: 'p1' } }]);
    open('a');
    await done;
    expect(await shown()).toMatchObject([{ progress: { done: 3, total: 3 } }]);
  });

  test('the limits of a kind and of a key hold across processes', async () => {
    const { jobs, addProcess } = await install(backend);
    const kind = kindOf({ concurrency: 2 });
    const { handler, inside, open, entered } = gate();
    for (const process of [jobs, (await addProcess()).jobs, (await addProcess()).jobs]) process.handle(kind, handler);
    for (const name of ['a1', 'a2', 'b1', 'c1', 'a3']) await jobs.submit(kind, name, CALL, { key: name[0] });
    for (const expected of [
      ['a1', 'b1'],
      ['a2', 'b1'],
      ['a2', 'c1'],
      ['a3', 'c1'],
    ]) {
      await expect.poll(inside, PATIENTLY).toEqual(expected);
      open(expected.includes('a2') && expected.includes('b1') ? 'b1' : expected[0]!);
    }
    expect(entered.slice(2)).toEqual(['a2', 'c1', 'a3']);
  });

  test('many tasks each run once, and those of a key in order, through retries', async () => {
    const { jobs, addProcess } = await install(backend);
    const kind = kindOf({ concurrency: 3 });
    const finished: string[] = [];
    for (const { jobs: process } of [await addProcess(), await addProcess()]) {
      process.handle(kind, async (name, { info }) => {
        if (Number(name) % 7 === 0 && info.attempt === 1) throw new ThetisError('unavailable', 'Once');
        finished.push(name);
        return name;
      });
    }
    const names = Array.from({ length: 40 }, (_, at) => String(at));
    const keyOf = (name: string) => String(Number(name) % 4);
    expect(await Promise.all(names.map((name) => jobs.run(kind, name, CALL, { key: keyOf(name) })))).toEqual(names);
    const byKey = (a: string, b: string) => keyOf(a).localeCompare(keyOf(b));
    expect(finished.toSorted(byKey)).toEqual(names.toSorted(byKey));
  });

  test('submissions with one idempotency key are one task', async () => {
    const { jobs } = await install(backend);
    const kind = kindOf();
    const { handler, entered, open } = gate();
    jobs.handle(kind, handler);
    const submit = () => jobs.submit(kind, 'a', CALL, { idempotencyKey: 'once' });
    const [first, second] = await Promise.all([submit(), submit()]);
    await expect.poll(() => entered, PATIENTLY).toEqual(['a']);
    open('a');
    await jobs.wait(kind, second.id, CALL);
    expect(await submit()).toMatchObject({ id: first.id, state: 'succeeded' });
    expect(await jobs.listTasks(kind, CALL)).toHaveLength(1);
  });

  test('history is bounded for each job and for the rest, and counts are not', async () => {
    const { jobs } = await install(backend);
    const kind = kindOf({ history: 2, concurrency: 1 });
    await jobs.put(kind, { name: 'j', payload: '', ifExists: 'keep' }, CALL);
    for (const n of [1, 2, 3]) await jobs.runNow(kind, 'j', CALL, `j${n}`);
    for (const n of [1, 2, 3]) await jobs.submit(kind, `t${n}`, CALL);
    jobs.handle(kind, async (name) => name);
    await jobs.run(kind, 't4', CALL);
    expect((await jobs.listTasks(kind, CALL)).map(({ result }) => result)).toEqual(['j2', 'j3', 't3', 't4']);
    expect(await jobs.listJobs(kind, CALL)).toMatchObject([{ counts: { succeeded: 3, failed: 0, cancelled: 0 } }]);
  });
}
