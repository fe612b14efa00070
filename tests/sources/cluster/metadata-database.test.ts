import { once } from 'node:events';
import { connect, createServer, type Socket } from 'node:net';
import { type Client, newMetadataDatabase, planCluster, startThetis, type ThetisCluster } from '@thetis/launcher';
import { POSTGRESQL, reservePort } from '@thetis/testbed';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { createCatalog } from '../connector-federation';
import { inDatabase } from './metadata-sql';

const PATIENTLY = { timeout: 30_000 };
const { host, port, user, password, database } = POSTGRESQL.login;
const SOURCE = { type: 'jdbc', jdbc_url: `jdbc:postgresql://${host}:${port}/${database}`, user, password };

let url: string;
let relayPort: number;
let cluster: ThetisCluster;
let sql: Client;

/** PostgreSQL is "up" while this listens. */
const sockets = new Set<Socket>();
let loseReplyTo: string | undefined;
const relay = createServer((client) => {
  const server = connect(port, host);
  for (const socket of [client, server]) sockets.add(socket.on('error', () => socket.destroy()));
  client.pipe(server).pipe(client);
  client.on('close', () => server.destroy());
  client.on('data', (bytes) => {
    if (loseReplyTo === undefined || !bytes.includes(loseReplyTo)) return;
    loseReplyTo = undefined;
    server
      .unpipe()
      .once('data', () => client.destroy())
      .resume();
  });
});
const bringUp = () => once(relay.listen(relayPort, '127.0.0.1'), 'listening');
function takeDown() {
  relay.close();
  for (const socket of sockets) socket.destroy();
}

const refusalAt = (metadataUrl: string) =>
  startThetis({ env: { THETIS_METADATA_URL: metadataUrl } }).then(
    () => 'started',
    (error: Error) => error.message,
  );
const catalogNames = async () => (await sql.rows('SHOW CATALOGS')).map(([, name]) => name).sort();

beforeAll(async () => {
  [url, relayPort] = await Promise.all([newMetadataDatabase(), reservePort()]);
  await inDatabase(url, "CREATE TABLE public.accounts AS SELECT 'not ours' AS owner");
  cluster = await planCluster({ metadataUrl: url.replace(`:${port}/`, `:${relayPort}/`) });
});
afterAll(takeDown);

test('a PostgreSQL that is down at the start is waited for, and its other tables are left alone', async () => {
  const { catalog, gateway } = cluster;
  for (const node of [catalog, gateway]) node.spawn();
  await expect.poll(() => catalog.output(), PATIENTLY).toMatch(/Waiting for the metadata database[^]*is ready/);
  expect(await catalog.isReady()).toBe(false);
  await bringUp();
  await Promise.all([catalog.untilReady(), gateway.untilReady()]);
  sql = await gateway.connect();
  expect(await catalogNames()).toEqual(['internal']);
  expect(await inDatabase(url, 'SELECT * FROM public.accounts')).toEqual([['not ours']]);
});

test('text may hold NUL, and sorts by its bytes', async () => {
  await sql.rows(createCatalog('src', SOURCE));
  await sql.rows("ALTER CATALOG src MODIFY COMMENT 'a\\0b\uffff0'");
  expect((await sql.rows('SHOW CATALOGS')).flat()).toContain('a\0b\uffff0');
  await expect(sql.rows('SHOW DATABASES FROM `x\0y`')).rejects.toThrow(/Unknown catalog|NUL/);
  await sql.rows(createCatalog('Zoo', SOURCE));
  expect(await inDatabase(url, 'SELECT name FROM thetis.catalogs ORDER BY name')).toEqual([['Zoo'], ['src']]);
});

test('of two who take one name together, one is told that it exists', async () => {
  const other = await cluster.gateway.connect();
  const outcomes = await Promise.allSettled([
    sql.rows('ALTER CATALOG Zoo RENAME twin'),
    other.rows('ALTER CATALOG src RENAME twin'),
  ]);
  expect(outcomes.flatMap((outcome) => (outcome.status === 'rejected' ? [outcome.reason.message] : []))).toEqual([
    expect.stringContaining("Catalog 'twin' already exists"),
  ]);
  await other.end();
});

test('a write whose answer is lost says so, and is not repeated', async () => {
  loseReplyTo = 'delete from "catalogs"';
  await expect(sql.rows('DROP CATALOG twin')).rejects.toThrow('Whether the change was made is unknown');
  expect(await catalogNames()).toHaveLength(2);
});

test('an outage fails statements clearly, and passes', async () => {
  takeDown();
  await expect(catalogNames()).rejects.toThrow(/metadata database at 127\.0\.0\.1:\d+\/\w+ is unavailable/);
  expect(await cluster.catalog.isReady()).toBe(false);
  await bringUp();
  await cluster.catalog.untilReady();
  expect(await catalogNames()).toHaveLength(2);
  expect(cluster.output()).not.toContain(password);
});

test('a second catalog-svc is refused; if one got in during an outage, the first ends rather than be stale', async () => {
  const second = await cluster.add('catalog-svc', { env: { THETIS_METADATA_URL: url } });
  await expect(second.start()).rejects.toThrow('another Thetis process is using it');
  takeDown();
  await second.start();
  expect(second.output()).toContain('These catalogs were encrypted with another secret key');
  await second.stop();
  await bringUp();
  expect(await cluster.catalog.exited()).toBe(1);
  expect(cluster.catalog.output()).toContain('another process has used or replaced it');
});

test('a wrong password, a missing database and a newer schema end the start, and show no secret', async () => {
  await inDatabase(url, "INSERT INTO thetis.kysely_migration VALUES ('9999-future', '2100-01-01T00:00:00.000Z')");
  const urls = [url.replace(password, 'wrong-secret'), `${url}_none`, url, url.replace(password, '12/wrong-secret')];
  const refusals = await Promise.all(urls.map(refusalAt));
  expect(refusals).toEqual(
    ['password authentication failed', 'does not exist', 'a newer Thetis has changed it', '%2F'].map((words) =>
      expect.stringContaining(words),
    ),
  );
  expect(refusals.join()).not.toMatch(/-secret/);
});
