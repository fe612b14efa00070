import { type Client, type ClusterNode, planCluster, type ThetisCluster } from '@thetis/launcher';
import { beforeAll, expect, test, vi } from 'vitest';

const PATIENTLY = { timeout: 60_000 };

let cluster: ThetisCluster;
let client: Client;

async function healthOf({ httpPort }: ClusterNode) {
  const response = await fetch(`http://127.0.0.1:${httpPort}/api/health`);
  return { status: response.status, ...((await response.json()) as { msg: string }) };
}

const unready = (why: string) => ({ status: 503, msg: expect.stringContaining(why) });

beforeAll(async () => {
  cluster = await planCluster({ env: { THETIS_LOG_LEVEL: 'debug' } });
  const { gateway, mix, catalog, stats } = cluster;
  for (const node of [gateway, mix]) node.spawn();
  await vi.waitFor(async () => expect(await healthOf(gateway)).toMatchObject(unready('catalog-svc at')), PATIENTLY);
  stats.configure({ env: { THETIS_CLUSTER_SECRET: 'not-the-secret-of-the-others' } }).spawn();
  await vi.waitFor(() => expect(stats.output()).toContain('Waiting for the registry'), PATIENTLY);
  await catalog.start();
  await Promise.all([gateway.untilReady(), mix.untilReady()]);
  client = await gateway.connect();
  await client.rows('CREATE DATABASE shop');
  await client.rows('CREATE TABLE shop.items (id INT, name STRING)');
});

test('a service that was waiting for catalog-svc logs that its secret is then refused', async () => {
  const logged = /"cause":"[^"]*it refused this --cluster-secret","msg":"Waiting for the registry"/;
  await expect.poll(() => cluster.stats.output(), PATIENTLY).toMatch(logged);
  await cluster.stats.stop();
});

test('each service that works on a query logs its id', async () => {
  await client.rows('SELECT * FROM shop.items');
  const queryId = (await client.rows('SELECT last_query_id()'))[0]?.[0];
  const loggers = () =>
    cluster
      .output()
      .split('\n')
      .filter((line) => line.includes(`"queryId":"${queryId}"`))
      .map((line) => JSON.parse(line).service);
  await expect.poll(() => new Set(loggers()), PATIENTLY).toEqual(new Set(['gateway', 'catalog-svc', 'scan-workers']));
  expect(cluster.output()).not.toContain(cluster.secret);
});

test('a load-svc with the wrong secret gets no work, and one with the right secret does', async () => {
  const { load, gateway, catalog, secret } = cluster;
  load.configure({ env: { THETIS_CLUSTER_SECRET: 'not-the-secret-of-the-others' } }).spawn();
  await expect.poll(() => healthOf(load), PATIENTLY).toMatchObject(unready('it refused this --cluster-secret'));
  expect(catalog.output()).toContain('did not prove the cluster secret');
  expect(await gateway.streamLoad('shop', 'items', '1\tlost\n')).toEqual({
    Status: 'Fail',
    Message: 'load-svc is unavailable: none is running',
  });

  await load.stop();
  await load.configure({ env: { THETIS_CLUSTER_SECRET: secret } }).start();
  expect(await gateway.streamLoad('shop', 'items', '2\tkept\n')).toMatchObject({ Status: 'Success' });
  expect(await client.rows('SELECT * FROM shop.items')).toEqual([['2', 'kept']]);
});

test("a Stream Load sent to a worker's address is redirected to a gateway", async () => {
  const path = '/api/shop/it%20ems/_stream_load';
  const put = { method: 'PUT', body: '3\tx\n', redirect: 'manual' } as const;
  const { status, headers } = await fetch(`http://127.0.0.1:${cluster.mix.httpPort}${path}`, put);
  expect([status, headers.get('location')]).toEqual([307, `http://127.0.0.1:${cluster.gateway.httpPort}${path}`]);
});

test('the tallest expression and a statement of megabytes reach the worker', async () => {
  const sum = Array(490).fill('id').join(' + ');
  expect(await client.rows(`SELECT ${sum} FROM shop.items`)).toEqual([['980']]);
  expect(await client.rows(`SELECT length('${'x'.repeat(3_000_000)}')`)).toEqual([['3000000']]);
});
