import { readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { PGlite } from '@electric-sql/pglite';
import { PGLiteSocketServer } from '@electric-sql/pglite-socket';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { type Client, startThetis, type ThetisServer } from '../support/thetis-server';

const PASSWORD = 'correct-horse-battery';
const source = new PGlite();
const sourceServer = new PGLiteSocketServer({ db: source, host: '127.0.0.1', port: 0, maxConnections: 50 });
let server: ThetisServer;
let sql: Client;

async function restart(env: Record<string, string> = {}) {
  await server.kill();
  server = await server.restart({ env });
  sql = await server.connect();
}

beforeAll(async () => {
  await source.exec('CREATE TABLE orders (id int); INSERT INTO orders VALUES (7)');
  await sourceServer.start();
  server = await startThetis();
  sql = await server.connect();
});
afterAll(async () => {
  await server.stop();
  await sourceServer.stop();
  await source.close();
});

/** Thetis's own HTTP port is a place that surely is no database. */
const wrongUrl = () => `jdbc:postgresql://127.0.0.1:${server.httpPort}/postgres`;

function create(name: string, overrides: Record<string, string> = {}) {
  const jdbc_url = `jdbc:postgresql://${sourceServer.getServerConn()}/postgres`;
  const properties = Object.entries({ type: 'jdbc', jdbc_url, user: 'postgres', password: PASSWORD, ...overrides });
  return sql.rows(`CREATE CATALOG ${name} PROPERTIES (${properties.map(([key, value]) => `'${key}' = '${value}'`)})`);
}

const catalogNames = async () => (await sql.rows('SHOW CATALOGS')).map((row) => row[1]);
const firstColumn = async (query: string) => (await sql.rows(query)).map((row) => row[0]);

test('catalogs and global variables survive kill -9, with no password on disk or on show', async () => {
  await create('draft');
  await sql.rows('ALTER CATALOG draft RENAME pg');
  await sql.rows('SET GLOBAL query_timeout = 77');
  await restart();
  expect(await sql.rows('SELECT id, @@query_timeout FROM pg.public.orders')).toEqual([['7', '77']]);
  expect(String(await sql.rows('SHOW CREATE CATALOG pg'))).not.toContain(PASSWORD);
  const directory = join(server.dataDir, 'catalog');
  for (const name of readdirSync(directory)) expect(readFileSync(join(directory, name)).includes(PASSWORD)).toBe(false);
  expect(statSync(join(directory, 'secret.key')).mode & 0o777).toBe(0o600);
});

test('a refused statement changes nothing', async () => {
  await expect(create('pg')).rejects.toThrow("Catalog 'pg' already exists");
  await expect(create('internal')).rejects.toThrow('reserved');
  await expect(create('`a.b`')).rejects.toThrow('Incorrect catalog name');
  await expect(create('other', { jdbc_url: wrongUrl() })).rejects.toThrow("'other'");
  await expect(create('other', { use_meta_cache: 'maybe' })).rejects.toThrow('must be true or false');
  await expect(sql.rows('DROP CATALOG internal')).rejects.toThrow('cannot be dropped');
  await expect(sql.rows("ALTER CATALOG pg SET PROPERTIES ('type' = 'es')")).rejects.toThrow('cannot be changed');
  await expect(sql.rows(`ALTER CATALOG pg SET PROPERTIES ('jdbc_url' = '${wrongUrl()}')`)).rejects.toThrow("'pg'");
  const [[, shown]] = (await sql.rows('SHOW CREATE CATALOG pg')) as [[string, string]];
  await expect(sql.rows(shown.replace('pg', 'other'))).rejects.toThrow("'password' holds the mask");

  expect(await catalogNames()).toEqual(['internal', 'pg']);
  expect(await sql.rows('SELECT id FROM pg.public.orders')).toEqual([['7']]);
});

test('test_connection = false stores a catalog that cannot connect yet', async () => {
  await create('later', { jdbc_url: wrongUrl(), test_connection: 'false' });
  expect(await catalogNames()).toContain('later');
  await sql.rows('DROP CATALOG later');
});

test.each([
  ['pgg.public.orders', 'pg'],
  ['pg.pubilc.orders', 'public'],
  ['pg.public.ordrs', 'orders'],
])('suggests the nearest to %s', async (name, nearest) => {
  await expect(sql.rows(`SELECT * FROM ${name}`)).rejects.toThrow(`Did you mean '${nearest}'?`);
});

test('finds a new database and a new table without REFRESH', async () => {
  await sql.rows('SHOW TABLES FROM pg.public');
  await source.exec('CREATE TABLE fresh AS SELECT 1 AS a; CREATE SCHEMA s; CREATE TABLE s.t AS SELECT 2 AS a');
  expect(await sql.rows('SELECT * FROM pg.public.fresh, pg.s.t')).toEqual([['1', '2']]);
  expect(await firstColumn('SHOW TABLES FROM pg.public')).toContain('fresh');
});

test.each([
  ['TABLE pg.public.orders', 'a'],
  ['DATABASE pg.public', 'b'],
  ['CATALOG pg', 'c'],
])('a new column shows after REFRESH %s', async (target, column) => {
  await sql.rows('DESC pg.public.orders');
  await source.exec(`ALTER TABLE orders ADD ${column} int`);
  expect(await firstColumn('DESC pg.public.orders')).not.toContain(column);
  await sql.rows(`REFRESH ${target}`);
  expect(await firstColumn('DESC pg.public.orders')).toContain(column);
});

test('use_meta_cache = false asks the source every time', async () => {
  await sql.rows("ALTER CATALOG pg SET PROPERTIES ('use_meta_cache' = 'false')");
  await sql.rows('DESC pg.public.orders');
  await source.exec('ALTER TABLE orders ADD d int');
  expect(await firstColumn('DESC pg.public.orders')).toContain('d');
});

test('a wrong key refuses only the catalogs, and the right one brings them back', async () => {
  await create('expendable');
  await restart({ THETIS_SECRET_KEY: 'not the key that was used' });
  await expect(sql.rows('SELECT id FROM pg.public.orders')).rejects.toThrow('encrypted with another secret key');
  await sql.rows('DROP CATALOG expendable');
  expect(await catalogNames()).toEqual(['internal', 'pg']);

  const keyFile = join(server.dataDir, 'catalog', 'secret.key');
  const key = readFileSync(keyFile, 'utf8').trim();
  rmSync(keyFile);
  await restart({ THETIS_SECRET_KEY: key });
  expect(await sql.rows('SELECT id FROM pg.public.orders')).toEqual([['7']]);
});
