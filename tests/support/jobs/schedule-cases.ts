import type { Schedule } from '@thetis/contracts';
import { expect, onTestFinished, test, vi } from 'vitest';
import { type Backend, CALL, gate, install, kindOf, PATIENTLY } from './installation';

const HOUR = 3_600_000;
const START = Date.UTC(2030, 0, 1);
const HOURLY: Schedule = { kind: 'every', count: 1, unit: 'hour' };

export function scheduleCases(backend: Backend) {
  /** The calendar stands still but for `setHour`. Timers are real. */
  async function withJob(schedule: Schedule, runNow = false) {
    vi.useFakeTimers({ toFake: ['Date'], now: START });
    onTestFinished(() => void vi.useRealTimers());
    const installation = await install(backend);
    const { jobs } = installation;
    const kind = kindOf();
    const definition = { name: 'j', payload: 'turn', schedule, runNow, ifExists: 'replace' } as const;
    await jobs.put(kind, definition, CALL);
    const job = async () => (await jobs.listJobs(kind, CALL, 'j'))[0];
    return {
      ...installation,
      kind,
      definition,
      job,
      states: async () => (await jobs.listTasks(kind, CALL, { jobName: 'j' })).map(({ state }) => state),
      nextHour: async () => (((await job())?.nextTurnAt ?? NaN) - START) / HOUR,
      async setHour(hour: number) {
        vi.setSystemTime(START + hour * HOUR);
        // Any request for a change makes the board look at the clock.
        await jobs.resume(kind, 'none', CALL);
      },
    };
  }

  /** `expect.poll` would move the calendar on. */
  async function until(read: () => unknown, expected: unknown) {
    const deadline = performance.now() + PATIENTLY.timeout;
    while (JSON.stringify(await read()) !== JSON.stringify(expected) && performance.now() < deadline) {
      await new Promise((resolve) => setTimeout(resolve, PATIENTLY.interval));
    }
    expect(await read()).toEqual(expected);
  }

  test('a one-time job runs by the real clock, not early, and is then finished', async () => {
    const { jobs } = await install(backend);
    const kind = kindOf();
    jobs.handle(kind, async () => '');
    const at = Date.now() + 150;
    await jobs.put(kind, { name: 'j', payload: '', schedule: { kind: 'once', at }, ifExists: 'keep' }, CALL);
    await expect.poll(() => jobs.listJobs(kind, CALL), PATIENTLY).toMatchObject([{ state: 'finished' }]);
    const tasks = await jobs.listTasks(kind, CALL);
    expect(tasks).toMatchObject([{ state: 'succeeded', trigger: 'schedule', job: { name: 'j' } }]);
    expect(tasks[0]?.startedAt).toBeGreaterThanOrEqual(at);
  });

  test('each turn from the start to the end becomes one task, and missed turns become one', async () => {
    const schedule = { ...HOURLY, startAt: START + 2 * HOUR, endAt: START + 9 * HOUR };
    const { jobs, kind, job, states, nextHour, setHour, stopBoard, startBoard } = await withJob(schedule);
    jobs.handle(kind, async () => '');
    expect(await nextHour()).toBe(2);
    await setHour(2);
    await until(states, ['succeeded']);
    await stopBoard();
    startBoard();
    await setHour(2.5);
    await stopBoard();
    vi.setSystemTime(START + 8.5 * HOUR);
    startBoard();
    await until(states, ['succeeded', 'succeeded']);
    expect(await nextHour()).toBe(9);
    await setHour(30);
    await until(async () => (await job())?.state, 'finished');
    expect(await states()).toHaveLength(3);
  });

  test('turns do not overlap, and one at most waits', async () => {
    const { jobs, kind, states, nextHour, setHour } = await withJob({ ...HOURLY, startAt: START + 5 }, true);
    const { handler, open, entered } = gate();
    jobs.handle(kind, handler);
    await until(() => entered, ['turn']);
    for (const hour of [1, 2, 3]) {
      await setHour(hour + 0.5);
      await until(async () => Math.floor(await nextHour()), hour + 1);
    }
    expect(await states()).toEqual(['running', 'pending']);
    open('turn');
    await until(states, ['succeeded', 'running']);
  });

  test('a pause skips turns, but not a run by hand', async () => {
    const { jobs, kind, job, states, nextHour, setHour } = await withJob(HOURLY);
    await setHour(1);
    await until(states, ['pending']);
    expect(await jobs.pause(kind, 'j', CALL)).toBe(true);
    jobs.handle(kind, async (payload) => payload);
    await setHour(5.5);
    expect(await jobs.wait(kind, (await jobs.runNow(kind, 'j', CALL))!.id, CALL)).toBe('turn');
    expect(await job()).toMatchObject({ state: 'paused' });
    await jobs.resume(kind, 'j', CALL);
    expect([await nextHour(), await states()]).toEqual([6, ['cancelled', 'succeeded']]);
  });

  test('a one-time job that was paused past its time runs when it is resumed', async () => {
    const { jobs, kind, states, setHour } = await withJob({ kind: 'once', at: START + HOUR });
    await jobs.pause(kind, 'j', CALL);
    await setHour(2);
    expect(await states()).toEqual([]);
    await jobs.resume(kind, 'j', CALL);
    await until(states, ['pending']);
  });

  test('a job is kept or replaced, and only a new schedule moves its turns', async () => {
    const { jobs, kind, definition, job, nextHour, setHour } = await withJob(HOURLY);
    const id = (await job())?.id;
    await setHour(0.5);
    const kept = await jobs.put(kind, { ...definition, payload: 'new', ifExists: 'keep', runNow: true }, CALL);
    expect(kept).toMatchObject({ existed: true, job: { payload: 'turn' }, task: undefined });
    await jobs.put(kind, { ...definition, payload: 'new' }, CALL);
    expect([await job(), await nextHour()]).toMatchObject([{ id, payload: 'new', schedule: HOURLY }, 1]);
    jobs.ensure(kind, { ...definition, schedule: { ...HOURLY, count: 3 } });
    jobs.ensure(kind, { ...definition, schedule: { ...HOURLY, count: 2 } });
    await until(nextHour, 2.5);
    await expect(jobs.put(kind, { ...definition, schedule: { ...HOURLY, count: 0 } }, CALL)).rejects.toThrow(
      'interval',
    );
  });

  test('a drop cancels the tasks of a job and leaves nothing', async () => {
    const { jobs, kind, states, job } = await withJob(HOURLY, true);
    const { handler, inside } = gate();
    jobs.handle(kind, handler);
    await jobs.runNow(kind, 'j', CALL);
    await until(inside, ['turn']);
    expect(await jobs.drop(kind, 'j', CALL)).toBe(true);
    await until(states, []);
    expect([inside(), await job()]).toEqual([[], undefined]);
    const again = [jobs.drop, jobs.pause, jobs.resume, jobs.runNow].map((act) => act(kind, 'j', CALL));
    expect(await Promise.all(again)).toEqual([false, false, false, undefined]);
  });
}
