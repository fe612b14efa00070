import { readFile, rm } from 'node:fs/promises';
import { ThetisError, untilAborted } from '@thetis/errors';
import { BIGINT, INT, STRING } from '@thetis/types';
import { afterAll, beforeEach, describe, expect, it, vi } from 'vitest';
import { openLake } from '../../test/lakes';

const [FILES, ROWS] = [6, 16_384];
const fields = [
  { name: 'n', type: BIGINT },
  { name: 'k', type: INT },
  { name: 'text', type: STRING },
];
const rowsFrom = (first, count) =>
  `SELECT i n, (i % 3)::INT k, md5(i::VARCHAR) AS text FROM range(${first}, ${first + count}) r(i)`;
const write = (into, first, count) => into.parquet(rowsFrom(first, count), 'ROW_GROUP_SIZE 2048', { rowCount: count });
const BY_K = 'SELECT k, count(*), sum(length(text)) FROM t GROUP BY k ORDER BY k';
const ANSWER_BY_K = [0, 1, 2].map((k) => `${k}|${(FILES * ROWS) / 3}|${(32 * FILES * ROWS) / 3}`);

describe('with room in the cache', async () => {
  const lake = await openLake();
  afterAll(() => lake.close());
  const files = await Promise.all(Array.from({ length: FILES }, (_, at) => write(lake, at * ROWS, ROWS)));
  const table = { fields, files };
  const fetched = () => lake.reads.reduce((sum, { bytes }) => sum + bytes, 0);
  beforeEach(async () => {
    await lake.cache.clear();
    lake.reads.length = 0;
  });

  it('counts rows without opening a file, and gives no row of no file', async () => {
    expect(await lake.query(table, 'SELECT count(*) FROM t')).toEqual([`${FILES * ROWS}`]);
    expect(lake.reads).toEqual([]);
    expect(await lake.query({ fields, files: [] }, 'SELECT count(*), max(text) FROM t', { count: 2 })).toEqual([
      '0|null',
    ]);
  });

  it('asks neither the storage nor the engine anything ahead of a warm query', async () => {
    await lake.query(table, BY_K);
    lake.reads.length = 0;
    const [transaction, stream] = [vi.spyOn(lake.engine, 'transaction'), vi.spyOn(lake.engine, 'stream')];
    expect(await lake.query(table, BY_K)).toEqual(ANSWER_BY_K);
    expect([lake.reads, transaction.mock.calls]).toEqual([[], []]);
    expect(stream.mock.calls.map(([sql]) => sql.match(/read_parquet/g).length)).toEqual([1]);
    vi.restoreAllMocks();
  });

  it('fetches only the row groups that may match', async () => {
    expect(await lake.query({ fields, files: files.slice(0, 1) }, 'SELECT text FROM t WHERE n = 5000')).toEqual([
      'a35fe7f7fe8217b4369a0af4244d1fca',
    ]);
    expect(fetched()).toBeLessThan(files[0].size / 3);
  });

  it('reads no other row group for the first rows in an order, when there are none', async () => {
    const sql = 'SELECT text, n FROM t WHERE n BETWEEN 5000 AND 5001 AND n % 7 = 6 ORDER BY k LIMIT 3';
    expect(await lake.query({ fields, files: files.slice(0, 1) }, sql)).toEqual([]);
  });

  it.each(['old', 'lz4-v2'])('reads some row groups of a file that must be mended: %s', async (name) => {
    const bytes = await readFile(new URL(`../../../../tests/e2e/parquet-files/${name}.parquet`, import.meta.url));
    const columns = [
      { name: 'id', type: INT },
      { name: 'word', type: STRING },
    ];
    const mended = { fields: columns, files: [await lake.put(bytes)] };
    for (const [filter, first] of [
      ['id >= 590', 592],
      ['id < 10', 0],
      ['TRUE', 0],
    ]) {
      const sql = `SELECT id FROM t WHERE word = 'a' AND ${filter} ORDER BY id LIMIT 2`;
      expect(await lake.query(mended, sql)).toEqual([`${first}`, `${first + 4}`]);
    }
  });

  it('gives each of many files its own constant', async () => {
    const small = await write(lake, 1, 1);
    const many = Array.from({ length: 300 }, (_, at) => ({ ...small, constants: { k: `${at}` } }));
    const sums = ['n * k', 'k'].map((value) => lake.query({ fields, files: many }, `SELECT sum(${value}) FROM t`));
    expect(await Promise.all(sums)).toEqual([['44850'], ['44850']]);
  });

  it('samples row by row, also where no column is stored', async () => {
    const parts = files.slice(0, 2).map((file, at) => ({ ...file, constants: { k: `${at}` } }));
    const sql = `SELECT k, count(*) BETWEEN 1 AND ${ROWS - 1} FROM t WHERE rand() < 0.5 GROUP BY k ORDER BY k`;
    expect(await lake.query({ fields, files: parts }, sql)).toEqual(['0|1', '1|1']);
  });

  it('stops opening files at a limit', async () => {
    expect(await lake.query(table, 'SELECT text FROM t LIMIT 2 OFFSET 2047')).toHaveLength(2);
    expect(fetched()).toBeLessThan(files[0].size / 2);
    expect(await lake.query(table, 'SELECT k FROM t WHERE k = 1 LIMIT 3000')).toEqual(Array(3000).fill('1'));
    expect(new Set(lake.reads.map(({ location }) => location)).size).toBe(1);
    expect(await lake.query(table, `SELECT k FROM t WHERE n % ${ROWS} = 0 LIMIT 100`)).toHaveLength(FILES);
  });

  it('shares the files among workers, and among the rest when one is lost', async () => {
    const asked = [];
    const wire = (id, worker) => ({
      readSplit(task, context) {
        asked.push(id);
        if (id === 2) throw new ThetisError('unavailable', 'gone');
        return worker.readSplit(JSON.parse(JSON.stringify(task)), context);
      },
    });
    expect(await lake.query(table, BY_K, { count: 3, wire })).toEqual(ANSWER_BY_K);
    expect(new Set(asked)).toEqual(new Set([1, 2]));
  });

  it('stops fetching when it is cancelled, and leaves nothing pinned', async () => {
    const stop = new AbortController();
    const before = (signal) => (stop.abort(new Error('killed')), untilAborted(new Promise(() => {}), signal));
    await expect(lake.query(table, BY_K, { signal: stop.signal, before })).rejects.toThrow('killed');
    await lake.cache.clear();
    expect([(await lake.cache.statistics()).usedBytes, await lake.spoolFiles()]).toEqual([0, []]);
  });

  it('names a file that has vanished, if the table still lists it', async () => {
    const file = await write(lake, 0, 1);
    await rm(file.location);
    await expect(lake.query({ fields, files: [file] }, BY_K)).rejects.toThrow(file.location);
  });
});

describe('with a table larger than the cache and the spool together', async () => {
  const lake = await openLake({ cacheBytes: 1 << 20, spoolBytes: 1 << 20 });
  afterAll(() => lake.close());
  const table = { fields, files: [await write(lake, 0, ROWS), await write(lake, ROWS, (FILES - 1) * ROWS)] };

  it.each([1, 2])('aggregates it on %i workers', async (count) => {
    expect(table.files[1].size).toBeGreaterThan(2 << 20);
    expect(await lake.query(table, BY_K, { count })).toEqual(ANSWER_BY_K);
    expect(await lake.spoolFiles()).toEqual([]);
  });

  it('filters it, also for two scans that share their rows', async () => {
    const few = "(SELECT n FROM t WHERE text LIKE 'a35fe7f7%')";
    expect(await lake.query(table, few)).toEqual(['5000']);
    expect(await lake.query(table, `${few} UNION ALL ${few}`)).toEqual(['5000', '5000']);
  });

  it('says what to raise if all of it is needed at once', async () => {
    await expect(lake.query(table, 'SELECT text FROM t ORDER BY n')).rejects.toThrow('--spool-quota');
    expect(await lake.spoolFiles()).toEqual([]);
  });
});
