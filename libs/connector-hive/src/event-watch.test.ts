import type { MetastoreEvent } from '@thetis/metastore';
import { expect, test } from 'vitest';
import { watchEvents } from './event-watch';

const event = (id: number, table: string, type = 'INSERT'): MetastoreEvent => ({
  id: BigInt(id),
  type,
  database: 'D',
  table,
});

/** What is forgotten after the start, at event 10, as the log goes through these states. */
async function forgotten(...states: (MetastoreEvent[] | Error)[]): Promise<string[]> {
  const [told, controller] = [[] as string[], new AbortController()];
  const waiting = [[event(10, 'first')], ...states];
  let log: MetastoreEvent[] = [];
  const lastId = async () => {
    const next = waiting.shift() ?? log;
    if (waiting.length === 0 && next === log) controller.abort();
    if (next instanceof Error) throw next;
    return (log = next).at(-1)!.id;
  };
  const after = async (seen: bigint, limit: number) => log.filter(({ id }) => id > seen).slice(0, limit);
  const changed = (...path: unknown[]) => told.push(path.join('.') || 'all');
  const watcher = { changed, warn: () => told.push('warned') };
  await watchEvents({ lastId, after }, { intervalMs: 0, batchSize: 2 }, watcher, controller.signal);
  expect(told[0]).toBe('all');
  return told.slice(1);
}

test('each event counts once, in batches', async () => {
  const events = [event(11, 'a'), event(12, 'x', 'COMMIT_TXN'), event(13, 'b')];
  expect(await forgotten(events, [...events, event(14, 'c')])).toEqual(['d.a', 'd.b', 'd.c']);
});

test('a gap, or a step back, forgets everything', async () => {
  expect(await forgotten([event(11, 'a'), event(15, 'b')], [event(16, 'c')])).toEqual(['d.a', 'all', 'd.c']);
  expect(await forgotten([event(3, 'a')], [event(4, 'b')])).toEqual(['all', 'd.b']);
});

test('an outage is reported once, and loses no event', async () => {
  expect(await forgotten(new Error('down'), new Error('down'), [event(11, 'a')])).toEqual(['warned', 'd.a']);
});
