import { type Client, startCluster, type ThetisCluster } from '@thetis/launcher';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { createCatalog } from '../connector-federation';
import { createPostgresql, type Fixture } from '../connector-fixtures';

const PATIENTLY = { timeout: 30_000 };

let cluster: ThetisCluster;
let source: Fixture;
let client: Client;

const submit = async (table: string) => (await client.rows(`ANALYZE TABLE ${table}`))[0]?.[0];
async function job(id: unknown) {
  const { names, rows } = await client.result(`SHOW ANALYZE ${id}`);
  return Object.fromEntries(names.map((name, at) => [name, rows[0]?.[at]]));
}
const estimate = async () =>
  (
    await client.rows(
      `SELECT table_rows FROM information_schema.tables WHERE table_schema = '${source.database}' AND table_name = 'items'`,
    )
  )[0]?.[0];

beforeAll(async () => {
  [cluster, source] = await Promise.all([startCluster(), createPostgresql()]);
  await source.run('CREATE TABLE items (id int) WITH (autovacuum_enabled = off); INSERT INTO items VALUES (1), (2)');
  await source.analyze('items');
  await source.run('INSERT INTO items SELECT generate_series(3, 5000)');
  client = await cluster.gateway.connect();
  await client.rows(createCatalog('src', source.properties()));
  await client.rows(`USE src.${source.database}`);
});
afterAll(async () => {
  await cluster?.kill();
  await source?.drop();
});

test("a count replaces the source's estimate, until it is dropped", async () => {
  expect(await estimate()).toBe('2');
  await client.rows(`ANALYZE DATABASE src.${source.database} WITH SYNC`);
  await client.rows('REFRESH CATALOG src');
  expect(await estimate()).toBe('5000');
  await client.rows('DROP STATS items');
  expect(await estimate()).toBe('2');
});

test('KILL ANALYZE and analyze_timeout stop the query at the source', async () => {
  const id = await submit('sleepy');
  await expect.poll(() => source.countScans(), PATIENTLY).toBe(1);
  expect(await job(id)).toMatchObject({ state: 'RUNNING' });
  await client.rows(`KILL ANALYZE ${id}`);
  await expect.poll(() => job(id), PATIENTLY).toMatchObject({ state: 'FAILED', message: 'The task was cancelled' });
  await expect.poll(() => source.countScans(), PATIENTLY).toBe(0);

  await client.rows('SET analyze_timeout = 1');
  await expect(client.rows('ANALYZE TABLE sleepy WITH SYNC')).rejects.toThrow('longer than its limit of 1 s');
  await expect.poll(() => source.countScans(), PATIENTLY).toBe(0);
  await client.rows('SET analyze_timeout = DEFAULT');
});

test('a job outlasts the death of stats-svc and of what Redis held', async () => {
  const interrupted = await submit('sleepy');
  await expect.poll(() => source.countScans(), PATIENTLY).toBe(1);
  await cluster.stats.kill();
  await expect.poll(() => source.countScans(), PATIENTLY).toBe(0);
  await source.run('CREATE OR REPLACE VIEW sleepy AS SELECT 1 AS n');
  const queued = await submit('items');
  await cluster.redis.empty();
  await cluster.stats.start();
  for (const id of [interrupted, queued])
    await expect.poll(() => job(id), PATIENTLY).toMatchObject({ state: 'FINISHED' });
  expect(await estimate()).toBe('5000');

  expect(await cluster.stats.stop()).toBe(0);
  expect(cluster.output()).not.toContain(cluster.redis.access.login.password);
});
