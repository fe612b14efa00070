import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { setImmediate as tick } from 'node:timers/promises';
import { type Split, SplitDeclined, type SplitFormat } from '@thetis/connector-api';
import { ThetisError } from '@thetis/errors';
import { collectRows } from '@thetis/formats';
import { INT } from '@thetis/types';
import { afterAll, afterEach, describe, expect, it } from 'vitest';
import { planOver } from '../../test/plans';
import { openWorkers, type Setup } from '../../test/workers';

const workers = await openWorkers();
afterAll(() => workers.close());
afterEach(async () => expect(await workers.spoolFiles()).toEqual([]));

const GONE = new ThetisError('unavailable', 'scan-workers is not answering');

/** Split i holds the numbers 2i and 2i + 1. `before` may fail or delay a read. */
function numbers(count: number, before?: (id: number, split: Split, signal: AbortSignal) => unknown) {
  const seen = { readers: [] as number[], held: 0, running: 0, mostRunning: 0 };
  const connector: Setup['connector'] = (id) => ({
    async splits(request) {
      seen.held++;
      const splits = Array.from({ length: count }, (_, at) => ({ request, key: `${at}`, format: 'csv' as const }));
      return { splits, release: () => seen.held-- };
    },
    async *read(split, signal) {
      seen.readers.push(id);
      seen.mostRunning = Math.max(seen.mostRunning, ++seen.running);
      await tick();
      seen.running--;
      await before?.(id, split, signal);
      yield Buffer.from(`${2 * Number(split.key)}\n`);
      yield Buffer.from(`${2 * Number(split.key) + 1}\n`);
    },
  });
  return { seen, connector, count: 3 };
}

/** Worker 1 is lost once it has sent so many chunks of a split. */
const losing =
  (chunks: number): Setup['wire'] =>
  (id, worker) => ({
    async *readSplit(task, context) {
      let left = id === 1 ? chunks : Infinity;
      for await (const piece of worker.readSplit(task, context)) {
        if (left-- === 0) break;
        yield piece;
      }
      if (id === 1) throw GONE;
    },
  });

const run = async (sql: string, setup: Setup, signal?: AbortSignal) =>
  (await collectRows(workers.execute(await planOver({ n: INT }, sql), setup, signal))).flat().map(Number);
const upTo = (count: number) => [...Array(count).keys()];

describe.each([
  ['rows as they are', 'SELECT n + 0 FROM t', upTo(12)],
  ['filtered rows', 'SELECT n FROM t WHERE n % 3 = 0', [0, 3, 6, 9]],
  ['partial aggregates', 'SELECT count(*), sum(n) FROM t', [12, 66]],
])('%s', (_, sql, expected) => {
  it('come from every worker', async () => {
    const source = numbers(6);
    expect(await run(sql, source)).toEqual(expected);
    expect(source.seen).toMatchObject({ held: 0 });
    expect(source.seen.readers.sort()).toEqual([0, 0, 1, 1, 2, 2]);
  });

  it.each([0, 1, 2])('count once when a worker is lost after %i chunks', async (chunks) => {
    expect(await run(sql, { ...numbers(6), wire: losing(chunks) })).toEqual(expected);
  });

  it('are all read by the coordinator once a split is declined', async () => {
    const source = numbers(6, (id) => id === 2 && Promise.reject(new SplitDeclined('no snapshot')));
    expect(await run(sql, source)).toEqual(expected);
    expect(source.seen.readers.slice(-6)).toEqual([0, 0, 0, 0, 0, 0]);
    expect(source.seen.held).toBe(0);
  });
});

it('reads thousands of splits, a few at a time', async () => {
  const source = numbers(2000);
  expect(await run('SELECT count(DISTINCT n), count(*) FROM t', source)).toEqual([4000, 4000]);
  expect(source.seen.mostRunning).toBeLessThanOrEqual(6);
});

it('gives no more splits to a worker once it drains', async () => {
  const source = numbers(30);
  const node = (id: number) => ({ draining: id === 1 && source.seen.readers.includes(1) });
  expect(await run('SELECT count(DISTINCT n) FROM t', { ...source, node })).toEqual([60]);
  expect(source.seen.readers.filter((id) => id === 1).length).toBeLessThanOrEqual(2);
});

it('does not mix the rows of two versions of a catalog', async () => {
  const source = numbers(6);
  expect(await run('SELECT sum(n) FROM t', { ...source, catalogVersion: (id) => `1.${id}` })).toEqual([66]);
  expect(new Set(source.seen.readers)).toEqual(new Set([0]));
});

it("does not retry a source's own error", async () => {
  const failure = new ThetisError('source-failed', 'Division by zero');
  const tries: number[] = [];
  const source = numbers(6, (id, { key }) => key === '3' && tries.push(id) && Promise.reject(failure));
  await expect(run('SELECT sum(n) FROM t', source)).rejects.toBe(failure);
  expect([tries.length, source.seen.held]).toEqual([1, 0]);
});

it('stops every split when it is cancelled', async () => {
  const [controller, reason] = [new AbortController(), new ThetisError('cancelled', 'Killed')];
  const source = numbers(6, async (_, { key }, signal) => {
    if (key === '5') setImmediate(() => controller.abort(reason));
    if (Number(key) > 2 && !signal.aborted) await once(signal, 'abort');
    signal.throwIfAborted();
  });
  await expect(run('SELECT sum(n) FROM t', source, controller.signal)).rejects.toBe(reason);
  expect(source.seen.held).toBe(0);
});

describe('a bare scan', () => {
  it('goes on elsewhere if its worker is lost before any row of a split', async () => {
    expect(await run('SELECT n FROM t', { ...numbers(6), wire: losing(0) })).toEqual(upTo(12));
  });

  it('fails rather than sends a row twice', async () => {
    await expect(run('SELECT n FROM t', { ...numbers(6), wire: losing(1) })).rejects.toThrow(/after some of its rows/);
  });
});

it('reads splits of Parquet among those of CSV', async () => {
  const spool = workers.spools.create();
  const file = await spool.fill(async (path) => {
    const sql = `COPY (SELECT range AS own_name FROM range(3)) TO '${path}' (FORMAT parquet)`;
    await workers.engine.transaction((session) => session.run(sql), new AbortController().signal);
  });
  const bytes = { parquet: await readFile(file), csv: Buffer.from('10\n') };
  await spool.remove();
  const formats: SplitFormat[] = ['parquet', 'csv', 'parquet', 'parquet'];
  const connector: Setup['connector'] = () => ({
    splits: async (request) => ({ splits: formats.map((format, at) => ({ request, format, key: `${at}` })) }),
    async *read({ format }) {
      yield bytes[format];
    },
  });
  expect(await run('SELECT sum(n) FROM t', { count: 2, connector })).toEqual([19]);
  expect((await run('SELECT n FROM t', { count: 2, connector })).sort()).toEqual([0, 0, 0, 1, 1, 1, 10, 2, 2, 2]);
});
