import { once } from 'node:events';
import { expect, test } from 'vitest';
import { Lifecycle } from './lifecycle';
import { createLogger } from './logger';

async function started() {
  const events: string[] = [];
  const note = (event: string) => () => void events.push(event);
  const lifecycle = new Lifecycle(createLogger('silent'));
  lifecycle.onClose(note('unlock'));
  lifecycle.onClose(note('close store'));
  lifecycle.addListener('http', { listen: async () => 1, stopAccepting: note('refuse'), close: note('drop clients') });
  await lifecycle.start('127.0.0.1', { http: 0, mysql: 0 });
  return { lifecycle, events, note };
}

test('lets running work finish, takes no more, and closes stores last', async () => {
  const { lifecycle, events, note } = await started();
  void lifecycle.run(new AbortController(), () => new Promise(setImmediate).then(note('finish')));
  const stopped = lifecycle.stop(60_000);
  await expect(lifecycle.run(new AbortController(), async () => 1)).rejects.toThrow('shutting down');
  expect(await stopped).toBe(true);
  expect(events).toEqual(['refuse', 'finish', 'drop clients', 'close store', 'unlock']);
});

test('cancels what outlasts the drain', async () => {
  const { lifecycle, events, note } = await started();
  const controller = new AbortController();
  void lifecycle.run(controller, () => once(controller.signal, 'abort').then(note('unwind')));
  await lifecycle.stop(0);
  expect(controller.signal.reason).toMatchObject({ code: 'cancelled' });
  expect(events).toEqual(['refuse', 'unwind', 'drop clients', 'close store', 'unlock']);
});

test('one failure to close does not skip the rest', async () => {
  const { lifecycle, events } = await started();
  lifecycle.onClose(() => Promise.reject(new Error('disk')));
  expect(await lifecycle.stop(0)).toBe(false);
  expect(events.at(-1)).toBe('unlock');
});
