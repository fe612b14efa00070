import { mkdtemp, readdir, rm } from 'node:fs/promises';
import { request } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { startThetis } from '../support/thetis-server';

const AUTHORIZATION = `Basic ${Buffer.from('root:').toString('base64')}`;
const PATIENTLY = { timeout: 50_000, interval: 10 };

let dataDir: string;
let server: Awaited<ReturnType<typeof startThetis>>;
let sql: Awaited<ReturnType<typeof server.connect>>;

async function start() {
  server = await startThetis({ dataDir });
  sql = await server.connect();
}

beforeEach(async () => {
  dataDir = await mkdtemp(join(tmpdir(), 'thetis-durability-'));
  await start();
  await sql.rows('CREATE DATABASE d');
  await sql.rows('CREATE TABLE d.t (batch INT NOT NULL, n INT NOT NULL, note STRING)');
});

afterEach(async () => {
  await server.stop();
  await rm(dataDir, { recursive: true });
});

const loadUrl = () => `http://127.0.0.1:${server.httpPort}/api/d/t/_stream_load`;
const csvOf = (batch: number, rows: number) =>
  Array.from({ length: rows }, (_, n) => `${batch}\t${n}\tloaded\n`).join('');

async function load(label: string, body: string) {
  const response = await fetch(loadUrl(), { method: 'PUT', body, headers: { authorization: AUTHORIZATION, label } });
  return (await response.json()) as { Status: string; TxnId: number };
}

test('after kill -9 under concurrent writers, each acknowledged write is there, and no write is there in part', async () => {
  const sizes = new Map<number, number>();
  const acknowledged: number[] = [];
  const labelled: number[] = [];
  const failures: unknown[] = [];

  for (let round = 1; round <= 3; round++) {
    let killed = false;
    const keepWriting = async (size: number, write: (batch: number) => Promise<unknown>) => {
      try {
        for (;;) {
          const batch = sizes.size;
          sizes.set(batch, size);
          await write(batch);
          acknowledged.push(batch);
        }
      } catch (error) {
        if (!killed) failures.push(error);
      }
    };
    const clients = await Promise.all([1, 2, 3, 4].map(() => server.connect()));
    const writers = [
      ...clients.map((client) =>
        keepWriting(2, (batch) => client.rows(`INSERT INTO d.t VALUES (${batch}, 0, 'a'), (${batch}, 1, 'b')`)),
      ),
      ...[10, 150_000].map((size) =>
        keepWriting(size, async (batch) => {
          labelled.push(batch);
          expect(await load(`batch-${batch}`, csvOf(batch, size))).toMatchObject({ Status: 'Success' });
        }),
      ),
    ];
    const enough = acknowledged.length + 25 * round;
    await vi.waitUntil(() => acknowledged.length >= enough || failures.length > 0, PATIENTLY);
    killed = true;
    await server.kill();
    await Promise.all(writers);
    await start();

    const counts = await sql.rows('SELECT batch, count(*) FROM d.t GROUP BY batch');
    const stored = new Map(counts.map(([batch, count]) => [Number(batch), Number(count)]));
    expect(failures).toEqual([]);
    expect(acknowledged.filter((batch) => !stored.has(batch))).toEqual([]);
    expect([...stored].filter(([batch, count]) => count !== sizes.get(batch))).toEqual([]);
    for (const batch of labelled.splice(0)) {
      const { Status } = await load(`batch-${batch}`, csvOf(batch, sizes.get(batch) ?? 0));
      expect(Status).toBe(stored.has(batch) ? 'Label Already Exists' : 'Success');
    }
  }
}, 180_000);

test('definitions and drops survive kill -9, and transaction ids go on growing', async () => {
  const before = await load('before', csvOf(1, 3));
  await sql.rows('CREATE TABLE d.copy AS SELECT n FROM d.t');
  await sql.rows('CREATE TABLE d.gone (a INT)');
  await sql.rows('DROP TABLE d.gone');
  await sql.rows('CREATE DATABASE gone');
  await sql.rows('DROP DATABASE gone');
  const definition = await sql.rows('SHOW CREATE TABLE d.t');
  await server.kill();
  await start();

  expect(await sql.rows('SHOW TABLES FROM d')).toEqual([['copy'], ['t']]);
  expect(await sql.rows('SHOW DATABASES')).not.toContainEqual(['gone']);
  expect(await sql.rows('SHOW CREATE TABLE d.t')).toEqual(definition);
  expect(await sql.rows('SELECT n FROM d.copy ORDER BY n')).toEqual([['0'], ['1'], ['2']]);
  expect((await load('after', csvOf(2, 1))).TxnId).toBeGreaterThan(before.TxnId);
});

test('a load that is cut short by kill -9 leaves no rows, no label and no spool file', async () => {
  const upload = request(loadUrl(), { method: 'PUT', headers: { authorization: AUTHORIZATION, label: 'cut' } });
  upload.on('error', () => {}).write(csvOf(1, 500_000));
  await vi.waitUntil(async () => (await readdir(join(dataDir, 'spool'))).length > 0, PATIENTLY);
  await server.kill();
  await start();

  expect(await readdir(join(dataDir, 'spool'))).toEqual([]);
  expect(await sql.rows('SELECT count(*) FROM d.t')).toEqual([['0']]);
  expect(await load('cut', csvOf(1, 1))).toMatchObject({ Status: 'Success' });
});
