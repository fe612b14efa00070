import { ThetisError } from '@thetis/errors';
import { expect, test } from 'vitest';
import { type Backend, CALL, gate, install, kindOf, PATIENTLY, untilAborted } from './installation';

export function faultCases(backend: Backend) {
  test('a silent runner loses its task to another, is stopped when it is back, and its reports are refused', async () => {
    const { jobs, service, addProcess } = await install(backend, { leaseMs: 100 });
    const kind = kindOf();
    const stale = await addProcess();
    const seen: string[] = [];
    stale.jobs.handle(kind, async (_, task) => {
      stale.link.up = false;
      seen.push('started');
      await untilAborted(task).catch((error: Error) => seen.push(error.message));
      return 'stale';
    });
    const { id } = await jobs.submit(kind, 'fresh', CALL);
    await expect.poll(() => seen, PATIENTLY).toEqual(['started']);
    const { handler, entered, open } = gate();
    jobs.handle(kind, handler);
    await expect.poll(() => entered, PATIENTLY).toEqual(['fresh']);

    stale.link.up = true;
    await expect.poll(() => seen, PATIENTLY).toEqual(['started', "The task's lease has ended"]);
    await stale.jobs.stop();
    expect(await service.reportProgress({ id, attempt: 1, progress: { done: 1, total: 1 } }, CALL)).toBe(false);
    open('fresh');
    expect(await jobs.wait(kind, id, CALL)).toBe('fresh');
    expect(await jobs.listTasks(kind, CALL)).toMatchObject([{ attempt: 2 }]);
  });

  test("a restart of the runner's node frees its leases at once, but not for ever", async () => {
    const { jobs, service } = await install(backend);
    const kind = kindOf();
    const { id } = await jobs.submit(kind, 'deadly', CALL);
    const claim = (node: string, start: number) =>
      service.claimTask({ kind: kind.name, runner: { node, incarnation: String(start) } }, CALL);
    for (let start = 1; start <= 10; start++) {
      expect(await claim('a', start)).toMatchObject({ task: { id, attempt: start } });
      expect([await claim('a', start), await claim('b', 0)]).toEqual([undefined, undefined]);
    }
    expect(await claim('a', 11)).toBeUndefined();
    await expect(jobs.wait(kind, id, CALL)).rejects.toThrow('The process that ran the task was lost');
  });

  test('the lease of a node that is known to be dead need not run out', async () => {
    const { jobs, service, deadNodes } = await install(backend);
    const kind = kindOf();
    const { id } = await jobs.submit(kind, 'a', CALL);
    await service.claimTask({ kind: kind.name, runner: { node: 'dead', incarnation: '1' } }, CALL);
    jobs.handle(kind, async (_, { info }) => `attempt ${info.attempt}`);
    deadNodes.add('dead');
    expect(await jobs.wait(kind, id, CALL)).toBe('attempt 2');
  });

  test('a process that stops hands its tasks back, at no cost in attempts', async () => {
    const { jobs, addProcess } = await install(backend);
    const kind = kindOf({ maxAttempts: 1 });
    const { handler, entered } = gate();
    const leaving = await addProcess();
    leaving.jobs.handle(kind, handler);
    const result = jobs.run(kind, 'a', CALL);
    await expect.poll(() => entered, PATIENTLY).toEqual(['a']);
    await leaving.jobs.stop();
    expect(await jobs.listTasks(kind, CALL)).toMatchObject([{ state: 'pending' }]);
    jobs.handle(kind, async () => 'taken over');
    expect(await result).toBe('taken over');
  });

  test('tasks and their callers carry on through a restart of the board', async () => {
    const { jobs, stopBoard, startBoard } = await install(backend);
    const kind = kindOf({ concurrency: 2 });
    const { handler, entered, inside, open } = gate();
    jobs.handle(kind, handler);
    const results = Promise.all(['a', 'b', 'c'].map((name) => jobs.run(kind, name, CALL)));
    await expect.poll(() => jobs.listTasks(kind, CALL), PATIENTLY).toHaveLength(3);
    await expect.poll(inside, PATIENTLY).toEqual(['a', 'b']);
    await stopBoard();
    open('a');
    await expect.poll(inside, PATIENTLY).toEqual(['b']);
    startBoard();
    await expect.poll(inside, PATIENTLY).toEqual(['b', 'c']);
    ['b', 'c'].forEach(open);
    expect(await results).toEqual(['a', 'b', 'c']);
    expect(entered).toEqual(['a', 'b', 'c']);
  });

  test('nobody waits for ever through an outage', async () => {
    const { jobs, link } = await install(backend, { patienceMs: 100 });
    const kind = kindOf({ retryDelayMs: 3_600_000, maxRetryDelayMs: 3_600_000 });
    await expect(jobs.run(kind, 'unheard', CALL)).rejects.toMatchObject({
      code: 'unavailable',
      message: 'No service that runs work jobs is available; nothing was done',
    });

    jobs.handle(kind, () => Promise.reject(new ThetisError('unavailable', 'The store is gone')));
    const { id } = await jobs.submit(kind, 'begun', CALL);
    const tasks = () => jobs.listTasks(kind, CALL);
    await expect.poll(tasks, PATIENTLY).toMatchObject([{ state: 'cancelled' }, { state: 'pending', attempt: 1 }]);
    await expect(jobs.attend(kind, id, CALL)).rejects.toThrow('goes on in the background: The store is gone');
    expect(await tasks()).toMatchObject([{}, { state: 'pending' }]);
    link.up = false;
    await expect(jobs.wait(kind, id, CALL)).rejects.toThrow('goes on in the background: catalog-svc is gone');
  });

  test('a queue that moves is no outage, though none of its tasks runs at the moment', async () => {
    const { jobs, service } = await install(backend, { holdMs: 200 });
    const runner = { node: 'a', incarnation: '1' };
    let rounds = 0;
    // A round is void if a slow machine answers before the first task has ended.
    async function stallsOfRound() {
      const kind = kindOf({}, `round-${rounds++}`);
      const first = await jobs.submit(kind, 'first', CALL);
      const { id } = await jobs.submit(kind, 'second', CALL);
      const answer = service.awaitTask({ id }, CALL);
      await service.claimTask({ kind: kind.name, runner }, CALL);
      await service.reportOutcome({ id: first.id, attempt: 1, outcome: { kind: 'succeeded' } }, CALL);
      if (await Promise.race([answer, Promise.resolve(undefined)])) return undefined;
      return [(await answer).stalled, (await service.awaitTask({ id }, CALL)).stalled];
    }
    await expect.poll(stallsOfRound, PATIENTLY).toEqual([false, true]);
  });

  test('a task that is cancelled after an attempt was cut short says that its work may be done', async () => {
    const { jobs, service, deadNodes } = await install(backend);
    const kind = kindOf();
    const claim = (node: string) => service.claimTask({ kind: kind.name, runner: { node, incarnation: '1' } }, CALL);
    const [lost, repeated, handedBack, unstarted] = [
      await jobs.submit(kind, 'z', CALL),
      await jobs.submit(kind, 'a', CALL),
      await jobs.submit(kind, 'b', CALL),
      await jobs.submit(kind, 'c', CALL),
    ];
    await claim('dead');
    const handBack = (id: number, attempt: number) =>
      service.reportOutcome({ id, attempt, outcome: { kind: 'handed-back' } }, CALL);
    await claim('stopped');
    await handBack(repeated.id, 1);
    await claim('stopped');
    await claim('stopped');
    await handBack(handedBack.id, 1);
    for (const { id } of [lost, repeated, handedBack, unstarted]) await jobs.cancel(kind, id, CALL);
    await handBack(repeated.id, 2);
    deadNodes.add('dead');
    for (const { id } of [lost, repeated, handedBack])
      await expect(jobs.wait(kind, id, CALL)).rejects.toThrow('may have done its work');
    await expect(jobs.wait(kind, unstarted.id, CALL)).rejects.toThrow(/^The task was cancelled$/);
  });

  test('waiting for a turn is no outage, and a lease that is held does not run out', async () => {
    const { jobs, service } = await install(backend, { patienceMs: 300, leaseMs: 100 });
    const kind = kindOf({ concurrency: 1 });
    const { handler, entered, open } = gate();
    jobs.handle(kind, (name, task) => (name === 'long' ? handler(name, task) : Promise.resolve(name)));
    await jobs.submit(kind, 'long', CALL);
    await expect.poll(() => entered, PATIENTLY).toEqual(['long']);
    const { id } = await jobs.submit(kind, 'next', CALL);
    for (let holds = 0; holds < 8; holds++)
      expect(await service.awaitTask({ id }, CALL)).toMatchObject({ stalled: false });
    expect(await jobs.listTasks(kind, CALL)).toMatchObject([{ state: 'running', attempt: 1 }, { state: 'pending' }]);
    open('long');
  });
}
