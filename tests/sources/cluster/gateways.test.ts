import { type Client, type ClusterNode, startCluster, type ThetisCluster } from '@thetis/launcher';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { openWire } from '../../e2e/protocol-client';
import { createCatalog } from '../connector-federation';
import { createPostgresql, type Fixture } from '../connector-fixtures';

const PATIENTLY = { timeout: 30_000 };
const COM_PROCESS_KILL = 0x0c;

let cluster: ThetisCluster;
let source: Fixture;
let first: ClusterNode;
let second: ClusterNode;
let items: string;
let sleepy: string;

async function open(gateway: ClusterNode, options: Parameters<ClusterNode['connect']>[0] = {}) {
  const client = await gateway.connect(options);
  onTestFinished(() => client.connection.destroy());
  return client;
}

async function records(client: Client, sql: string) {
  const { names, rows } = await client.result(sql);
  return rows.map((row) => Object.fromEntries(names.map((name, at) => [name, row[at]])));
}

const idOf = (client: Client) => String(client.connection.threadId);
const processOf = async (admin: Client, client: Client) =>
  (await records(admin, 'SHOW FULL PROCESSLIST')).find(({ Id }) => Id === idOf(client));
const warnings = async (client: Client) => (await client.rows('SHOW WARNINGS')).map(([, , text]) => text).join('\n');
const config = async (client: Client, key: string) => (await client.rows(`SHOW FRONTEND CONFIG LIKE '${key}'`))[0]?.[1];
const frontendOf = async (client: Client, { mysqlPort }: ClusterNode) =>
  (await records(client, 'SHOW FRONTENDS')).find(({ QueryPort }) => QueryPort === String(mysqlPort));
const backendOf = async (client: Client, { rpcPort }: ClusterNode) =>
  (await records(client, 'SHOW BACKENDS')).find(({ HeartbeatPort }) => HeartbeatPort === String(rpcPort));

/** Resolves once the source runs the query. `outcome` is its error's message. */
async function startSleeping(client: Client) {
  await expect.poll(() => source.countScans(), PATIENTLY).toBe(0);
  const outcome = client.rows(`SELECT sum(n) FROM ${sleepy}`).catch((error: Error) => error.message);
  await expect.poll(() => source.countScans(), PATIENTLY).toBe(1);
  return { outcome };
}

beforeAll(async () => {
  [cluster, source] = await Promise.all([startCluster({ gateways: 2, computationWorkers: 1 }), createPostgresql()]);
  [first, second] = cluster.gateways as [ClusterNode, ClusterNode];
  items = `src.${source.database}.items`;
  sleepy = `src.${source.database}.sleepy`;
  await source.run('CREATE TABLE items (id int); INSERT INTO items VALUES (1), (2)');
  const client = await first.connect();
  await client.rows(createCatalog('src', source.properties()));
  await client.rows('CREATE DATABASE d');
  await client.rows('CREATE TABLE d.t AS SELECT 1 AS n');
  await client.end();
});
afterAll(async () => {
  await cluster?.kill();
  await source?.drop();
});

describe('two gateways', () => {
  test('list every node at its true ports', async () => {
    const client = await open(second);
    const listed = await client.rows("SELECT Service, RpcPort, HttpPort FROM services() WHERE State = 'RUNNING'");
    const started = cluster.nodes.map(({ service, rpcPort, httpPort }) => [service, rpcPort, httpPort].map(String));
    expect(listed.sort()).toEqual(started.sort());
    expect(await frontendOf(client, first)).toMatchObject({ Alive: 'true', CurrentConnected: 'No' });
    expect(await frontendOf(client, second)).toMatchObject({ Alive: 'true', CurrentConnected: 'Yes' });
    expect(await client.rows("SELECT count(*) FROM frontends() WHERE IsMaster = 'true'")).toEqual([['1']]);
    expect(await backendOf(client, cluster.mix)).toMatchObject({ NodeRole: 'mix' });
    expect(await backendOf(client, cluster.computation[0]!)).toMatchObject({ NodeRole: 'computation' });

    const shown = [await client.rows('SHOW FRONTEND CONFIG'), await client.rows('SHOW BACKEND CONFIG')].join();
    expect(shown).toContain(cluster.computation[0]!.dataDir);
    for (const secret of [cluster.secret, cluster.redis.access.url]) expect(shown).not.toContain(secret);
  });

  test("see and kill each other's statements and connections", async () => {
    const [admin, victim] = [await open(first), await open(second)];
    expect(idOf(admin)).not.toBe(idOf(victim));
    for (const column of ['Id', 'QueryId']) {
      const { outcome } = await startSleeping(victim);
      const process = await processOf(admin, victim);
      expect(process).toMatchObject({ CurrentConnected: 'No', Info: `SELECT sum(n) FROM ${sleepy}`, FE: '127.0.0.1' });
      await admin.rows(`KILL QUERY ${column === 'Id' ? process!.Id : `"${process!.QueryId}"`}`);
      expect(await outcome).toMatch(/KILL QUERY/);
    }

    const count = `SELECT count(*) FROM information_schema.processlist WHERE id = ${idOf(victim)}`;
    expect(await admin.rows(count)).toEqual([['1']]);
    expect(await admin.rows(count.replace('SELECT', 'SELECT /*+ SET_VAR(show_all_fe_connection = false) */'))).toEqual([
      ['0'],
    ]);
    await admin.rows(`KILL ${idOf(victim)}`);
    await expect(victim.rows('SELECT 1')).rejects.toThrow();
    await expect(admin.rows(`KILL ${idOf(victim)}`)).rejects.toThrow(/^Unknown connection id \d+$/);

    const [wire, another] = [await openWire(first.mysqlPort), await open(second)];
    await wire.logIn();
    const id = Buffer.alloc(4);
    id.writeUInt32LE(another.connection.threadId);
    await wire.ask(COM_PROCESS_KILL, id);
    expect(await processOf(admin, another)).toBeUndefined();
  });

  test('hold at once to DDL, REFRESH and global variables, in a prepared statement too', async () => {
    const [one, other] = [await open(first), await open(second)];
    const execute = async (sql: string) => (await other.connection.execute(sql))[0];
    await one.rows('CREATE VIEW d.v AS SELECT n FROM d.t');
    expect(await execute('SELECT * FROM d.v')).toEqual([{ n: 1 }]);
    await one.rows('ALTER VIEW d.v AS SELECT n + 1 AS m FROM d.t');
    expect(await execute('SELECT * FROM d.v')).toEqual([{ m: 2 }]);
    await one.rows('DROP VIEW d.v');
    await expect(execute('SELECT * FROM d.v')).rejects.toThrow(/Unknown table/);

    const columns = async () => (await other.rows(`DESC ${items}`)).map(([name]) => name);
    expect(await columns()).toEqual(['id']);
    await source.run('ALTER TABLE items ADD price int');
    expect(await columns()).toEqual(['id']);
    await one.rows(`REFRESH TABLE ${items}`);
    expect(await columns()).toEqual(['id', 'price']);

    const timeouts = 'SELECT @@global.query_timeout AS g, @@query_timeout AS s';
    expect(await execute(timeouts)).toEqual([{ g: 900, s: 900 }]);
    await one.rows('SET GLOBAL query_timeout = 77');
    expect(await execute(timeouts)).toEqual([{ g: 77, s: 900 }]);
    expect(await (await open(second)).rows(timeouts)).toEqual([['77', '77']]);
  });

  test('hold at once to a new password', async () => {
    const one = await open(first);
    await one.rows("SET PASSWORD = PASSWORD('new')");
    try {
      await expect(open(second)).rejects.toThrow(/Access denied/);
      expect(await (await open(second, { password: 'new' })).rows('SELECT 1')).toEqual([['1']]);
    } finally {
      await one.rows("SET PASSWORD = PASSWORD('')");
    }
  });

  test('change the configuration of one, of all, or of the mix worker', async () => {
    const [one, other] = [await open(first), await open(second)];
    await one.rows('ADMIN SET FRONTEND CONFIG ("qe_max_connection" = "50", "catalog_trash_expire_second" = "600")');
    expect([await config(one, 'max_connections'), await config(other, 'max_connections')]).toEqual(['50', '1024']);
    expect(await config(other, 'recycle_bin_expiry')).toBe('600');

    expect(second.output()).not.toContain('A command ended');
    await one.rows('ADMIN SET ALL FRONTENDS CONFIG ("sys_log_level" = "DEBUG", "disable_balance" = "true")');
    expect(await config(other, 'disable_balance')).toBe('true');
    await expect.poll(() => second.output(), PATIENTLY).toContain('A command ended');
  });

  test('name one that is frozen or dead, and give no id twice when it is back', async () => {
    const [admin, lost] = [await open(first), await open(second)];
    const killer = await open(first);
    const named = `gateway \\d+ at 127.0.0.1:${second.mysqlPort}`;
    second.freeze();
    const killing = killer.rows(`KILL ${idOf(lost)}`).catch((error: Error) => error.message);
    expect(await processOf(admin, admin)).toMatchObject({ CurrentConnected: 'Yes' });
    expect(await warnings(admin)).toMatch(new RegExp(`${named} .* its part is missing`));
    expect(await killing).toMatch(new RegExp(`on the gateways that answered. The ${named}`));

    await second.kill();
    await expect.poll(() => frontendOf(admin, second), PATIENTLY).toMatchObject({ Alive: 'false' });
    await second.start();
    expect((await open(second)).connection.threadId).toBeGreaterThan(lost.connection.threadId);

    const drop = `ALTER SYSTEM DROP FOLLOWER "127.0.0.1:${second.mysqlPort}"`;
    await expect(admin.rows(drop)).rejects.toThrow(/it is alive/);
    await second.stop();
    await expect.poll(() => frontendOf(admin, second), PATIENTLY).toMatchObject({ Alive: 'false' });
    await admin.rows('SHOW PROCESSLIST');
    expect(await warnings(admin)).toBe('');
    await admin.rows(drop);
    expect(await frontendOf(admin, second)).toBeUndefined();
  });
});

test('without catalog-svc, logins and statements fail clearly, and a connection goes on afterwards', async () => {
  const [client, victim] = [await open(first), await open(first)];
  await cluster.catalog.kill();
  await Promise.all([
    expect(open(first)).rejects.toThrow(/catalog-svc/),
    expect(victim.rows('SELECT n FROM d.t')).rejects.toThrow(/catalog-svc/),
    expect(backendOf(client, cluster.mix)).resolves.toMatchObject({ Alive: 'true' }),
  ]);
  expect(await warnings(client)).toMatch(/the last that catalog-svc gave/);
  await client.rows(`KILL QUERY ${idOf(victim)}`);
  expect(await client.rows('SELECT 1 + 1')).toEqual([['2']]);
  await cluster.catalog.start();
  await expect.poll(() => victim.rows('SELECT n FROM d.t'), PATIENTLY).toEqual([['1']]);
});

test('without the mix worker, external catalogs serve, and a decommissioned worker ends its query first', async () => {
  const [admin, worker] = [await open(first), cluster.computation[0]!];
  await cluster.mix.kill();
  await expect.poll(() => backendOf(admin, cluster.mix), PATIENTLY).toMatchObject({ Alive: 'false' });
  const client = await open(first, { database: `src.${source.database}` });
  await Promise.all([
    expect(client.rows('SELECT n FROM internal.d.t')).rejects.toThrow(
      new RegExp(`:${cluster.mix.rpcPort}.* is unavailable`),
    ),
    expect(admin.rows('ADMIN SET FRONTEND CONFIG ("recycle_bin_expiry" = "1")')).rejects.toThrow(/mix worker/),
  ]);
  await client.rows(`USE src.${source.database}`);
  expect(await client.rows("SHOW TABLES LIKE 'it%'")).toEqual([['items']]);
  expect(await client.rows('SELECT sum(id) FROM items')).toEqual([['3']]);

  // With no other worker up, this one is sure to get the query.
  const { outcome } = await startSleeping(client);
  await cluster.mix.start();
  const decommission = `ALTER SYSTEM DECOMMISSION BACKEND "127.0.0.1:${worker.rpcPort}"`;
  await admin.rows(decommission);
  const { BackendId, ...backend } = (await backendOf(admin, worker))!;
  expect(backend).toMatchObject({ Alive: 'true', SystemDecommissioned: 'true' });
  await admin.rows(`CANCEL DECOMMISSION BACKEND "${BackendId}"`);
  expect(await backendOf(admin, worker)).toMatchObject({ Alive: 'true', SystemDecommissioned: 'false' });

  await admin.rows(decommission);
  expect(await admin.rows(`SELECT sum(id) FROM ${items}, d.t`)).toEqual([['3']]);
  expect(worker.isRunning()).toBe(true);
  await admin.rows(`KILL QUERY ${idOf(client)}`);
  expect(await outcome).toMatch(/KILL QUERY/);
  await expect.poll(() => backendOf(admin, worker), PATIENTLY).toBeUndefined();
  await worker.exited();
  expect(await client.rows('SELECT sum(id) FROM items')).toEqual([['3']]);
});

test('a new worker is listed, and leaves when it is dropped, but not beside a node that must stay', async () => {
  const [admin, worker] = [await open(first), await cluster.add('scan-workers')];
  await worker.start();
  const [own, mix] = [(await backendOf(admin, worker))!.BackendId, (await backendOf(admin, cluster.mix))!.BackendId];
  await expect(admin.rows(`ALTER SYSTEM DROP BACKEND "${own}", "${mix}"`)).rejects.toThrow(/it is the mix worker/);
  expect(await backendOf(admin, worker)).toMatchObject({ Alive: 'true' });
  await admin.rows(`ALTER SYSTEM DROP BACKEND "${own}"`);
  expect(await backendOf(admin, worker)).toBeUndefined();
  await worker.exited();
  expect(worker.output()).toMatch(/dropped/);
});
