import { execFile } from 'node:child_process';
import { cpSync, existsSync, readFileSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { newMetadataDatabase, planCluster, startThetis, type ThetisCluster, type ThetisServer } from '@thetis/launcher';
import Database from 'libsql';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { createCatalog } from '../connector-federation';
import { createPostgresql, type Fixture } from '../connector-fixtures';
import { inDatabase } from './metadata-sql';

const BIN = join(import.meta.dirname, '../../../bin/thetis.js');
const PATIENTLY = { timeout: 60_000 };
const MANY_STARTS = { timeout: 180_000 };
const PASSWORD = 'root-password';
const NEW_KEY = 'a-key-for-the-cluster';
const KEPT = [
  'SHOW CATALOGS',
  'SHOW CREATE CATALOG src',
  'SELECT @@global.query_timeout',
  'SELECT * FROM shop.t',
  "SELECT Id, Name, Status, ExecuteSql FROM jobs('type' = 'insert') ORDER BY Id",
  "SELECT TaskId, JobName, Status, FinishTime FROM tasks('type' = 'insert')",
  'SELECT BackendId, NodeRole FROM backends()',
  'SELECT ClusterId FROM frontends()',
];

let source: Fixture;
let embedded: ThetisServer;
let cluster: ThetisCluster;
let before: unknown[];

function migrate(dataDir: string, url: string, env: Record<string, string> = {}) {
  const args = [BIN, 'migrate-metadata', '--data-dir', dataDir, '--metadata-url', url];
  return new Promise<string>((resolve) =>
    execFile(process.execPath, args, { env }, (error, out, err) => resolve(`exit ${error?.code ?? 0}\n${out}${err}`)),
  );
}

async function stateOf(server: Pick<ThetisServer, 'connect'>) {
  await expect(server.connect()).rejects.toThrow('Access denied');
  const sql = await server.connect({ password: PASSWORD });
  const state = [];
  for (const statement of KEPT) state.push(await sql.rows(statement));
  expect(await sql.rows(`SELECT n FROM src.${source.database}.items`)).toEqual([['7']]);
  await sql.end();
  return state;
}

function copyOf(name: string) {
  const path = join(cluster.directory, name);
  cpSync(embedded.dataDir, path, { recursive: true });
  return path;
}

beforeAll(async () => {
  [source, embedded] = await Promise.all([createPostgresql(), startThetis()]);
  await source.run('CREATE TABLE items AS SELECT 7 AS n');
  cluster = await planCluster({ mixDataDir: embedded.dataDir });
  const sql = await embedded.connect();
  for (const statement of [
    createCatalog('src', source.properties()),
    "ALTER CATALOG src MODIFY COMMENT 'a\\0b'",
    'SET GLOBAL query_timeout = 123',
    'CREATE DATABASE shop',
    'CREATE TABLE shop.t (id INT)',
    'USE shop',
    'CREATE JOB done ON SCHEDULE AT CURRENT_TIMESTAMP DO INSERT INTO t VALUES (1)',
    "CREATE JOB later ON SCHEDULE EVERY 1 DAY STARTS '2099-01-01 00:00:00' DO INSERT INTO t VALUES (2)",
    `SET PASSWORD = PASSWORD('${PASSWORD}')`,
  ]) {
    await sql.rows(statement);
  }
  const statuses = () => sql.rows("SELECT Status FROM tasks('type' = 'insert')");
  await vi.waitFor(async () => expect(await statuses()).toEqual([['SUCCESS']]), PATIENTLY);
  before = await stateOf(embedded);
});
afterAll(() => source.drop());

test('a directory that is in use, or is none, is refused', async () => {
  const missing = join(cluster.directory, 'missing');
  expect(await Promise.all([embedded.dataDir, missing].map((path) => migrate(path, cluster.metadataUrl)))).toEqual([
    expect.stringMatching(/^exit 1\n.*in use by another Thetis process/),
    expect.stringMatching(/^exit 1\n.*check --data-dir/),
  ]);
  expect(existsSync(missing)).toBe(false);
  await embedded.kill();
});

test('a failure changes nothing; without a new key, the old one serves, also in one process', MANY_STARTS, async () => {
  const [path, url] = [copyOf('one-process'), await newMetadataDatabase()];
  const [key, node] = [join(path, 'catalog/secret.key'), readFileSync(join(path, 'thetis.node'))];
  renameSync(key, `${key}.lost`);
  expect(await migrate(path, url)).toMatch(/^exit 1\n.*catalog 'src' was encrypted with another secret key/);
  renameSync(`${key}.lost`, key);

  await inDatabase(url, 'ALTER TABLE thetis.global_variables ADD CONSTRAINT never CHECK (false)');
  expect(await migrate(path, url)).toMatch(/^exit 1\n.*never/);
  expect(await inDatabase(url, 'SELECT count(*) FROM thetis.catalogs')).toEqual([['0']]);
  expect(readFileSync(join(path, 'thetis.node'))).toEqual(node);
  await inDatabase(url, 'ALTER TABLE thetis.global_variables DROP CONSTRAINT never');

  const local = new Database(join(path, 'catalog/metadata.sqlite'));
  local.exec(`WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 1200)
    INSERT INTO accounts SELECT 'user' || i, 'none' FROM n`);
  local.close();
  const output = await migrate(path, url);
  expect(await inDatabase(url, 'SELECT count(*) FROM thetis.accounts')).toEqual([['1201']]);
  expect(output).toMatch(/^exit 0\n[^]* 1 {2}catalogs\n[^]*secret\.key as its THETIS_SECRET_KEY/);
  expect(output).not.toContain(readFileSync(key, 'utf8').trim());
  const server = await startThetis({ dataDir: path, env: { THETIS_METADATA_URL: url } });
  expect(await stateOf(server)).toEqual(before);
  expect(await server.stop()).toBe(0);
});

test(
  'an installation goes on as a cluster, even if its migration was cut off after the commit',
  MANY_STARTS,
  async () => {
    const { dataDir } = embedded;
    const stale = copyOf('stale');
    const again = () => migrate(dataDir, cluster.metadataUrl, { THETIS_SECRET_KEY: NEW_KEY });
    expect(await again()).toMatch(/^exit 0\n[^]*verified/);
    renameSync(join(dataDir, 'catalog/metadata.sqlite.migrated'), join(dataDir, 'catalog/metadata.sqlite'));
    await expect(embedded.restart()).rejects.toThrow('Run thetis migrate-metadata again');
    expect(await again()).toMatch(/^exit 0\nThe metadata had been moved already/);
    await expect(embedded.restart()).rejects.toThrow('metadata is kept elsewhere');
    expect(await migrate(stale, cluster.metadataUrl)).toMatch(/^exit 1\n.*already holds an installation's metadata/);

    cluster.catalog.configure({ env: { THETIS_SECRET_KEY: NEW_KEY } });
    await Promise.all([cluster.catalog, cluster.mix, cluster.gateway].map((node) => node.start()));
    expect(await stateOf(cluster.gateway)).toEqual(before);

    const sql = await cluster.gateway.connect({ password: PASSWORD, database: 'shop' });
    await sql.rows('CREATE JOB since ON SCHEDULE AT CURRENT_TIMESTAMP DO INSERT INTO t VALUES (3)');
    await expect.poll(() => sql.rows('SELECT id FROM t ORDER BY id'), PATIENTLY).toEqual([['1'], ['3']]);
  },
);
