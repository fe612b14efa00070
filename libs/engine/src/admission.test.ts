import { once } from 'node:events';
import { describe, expect, it } from 'vitest';
import { Admission } from './admission';

const { signal } = new AbortController();

function occupy(admission: Admission) {
  let finish = () => {};
  const done = admission.start(() => new Promise<void>((resolve) => (finish = resolve)), signal);
  return async () => {
    finish();
    await done;
  };
}

describe('Admission', () => {
  it('answers short work while long work holds every slot', async () => {
    const admission = new Admission(4);
    const long = [occupy(admission), occupy(admission)];
    expect(await admission.start(async () => 'answered', signal)).toBe('answered');
    for (const finish of long) await finish();
  });

  it('stops work that outlasts its trial, and runs it again when a slot is free', async () => {
    const admission = new Admission(2);
    const finishLong = occupy(admission);
    const events: string[] = [];
    const result = await admission.start(async (attempt) => {
      events.push('start');
      if (events.length > 1) return 'done';
      await once(attempt, 'abort');
      events.push('stopped');
      void finishLong();
      throw attempt.reason;
    }, signal);
    expect([result, events]).toEqual(['done', ['start', 'stopped', 'start']]);
  });

  it('lets an aborted waiter go without losing a slot', async () => {
    const admission = new Admission(2);
    const finishLong = occupy(admission);
    const controller = new AbortController();
    const waiting = admission.resume(async () => 'ran', controller.signal);
    controller.abort(new Error('gave up'));
    await expect(waiting).rejects.toThrow('gave up');
    await finishLong();
    expect(await admission.resume(async () => 'ran', signal)).toBe('ran');
  });
});
