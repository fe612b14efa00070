import { afterAll, beforeAll, expect, test } from 'vitest';
import { type Client, startThetis, type ThetisServer } from '../support/thetis-server';
import { createCatalog } from './connector-federation';
import { createMariadb, createPostgresql, type Fixture } from './connector-fixtures';

const SOON = { timeout: 15_000, interval: 100 };

let pg: Fixture;
let maria: Fixture;
let server: ThetisServer;
let client: Client;

const lines = async (sql: string) => (await client.rows(sql)).map((row) => row.join(' '));
const state = async (view: string) => (await client.rows(`SHOW CREATE MATERIALIZED VIEW ${view}`))[0]!.slice(2);

beforeAll(async () => {
  [pg, maria] = await Promise.all([createPostgresql(), createMariadb()]);
  await pg.run(
    'CREATE TABLE orders (id int, buyer int, amount int); INSERT INTO orders VALUES (1, 1, 5), (2, 1, 7), (3, 2, 9)',
  );
  await maria.run(
    "CREATE TABLE buyers (id int, name varchar(10), age int); INSERT INTO buyers VALUES (1, 'ann', 30), (2, 'bob', 40)",
  );
  server = await startThetis({ env: { THETIS_DRAIN_TIMEOUT: '1' } });
  client = await server.connect();
  await client.rows(createCatalog('pg', pg.properties()));
  await client.rows(createCatalog('maria', maria.properties()));
  await client.rows('CREATE DATABASE local');
  await client.rows(`USE pg.${pg.database}`);
  await client.rows(`CREATE VIEW internal.local.sales AS
    SELECT o.*, name, age FROM orders o JOIN maria.${maria.database}.buyers b ON b.id = o.buyer`);
  await client.rows('USE internal.local');
});
afterAll(async () => {
  await server?.stop();
  await Promise.all([pg?.drop(), maria?.drop()]);
});

test('filters and columns go through a view to each source', async () => {
  const query = 'SELECT name FROM sales WHERE amount > 6 AND age < 35';
  expect(await lines(query)).toEqual(['ann']);
  const plan = (await lines(`EXPLAIN ${query}`)).join('\n').replace(/["`]/g, '');
  expect(plan).toContain(`QUERY: SELECT buyer FROM ${pg.database}.orders WHERE amount > 6`);
  expect(plan).toContain(`QUERY: SELECT id, name FROM ${maria.database}.buyers WHERE age < 35`);
});

test('a view keeps its columns when those of a source are added to and moved', async () => {
  await maria.run('CREATE TABLE moved (a int, b int); INSERT INTO moved VALUES (1, 2)');
  const moved = `maria.${maria.database}.moved`;
  await client.rows(`CREATE VIEW moved AS SELECT * FROM ${moved} WHERE a IN (SELECT a FROM ${moved})`);
  await maria.run('ALTER TABLE moved MODIFY b int FIRST, ADD c int FIRST');
  await client.rows('REFRESH CATALOG maria');
  expect(await lines('SELECT * FROM moved')).toEqual(['1 2']);
});

test('a view cannot be made in an external catalog', async () => {
  await expect(client.rows(`CREATE VIEW pg.${pg.database}.v AS SELECT 1`)).rejects.toThrow(/external catalog 'pg'/);
});

test("a refresh sees a change of a source's columns, whatever is cached", async () => {
  await pg.run('CREATE TABLE pairs (a int, b int); INSERT INTO pairs VALUES (1, 2)');
  await client.rows(`CREATE MATERIALIZED VIEW pairs BUILD IMMEDIATE AS SELECT * FROM pg.${pg.database}.pairs`);
  await pg.run('DROP TABLE pairs; CREATE TABLE pairs (c int, b int, a int); INSERT INTO pairs VALUES (5, 4, 3)');
  await client.rows('REFRESH MATERIALIZED VIEW pairs COMPLETE');
  await pg.run('ALTER TABLE pairs ALTER b TYPE numeric(5, 1)');
  await expect(client.rows('REFRESH MATERIALIZED VIEW pairs COMPLETE')).rejects.toThrow(/'b' is now decimal/);
  expect(await lines('SELECT * FROM pairs')).toEqual(['3 4']);
});

test('a refresh that hangs holds up neither readers nor a shutdown, and can be killed', async () => {
  await client.rows(`CREATE MATERIALIZED VIEW slow BUILD DEFERRED AS SELECT n FROM pg.${pg.database}.sleepy`);
  const other = await server.connect({ database: 'local' });
  const outcome = other.rows('REFRESH MATERIALIZED VIEW slow AUTO').catch((error: Error) => error.message);
  await expect.poll(() => pg.countScans(), SOON).toBe(1);
  expect(await state('slow')).toContain('REFRESHING');
  expect(await lines('SELECT count(*) FROM slow')).toEqual(['0']);
  await client.rows(`KILL QUERY ${other.connection.threadId}`);
  expect(await outcome).toMatch(/cancel|kill|interrupt/i);
  await expect.poll(() => pg.countScans(), SOON).toBe(0);
  await expect.poll(() => state('slow'), SOON).toContain('FAIL');

  await client.rows('ALTER MATERIALIZED VIEW slow REFRESH AUTO ON SCHEDULE EVERY 1 SECOND');
  await expect.poll(() => pg.countScans(), SOON).toBe(1);
  await client.rows('PAUSE MATERIALIZED VIEW JOB ON slow');
  expect(await server.stop()).toBe(0);
  await expect.poll(() => pg.countScans(), SOON).toBe(0);
  server = await server.restart();
  client = await server.connect({ database: 'local' });
  expect((await state('slow')).join()).toMatch(/PAUSED,FAIL,.*shutting down/);
});

test('a federated join is kept local, by hand and on a schedule, and outlives its catalog', async () => {
  const read = () => lines('SELECT * FROM spent ORDER BY name');
  await client.rows(
    'CREATE MATERIALIZED VIEW spent REFRESH AUTO ON MANUAL AS SELECT name, sum(amount) AS total FROM sales GROUP BY name',
  );
  await pg.run('INSERT INTO orders VALUES (4, 2, 1)');
  expect(await read()).toEqual(['ann 12', 'bob 9']);
  await client.rows('REFRESH MATERIALIZED VIEW spent COMPLETE');
  expect(await read()).toEqual(['ann 12', 'bob 10']);

  await client.rows('ALTER MATERIALIZED VIEW spent REFRESH AUTO ON SCHEDULE EVERY 1 SECOND');
  await maria.run("UPDATE buyers SET name = 'cy' WHERE id = 1");
  await expect.poll(read, SOON).toEqual(['bob 10', 'cy 12']);

  await client.rows('DROP CATALOG pg');
  await expect
    .poll(async () => (await state('spent')).join(), SOON)
    .toMatch(/FAIL,.*In view .*sales.*Unknown catalog 'pg'/);
  expect(await read()).toEqual(['bob 10', 'cy 12']);
});
