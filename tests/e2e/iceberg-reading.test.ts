import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { startThetis, type ThetisServer } from '../support/thetis-server';
import { openSession } from './session-client';

let root: string;
let server: ThetisServer;

const catalog = (name: string, more = '') =>
  `CREATE CATALOG ${name} PROPERTIES ("type" = "iceberg", "iceberg.catalog.type" = "hadoop", "warehouse" = "file://${root}"${more})`;

beforeAll(async () => {
  root = await mkdtemp(join(tmpdir(), 'thetis-iceberg-'));
  server = await startThetis({ env: { THETIS_FILE_ROOTS: root } });
  const { connection } = await server.connect();
  for (const sql of [
    catalog('lake'),
    'CREATE DATABASE lake.db',
    'CREATE TABLE lake.db.t (id int, d date, b varbinary) PARTITION BY LIST (month(d)) ()',
    "INSERT INTO lake.db.t VALUES (1, '2024-01-05', x'41'), (2, '2024-02-05', NULL)",
    "INSERT INTO lake.db.t VALUES (3, '2024-02-06', NULL)",
    'CREATE DATABASE own',
    'CREATE TABLE own.plain (id int)',
    'CREATE VIEW own.v AS SELECT 1 AS id',
  ])
    await connection.query(sql);
});
afterAll(async () => {
  await server?.stop();
  await rm(root, { recursive: true, force: true });
});

test('EXPLAIN shows what the partitions and the bounds leave', async () => {
  const { rows } = await openSession(server);
  const plan = async (filter: string) => (await rows(`EXPLAIN SELECT * FROM lake.db.t WHERE ${filter}`)).join('\n');
  expect(await plan("d >= '2024-02-01'")).toMatch(/inputSplitNum=2\b[^]*partition=1\b/);
  expect(await plan('id = 3')).toContain('inputSplitNum=1,');
});

test('an earlier version feeds an INSERT and a materialized view', async () => {
  const { run, rows } = await openSession(server, { database: 'own' });
  const snapshots = 'iceberg_meta("table" = "lake.db.t", "query_type" = "snapshots")';
  const [[first]] = (await rows(`SELECT snapshot_id FROM ${snapshots} WHERE parent_id IS NULL`)) as [[string]];
  await run(
    `INSERT INTO plain SELECT id FROM lake.db.t EXCEPT SELECT id FROM lake.db.t FOR VERSION AS OF ${first}`,
    `CREATE VIEW commits AS SELECT operation FROM ${snapshots}`,
    `CREATE MATERIALIZED VIEW m BUILD IMMEDIATE REFRESH COMPLETE ON MANUAL AS
       SELECT sum(id) AS total, (SELECT count(*) FROM lake.db.t$snapshots) AS n FROM lake.db.t FOR VERSION AS OF ${first}`,
  );
  expect(await rows('SELECT * FROM commits')).toEqual([['append'], ['append']]);
  expect(await rows('SELECT * FROM plain')).toEqual([['3']]);
  await expect.poll(() => rows('SELECT * FROM m'), { timeout: 30_000 }).toEqual([['3', '2']]);
});

test('a table that another program has replaced is bound again', async () => {
  const { run, rows } = await openSession(server);
  await run(catalog('other'), 'CREATE TABLE other.db.r AS SELECT 1 AS a', 'DESC lake.db.r');
  await run('DROP TABLE other.db.r', "CREATE TABLE other.db.r AS SELECT 'new' AS b");
  expect(await rows('SELECT * FROM lake.db.r')).toEqual([['new']]);
});

test("a scheduled job reads another program's newest rows", async () => {
  const { run, rows } = await openSession(server, { database: 'own' });
  await run(catalog('writer'), 'CREATE TABLE writer.db.fed AS SELECT 1 AS id', 'CREATE TABLE sink (id int)');
  await run('SELECT * FROM lake.db.fed', 'INSERT INTO writer.db.fed VALUES (2)');
  await run('CREATE JOB copying ON SCHEDULE AT CURRENT_TIMESTAMP DO INSERT INTO sink SELECT id FROM lake.db.fed');
  await expect.poll(() => rows('SELECT sum(id) FROM sink'), { timeout: 30_000 }).toEqual([['3']]);
});

test('SHOW CREATE TABLE makes the same table again', async () => {
  const { run, rows } = await openSession(server);
  const shown = async (name: string) => (await rows(`SHOW CREATE TABLE ${name}`))[0]![1]!;
  await run(
    'USE lake.db',
    `CREATE TABLE a (id bigint NOT NULL COMMENT 'the "id"', s string, ts datetime(6), m map<string, array<int>>)
       ORDER BY (s DESC NULLS LAST, id) COMMENT 'first'
       PARTITION BY LIST (bucket(4, id), truncate(2, s), day(ts)) () PROPERTIES ("format-version" = "3")`,
  );
  const text = await shown('a');
  expect(text).toContain('ORDER BY (`s` DESC NULLS LAST, `id` ASC NULLS FIRST)');
  expect(text).toContain('PARTITION BY LIST (BUCKET(4, `id`), TRUNCATE(2, `s`), DAY(`ts`)) ()');
  await run('DROP TABLE a', text);
  expect(await shown('a')).toBe(text);
});

test('a catalog may call bytes varbinary, and may leave out a database', async () => {
  const { run, rows, failure } = await openSession(server);
  await run(
    catalog('bytes', ', "enable.mapping.varbinary" = "true"'),
    catalog('blind', ', "exclude_database_list" = "db"'),
  );
  expect((await rows('DESC lake.db.t'))[2]![1]).toBe('text');
  expect((await rows('DESC bytes.db.t'))[2]![1]).toBe('varbinary');
  expect(await rows('SELECT from_binary(b) FROM bytes.db.t WHERE id = 1')).toEqual([['41']]);
  for (const sql of [
    'SELECT * FROM blind.db.t$files',
    'INSERT INTO blind.db.t (id) VALUES (9)',
    'DROP TABLE blind.db.t',
    'DROP DATABASE blind.db FORCE',
  ])
    expect(await failure(sql), sql).toMatch(/database 'db'/);
});

test.each([
  ['SELECT * FROM plain FOR VERSION AS OF 1', "Time travel on 'plain', which is no Iceberg table"],
  ["SELECT * FROM v FOR TIME AS OF '2024-01-01'", "Time travel on 'v'"],
  ['WITH c AS (SELECT 1) SELECT * FROM c@tag(x)', "Time travel on 'c'"],
  ['SELECT * FROM information_schema.tables@branch(x)', "Time travel on 'tables'"],
  ['CREATE MATERIALIZED VIEW s AS SELECT id FROM plain@tag(x) GROUP BY id', "Time travel on 'plain'"],
  ['DELETE FROM plain USING plain@tag(x) AS p WHERE plain.id = p.id + 9', "Time travel on 'plain'"],
  ['SELECT * FROM lake.db.t x FOR VERSION AS OF 1', 'right after the name of a table'],
  ['SELECT * FROM lake.db.t@incr("a" = "b")', 'other than @branch and @tag'],
  ['SELECT * FROM lake.db.t@tag("nam" = "b")', 'takes only the property "name"'],
  ['SELECT * FROM lake.db.t@tag(a) FOR VERSION AS OF 1', 'either @tag or FOR … AS OF'],
  ['SELECT * FROM iceberg_meta("table" = "internal.own.plain", "query_type" = "files")', 'needs an Iceberg table'],
  ['SELECT * FROM iceberg_meta("table" = "db.t", "query_type" = "files")', 'as catalog.database.table'],
])('refuses %s', async (sql, message) => {
  expect(await (await openSession(server, { database: 'own' })).failure(sql)).toContain(message);
});
