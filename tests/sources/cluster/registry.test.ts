import { cpSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { type Client, type ClusterNode, planCluster, type ThetisCluster } from '@thetis/launcher';
import { beforeAll, expect, test } from 'vitest';

const PATIENTLY = { timeout: 30_000 };

let cluster: ThetisCluster;
let sql: Client;
let worker: ClusterNode;

async function backend({ rpcPort }: ClusterNode) {
  const { names, rows } = await sql.result('SHOW BACKENDS');
  const backends = rows.map((row) => Object.fromEntries(names.map((name, at) => [name, row[at]])));
  const found = backends.find(({ HeartbeatPort }) => HeartbeatPort === String(rpcPort));
  return found && { id: found.BackendId, alive: found.Alive === 'true', problem: found.ErrMsg };
}

async function refusalOf(node: ClusterNode) {
  node.spawn();
  expect(await node.exited()).toBe(1);
  return node.output().trimEnd().split('\n').at(-1);
}

beforeAll(async () => {
  cluster = await planCluster();
  await Promise.all([cluster.catalog, cluster.mix, cluster.gateway].map((node) => node.start()));
  sql = await cluster.gateway.connect();
  await sql.rows('CREATE DATABASE shop');
});

test('a second mix worker is refused, and its directory then serves a computation worker', async () => {
  worker = await cluster.add('scan-workers', { env: { THETIS_ROLE: 'mix' } });
  expect(await refusalOf(worker)).toMatch(/^thetis: .* one mix worker, .* --role computation/);
  await worker.configure({ env: { THETIS_ROLE: 'computation' } }).start();
  expect(await backend(worker)).toEqual({ id: '4', alive: true, problem: '' });
});

test('a copy of its directory is refused while it lives, and is the same node at a new address once it is dead', async () => {
  const copy = await cluster.add('scan-workers');
  cpSync(worker.dataDir, copy.dataDir, { recursive: true });
  expect(await refusalOf(copy)).toContain('one data directory is a copy of the other');

  await worker.kill();
  await expect
    .poll(() => backend(worker), PATIENTLY)
    .toMatchObject({ alive: false, problem: expect.stringContaining('port is closed') });
  await copy.start();
  expect([await backend(worker), await backend(copy)]).toEqual([undefined, { id: '4', alive: true, problem: '' }]);
  worker = copy;
});

test('a restart of catalog-svc kills nobody, not even a node that is too busy to report', async () => {
  worker.freeze();
  await cluster.catalog.kill();
  await cluster.catalog.start();
  expect(await backend(worker)).toMatchObject({ id: '4', alive: true });
  worker.thaw();
  await Promise.all([worker, cluster.mix, cluster.gateway].map((node) => node.untilReady()));
  expect(cluster.catalog.output().match(/A node is dead/g)).toHaveLength(1);
});

test('a dropped worker ends, and comes back only without its key', async () => {
  await sql.rows('ALTER SYSTEM DROP BACKEND "4"');
  expect(await worker.exited()).toBe(1);
  expect(worker.output()).toMatch(/thetis: This node \(id 4\) was dropped .* delete thetis\.node/);
  rmSync(join(worker.dataDir, 'thetis.node'));
  await worker.start();
  expect((await backend(worker))?.id).toBe('5');
  expect(await worker.stop()).toBe(0);
  expect(await backend(worker)).toEqual({ id: '5', alive: false, problem: 'It was stopped' });
});

test('the mix worker is refused on a copy of its directory from before its latest start', async () => {
  const copy = await cluster.add('scan-workers', { env: { THETIS_ROLE: 'mix' } });
  await cluster.mix.stop();
  cpSync(cluster.mix.dataDir, copy.dataDir, { recursive: true });
  await cluster.mix.start();
  expect(await refusalOf(copy)).toContain("an older copy of the mix worker's");
  expect(await sql.rows('SHOW DATABASES')).toEqual([['information_schema'], ['shop']]);
});

test('a mix worker that has lost its disk serves no empty store until the old one is given up', async () => {
  const { mix } = cluster;
  const drop = (verb: string) => sql.rows(`ALTER SYSTEM ${verb} BACKEND "127.0.0.1:${mix.rpcPort}"`);
  await expect(drop('DROPP')).rejects.toThrow('once it is dead');
  await mix.kill();
  rmSync(mix.dataDir, { recursive: true });
  expect(await refusalOf(mix)).toContain('If that directory is lost, run ALTER SYSTEM DROPP BACKEND');
  await expect.poll(async () => (await backend(mix))?.alive, PATIENTLY).toBe(false);
  await expect(drop('DROP')).rejects.toThrow('only copy of the internal tables');

  await drop('DROPP');
  await mix.start();
  expect(await sql.rows('SHOW DATABASES')).toEqual([['information_schema']]);
});
