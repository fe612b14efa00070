import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { type Client, type ClusterNode, planCluster, type ThetisCluster } from '@thetis/launcher';
import fc from 'fast-check';
import type pg from 'pg';
import { afterAll, afterEach, beforeAll, expect, test, vi } from 'vitest';
import { createCatalog } from '../connector-federation';
import { createPostgresql, type Fixture } from '../connector-fixtures';
import { startHoldingProxy } from './holding-proxy';

const PATIENCE = { timeout: 30_000 };
/** Two for each of three workers. */
const SPLITS = 6;

let source: Fixture;
let proxy: Awaited<ReturnType<typeof startHoldingProxy>>;
let cluster: ThetisCluster;
let workers: ClusterNode[];
let client: Client;

/** The internal table makes the mix worker the coordinator. */
const TOTALS = 'SELECT count(*), sum(id), sum(amount), max(concat(name, note)) FROM sales';
const UNIQUE = 'SELECT count(*), count(DISTINCT id), sum(amount), max(concat(name, note)) FROM sales';
const onMix = (sql: string) => `SELECT q.* FROM (${sql}) q, internal.home.one`;

async function inPostgresql(sql: string) {
  const columns = ((await source.run(`${sql} LIMIT 0`)) as pg.QueryResult).fields.map((_, at) => `c${at}`);
  const texts = columns.map((name) => `CAST(${name} AS text) AS ${name}`);
  const { rows } = (await source.run(`SELECT ${texts} FROM (${sql}) q(${columns})`)) as pg.QueryResult;
  return rows.map((row) => Object.values(row));
}

const splitsRead = () => workers.map((worker) => worker.output().split('Reading a split').length - 1);
const spoolFiles = () =>
  workers.filter((worker) => worker.isRunning()).flatMap(({ dataDir }) => readdirSync(join(dataDir, 'spool')));
const openTransactions = () =>
  inPostgresql(`SELECT pid FROM pg_stat_activity WHERE usename = '${source.user}' AND state <> 'idle'`);

/** Until the coordinator too has heard of every worker. */
async function startWorkers() {
  await Promise.all(workers.filter((worker) => !worker.isRunning()).map((worker) => worker.start()));
  const reachesAll = async () => {
    const before = splitsRead();
    await client.rows(onMix('SELECT count(*) FROM sales'));
    return splitsRead().every((count, at) => count > before[at]!);
  };
  await vi.waitUntil(reachesAll, PATIENCE);
}

async function startHeld(sql: string, through = client) {
  proxy.hold();
  const outcome = through.rows(sql).catch((error: Error) => error.message);
  await expect.poll(proxy.countHeld, PATIENCE).toBe(SPLITS);
  return { outcome };
}

beforeAll(async () => {
  source = await createPostgresql();
  await source.run(`CREATE UNLOGGED TABLE sales WITH (fillfactor = 15) AS
    SELECT n AS id, nullif(n % 7, 3) AS shop, CAST(nullif(n * 7919 % 100003, 5) / 100.0 - 300 AS numeric(12, 2)) AS amount,
      DATE '2024-01-01' + n % 400 AS day, CASE WHEN n % 11 > 0 THEN 'n' || n % 97 END AS name, md5(CAST(n AS text)) AS note
    FROM generate_series(1, 24000) n; UPDATE sales SET name = '' WHERE name IS NULL AND id % 2 = 0; ANALYZE sales`);
  proxy = await startHoldingProxy(source.port);
  cluster = await planCluster({ computationWorkers: 2, env: { THETIS_LOG_LEVEL: 'debug' } });
  workers = [cluster.mix, ...cluster.computation];
  await Promise.all([cluster.catalog, cluster.gateway, ...workers].map((node) => node.start()));
  client = await cluster.gateway.connect();
  await client.rows(createCatalog('src', source.properties({ port: proxy.port })));
  await client.rows('CREATE DATABASE home');
  await client.rows('CREATE TABLE home.one AS SELECT 1 AS n');
  await client.rows(`USE src.${source.database}`);
  await startWorkers();
});
afterEach(async () => {
  proxy.release();
  await vi.waitFor(() => expect(spoolFiles()).toEqual([]), PATIENCE);
  await vi.waitFor(async () => expect(await openTransactions()).toEqual([]), PATIENCE);
});
afterAll(async () => {
  await cluster?.kill();
  await proxy?.stop();
  await source?.drop();
});

test('EXPLAIN shows the work for each split', async () => {
  const plan = await client.rows('EXPLAIN SELECT shop, avg(amount) FROM sales WHERE id % 2 = 0 GROUP BY shop');
  expect(plan.join('\n')).toMatch(
    /FOR EACH SPLIT.*aggregates: sum\(amount\), count\(amount\).*SCAN.*filtered locally/s,
  );
});

test('random filters and aggregates give what PostgreSQL gives', async () => {
  const same = (...texts: string[]) => texts.map((text) => [text, text]);
  const filter = fc.constantFrom(
    'id % 5 = 1',
    'amount < 0',
    'shop IS NULL',
    'length(name) = 2',
    'shop > id',
    "day > '2024-06-30'",
    "name <> 'n1'",
  );
  const aggregate = fc.constantFrom(
    ...same(
      'count(*)',
      'count(name)',
      'sum(id)',
      'sum(amount * shop)',
      'min(day)',
      'max(name)',
      'min(amount)',
      'count(DISTINCT shop)',
    ),
    ['avg(amount)', 'trunc(avg(amount), 4)'],
    ['avg(shop)', 'CAST(sum(shop) AS float8) / count(shop)'],
  );
  const keys = fc.subarray(['shop', 'name', 'id % 3'], { maxLength: 2 });
  const sorted = (rows: unknown[][]) => rows.map((row) => JSON.stringify(row)).sort();
  await fc.assert(
    fc.asyncProperty(
      keys,
      fc.array(aggregate, { minLength: 1, maxLength: 3 }),
      fc.array(filter, { maxLength: 2 }),
      async (by, calls, filters) => {
        const [ours, theirs] = [0, 1].map(
          (side) =>
            `SELECT ${[...by, ...calls.map((call) => call[side])]} FROM sales WHERE ${filters.join(' AND ') || 'true'}` +
            (by.length > 0 ? ` GROUP BY ${by}` : ''),
        );
        expect(sorted(await client.rows(ours!))).toEqual(sorted(await inPostgresql(theirs!)));
      },
    ),
    {
      seed: Number(process.env['THETIS_PROPERTY_SEED'] ?? 6),
      numRuns: Number(process.env['THETIS_PROPERTY_RUNS'] ?? 25),
    },
  );
});

test('a write reads its source on every worker', async () => {
  const before = splitsRead();
  await client.rows('CREATE TABLE internal.home.copy AS SELECT id, amount FROM sales WHERE id % 2 = 0');
  await expect.poll(splitsRead, PATIENCE).toEqual(before.map((count) => count + 2));
  const totals = 'SELECT count(*), sum(id), sum(amount) FROM';
  expect(await client.rows(`${totals} internal.home.copy`)).toEqual(
    await inPostgresql(`${totals} sales WHERE id % 2 = 0`),
  );
});

test('ALTER CATALOG and DROP CATALOG hold on every worker at once', async () => {
  const count = `SELECT count(*) FROM other.${source.database}.sales`;
  await client.rows(createCatalog('other', source.properties()));
  // Each worker takes a turn as the coordinator.
  for (let turn = 0; turn < workers.length; turn++) expect(await client.rows(count)).toEqual([['24000']]);
  await client.rows("ALTER CATALOG other SET PROPERTIES ('password' = 'wrong', 'test_connection' = 'false')");
  for (let turn = 0; turn < workers.length; turn++) {
    await expect(client.rows(count)).rejects.toThrow(/password authentication failed/);
  }
  await client.rows('DROP CATALOG other');
  await expect(client.rows(count)).rejects.toThrow(/Unknown catalog/);
});

test('KILL QUERY ends the splits on every worker', async () => {
  const victim = await cluster.gateway.connect({ database: `src.${source.database}` });
  const { outcome } = await startHeld(TOTALS, victim);
  await client.rows(`KILL QUERY ${victim.connection.threadId}`);
  expect(await outcome).toMatch(/cancel|kill|interrupt/i);
});

test.each([
  ['partial aggregates', TOTALS],
  ['rows', UNIQUE],
])('kill -9 of a worker, while the source is written to, leaves %s as of the start', async (_, sql) => {
  await startWorkers();
  const expected = await inPostgresql(sql);
  const { outcome } = await startHeld(onMix(sql));
  await source.run(`UPDATE sales SET amount = amount + 1, note = repeat(note, 9) WHERE id % 9 = 0;
    DELETE FROM sales WHERE id IN (SELECT id FROM sales ORDER BY note LIMIT 50); INSERT INTO sales (id) SELECT max(id) + 1 FROM sales`);
  await cluster.computation[0]!.kill();
  proxy.release();
  expect(await outcome).toEqual(expected);
  expect(await inPostgresql(sql)).not.toEqual(expected);
});

test('without the mix worker, only what needs it fails', async () => {
  await startWorkers();
  const { outcome } = await startHeld(onMix(TOTALS));
  await cluster.mix.kill();
  proxy.release();
  expect(await outcome).toMatch(/scan-workers/);

  expect(await client.rows(TOTALS)).toEqual(await inPostgresql(TOTALS));
  const fresh = await cluster.gateway.connect({ database: `src.${source.database}` });
  await fresh.rows('SET @limit = 1 + 1');
  expect(await fresh.rows('SELECT 1')).toEqual([['1']]);
  const few = 'SELECT id FROM sales WHERE id < 40 + 2 ORDER BY id';
  expect(await fresh.rows(few)).toEqual(await inPostgresql(few));
  const tables = `SELECT table_name FROM src.information_schema.tables WHERE table_schema = '${source.database}' AND table_name LIKE 'sa%'`;
  expect(await fresh.rows(tables)).toEqual([['sales']]);
  await expect(fresh.rows('SELECT * FROM internal.home.one')).rejects.toThrow(/mix|scan-workers/);
});
