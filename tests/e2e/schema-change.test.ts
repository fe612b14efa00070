import { beforeAll, describe, expect, test } from 'vitest';
import { startThetis, type ThetisServer } from '../support/thetis-server';
import { openSession } from './session-client';

let server: ThetisServer;
beforeAll(async () => {
  server = await startThetis();
});

let databases = 0;

async function inNewDatabase(...statements: string[]) {
  const session = await openSession(server);
  const database = `altered_${++databases}`;
  await session.run(`CREATE DATABASE ${database}`, `USE ${database}`, ...statements);
  return {
    ...session,
    database,
    /** The names of the columns, then each row. */
    async contents(table = 't') {
      const { columns, rows } = await session.table(`SELECT * FROM ${table} ORDER BY 1, 2`);
      return [columns, ...rows].map((row) => row.map(String).join(' '));
    },
    shown: async (table = 't') => (await session.rows(`SHOW CREATE TABLE ${table}`))[0]![1]!,
  };
}

const VISITS = [
  'CREATE TABLE t (site int, city int, pv int SUM, top int MAX) DISTRIBUTED BY HASH(site) ROLLUP (r (site, pv))',
  'INSERT INTO t VALUES (1, 1, 10, 5), (1, 2, 20, 7), (2, 1, 30, 1)',
];

describe('columns', () => {
  test('are added with their defaults, keys after the last key', async () => {
    const { run, contents } = await inNewDatabase(...VISITS);
    await run(
      'ALTER TABLE t ADD COLUMN (os char(3) DEFAULT "any", uv int SUM DEFAULT "0")',
      'ALTER TABLE t ADD COLUMN day int FIRST, ADD COLUMN low int MIN NOT NULL DEFAULT 9 AFTER pv',
      "INSERT INTO t VALUES (NULL, 2, 1, 'any', 1, 3, 0, 4)",
    );
    expect(await contents()).toEqual(
      expect.arrayContaining(['day site city os pv low top uv', 'null 1 2 any 20 9 7 0', 'null 2 1 any 31 3 1 4']),
    );
  });

  test('that are dropped and added again start afresh', async () => {
    const { run, contents } = await inNewDatabase(
      'CREATE TABLE t (k int, v int) UNIQUE KEY(k)',
      'INSERT INTO t VALUES (1, 2)',
    );
    await run('ALTER TABLE t DROP COLUMN v, ADD COLUMN v int');
    expect(await contents()).toEqual(['k v', '1 null']);
  });

  test('merge the rows of an Aggregate table when a key is dropped', async () => {
    const { run, contents } = await inNewDatabase(...VISITS);
    await run('ALTER TABLE t DROP COLUMN city');
    expect(await contents()).toEqual(['site pv top', '1 30 7', '2 30 1']);
  });

  test('are renamed and reordered, and all that names them follows', async () => {
    const { run, contents, shown } = await inNewDatabase(
      `CREATE TABLE t (a int, b int, s int, v text, INDEX i (v)) UNIQUE KEY(a, b) DISTRIBUTED BY HASH(a)
        PROPERTIES ("function_column.sequence_col" = "s", "bloom_filter_columns" = "a,v")`,
      "INSERT INTO t VALUES (1, 2, 5, 'kept')",
      'ALTER TABLE t RENAME COLUMN a x, RENAME COLUMN s seq, ORDER BY (b, x, v, seq)',
      "INSERT INTO t VALUES (2, 1, 'older', 4)",
    );
    expect(await contents()).toEqual(['b x v seq', '2 1 kept 5']);
    await run('ALTER TABLE t DROP COLUMN v, MODIFY COLUMN b COMMENT "first", MODIFY COMMENT "whole"');
    const text = await shown();
    for (const part of ['KEY(`b`, `x`)', 'HASH(`x`)', '_columns" = "x"', '_col" = "seq"', '"first"', '"whole"']) {
      expect(text).toContain(part);
    }
    expect(text).not.toContain('INDEX');
  });

  test('are added to, moved in and dropped from a rollup', async () => {
    const { run, rows } = await inNewDatabase(...VISITS);
    const layout = async () => (await rows('DESC t ALL')).map((row) => row[2] || '|').join(' ');
    await run('ALTER TABLE t ADD COLUMN os int DEFAULT 0 AFTER site TO r, ADD COLUMN uv int SUM DEFAULT 1 TO r');
    expect(await layout()).toBe('site os city pv top uv | site os pv uv');
    await run('ALTER TABLE t ORDER BY (os, site, uv, pv) FROM r', 'ALTER TABLE t MODIFY COLUMN pv bigint SUM');
    expect(await rows('SELECT site, sum(pv), sum(uv) FROM t GROUP BY site ORDER BY site')).toEqual([
      ['1', '30', '2'],
      ['2', '30', '1'],
    ]);
    await run('ALTER TABLE t DROP COLUMN pv FROM r', 'ALTER TABLE t DROP COLUMN os');
    expect(await layout()).toBe('site city pv top uv | site uv');
  });
});

describe('a conversion', () => {
  test.each([
    ['tinyint', '-7', 'largeint', '-7'],
    ['bigint', '100', 'tinyint', '100'],
    ['int', '12', 'double', '12'],
    ['int', '20240131', 'date', '2024-01-31'],
    ['int', '-12', 'varchar(3)', '-12'],
    ['decimal(4,1)', '1.5', 'decimal(9,3)', '1.500'],
    ['varchar(9)', "'042'", 'int', '42'],
    ['varchar(10)', "'2024-02-29'", 'date', '2024-02-29'],
    ['char(2)', "'ab'", 'text', 'ab'],
    ['date', "'2024-02-29'", 'datetime', '2024-02-29 00:00:00'],
    ['datetime', "'2024-02-29 23:59:59'", 'date', '2024-02-29'],
  ])('takes the %s %s to the %s %s', async (from, value, to, converted) => {
    const { contents } = await inNewDatabase(
      `CREATE TABLE t (k int, v ${from}) DUPLICATE KEY(k)`,
      `INSERT INTO t VALUES (1, ${value}), (2, NULL)`,
      `ALTER TABLE t MODIFY COLUMN v ${to}`,
    );
    expect(await contents()).toEqual(['k v', `1 ${converted}`, '2 null']);
  });

  test('that fails leaves the table as it was, and is listed as cancelled', async () => {
    const { rows, failure, contents, shown } = await inNewDatabase(
      'CREATE TABLE t (k int, v varchar(9), w int) DUPLICATE KEY(k)',
      "INSERT INTO t VALUES (1, '1', 1), (2, 'two', 2)",
    );
    const before = [await shown(), await contents()];
    expect(await failure('ALTER TABLE t DROP COLUMN w, MODIFY COLUMN v int')).toMatch(/two/);
    expect([await shown(), await contents()]).toEqual(before);
    expect((await rows('SHOW ALTER TABLE COLUMN')).map((job) => job.slice(9, 11))).toEqual([
      ['CANCELLED', expect.stringContaining('two')],
    ]);
  });

  test('that makes keys equal merges an Aggregate table, and fails in a Unique one', async () => {
    const { run, failure, contents } = await inNewDatabase(
      'CREATE TABLE t (k varchar(3), v int SUM)',
      'CREATE TABLE u (k varchar(3), v int) UNIQUE KEY(k)',
      ...['t', 'u'].map((table) => `INSERT INTO ${table} VALUES ('1', 1), ('01', 2)`),
    );
    await run('ALTER TABLE t MODIFY COLUMN k int');
    expect(await contents()).toEqual(['k v', '1 3']);
    expect(await failure('ALTER TABLE u MODIFY COLUMN k int KEY')).toMatch(/one key/);
    expect(await contents('u')).toEqual(['k v', '01 2', '1 1']);
  });
});

describe('is refused:', () => {
  beforeAll(async () => {
    const { connection } = await server.connect();
    for (const sql of [
      'CREATE DATABASE refused',
      `CREATE TABLE refused.d (day date, k int, v varchar(9) DEFAULT 'x', n int, g int AS (n + 1), f double) DUPLICATE KEY(day, k)
        PARTITION BY RANGE(day) (PARTITION p VALUES LESS THAN ('2030-01-01')) DISTRIBUTED BY HASH(k)`,
      'CREATE TABLE refused.u (k int, s int, c int) UNIQUE KEY(k) CLUSTER BY (c) PROPERTIES ("function_column.sequence_col" = "s")',
      'CREATE TABLE refused.a (k int, at datetime, s int SUM, r int REPLACE)',
    ]) {
      await connection.query(sql);
    }
    connection.destroy();
  });

  test.each([
    ['d ADD COLUMN V int', /has a column 'V' already/],
    ['d ADD COLUMN x int NOT NULL', /needs a default/],
    ['d ADD COLUMN x double DEFAULT "abc"', /Invalid default for column 'x'/],
    ['d ADD COLUMN x int FIRST', /must stand before the value column 'x'/],
    ['d ADD COLUMN x int KEY AFTER v', /must stand before the value column 'v'/],
    ['d ADD COLUMN x int AFTER nope', /Unknown column 'nope' in AFTER/],
    ['d ADD COLUMN x int SUM', /needs the AGGREGATE KEY model/],
    ['d ADD COLUMN x bigint NOT NULL AUTO_INCREMENT', /AUTO_INCREMENT .* is not supported/],
    ['d ADD COLUMN x int TO nope', /Unknown rollup 'nope'/],
    ['a ADD COLUMN x double', /cannot be a key/],
    ['d DROP COLUMN day', /partitioned by it/],
    ['d DROP COLUMN k', /distributed by it/],
    ['d DROP COLUMN n', /the generated column 'g' reads it/],
    ['u DROP COLUMN k', /a key of a Unique table/],
    ['u DROP COLUMN s', /the sequence column/],
    ['u DROP COLUMN c', /clustered by it/],
    ['a DROP COLUMN at', /has a REPLACE column/],
    ['d MODIFY COLUMN day datetime KEY', /partitioned by it/],
    ['d MODIFY COLUMN k bigint KEY', /distributed by it/],
    ['d MODIFY COLUMN v varchar(3) DEFAULT "x"', /no conversion from varchar\(9\) to varchar\(3\)/],
    ['d MODIFY COLUMN f int', /no conversion from double to int/],
    ['d MODIFY COLUMN v varchar(20)', /DEFAULT must be stated again/],
    ['d MODIFY COLUMN f double NOT NULL', /from NULL to NOT NULL/],
    ['d MODIFY COLUMN n int KEY', /cannot become a key/],
    ['d MODIFY COLUMN n bigint', /the generated column 'g' reads it/],
    ['d MODIFY COLUMN g bigint', /generated column/],
    ['d MODIFY COLUMN f text, MODIFY COLUMN f int', /Duplicate column name 'f'/],
    ['u MODIFY COLUMN s bigint', /the sequence column/],
    ['a MODIFY COLUMN s int MAX', /must stay SUM/],
    ['a MODIFY COLUMN at date', /could make two keys equal/],
    ['d RENAME COLUMN v K', /Duplicate column name/],
    ['d RENAME COLUMN n m', /the generated column 'g' reads it/],
    ['u ORDER BY (k, s)', /lacks 'c'/],
    ['u ORDER BY (s, k, c)', /must stand before/],
    ['d MODIFY DISTRIBUTION DISTRIBUTED BY HASH(day) BUCKETS 2', /not the method or the columns/],
    ['d SET ("storage_policy" = "cold")', /is not supported/],
    ['u SET ("function_column.sequence_col" = "c")', /ENABLE FEATURE/],
    ['d ENABLE FEATURE "BATCH_DELETE"', /needs a Unique table/],
    ['u ENABLE FEATURE "SEQUENCE_LOAD" WITH PROPERTIES ("function_column.sequence_type" = "int")', /already/],
    ['d DROP INDEX nope', /Unknown index 'nope'/],
    ['d DROP COLUMN f, DROP PARTITION p', /both partitions and columns/],
    ['d DROP COLUMN f, RENAME e', /RENAME must be the only clause/],
    ['d RENAME u', /^1050: /],
    ['d REPLACE WITH TABLE d', /cannot replace itself/],
    ['d REPLACE WITH TABLE u PROPERTIES ("swap" = "no")', /true or false/],
  ])('%s', async (change, reason) => {
    expect(await (await openSession(server)).failure(`ALTER TABLE refused.${change}`)).toMatch(reason);
  });
});

test('indexes, properties and buckets are kept and shown', async () => {
  const { run, rows, shown } = await inNewDatabase(
    'CREATE TABLE t (k int, v text) DISTRIBUTED BY HASH(k) BUCKETS 2',
    'CREATE INDEX words ON t (v) USING INVERTED PROPERTIES ("parser" = "english") COMMENT "search"',
    'CREATE INDEX IF NOT EXISTS words ON t (k)',
    'ALTER TABLE t ADD INDEX gone (k), MODIFY DISTRIBUTION DISTRIBUTED BY HASH(k) BUCKETS 8',
    'DROP INDEX gone ON t',
    'DROP INDEX IF EXISTS gone ON t',
  );
  expect((await rows('SHOW INDEX FROM t')).map((row) => row.filter(Boolean))).toEqual([
    ['t', 'words', 'v', 'INVERTED', 'search', '("parser" = "english")'],
  ]);
  expect(
    (await run('ALTER TABLE t SET ("default.replication_num" = "3", "distribution_type" = "random")')).warningStatus,
  ).toBe(1);
  expect(await shown()).toContain('RANDOM BUCKETS 8\nPROPERTIES (\n"replication_num" = "3"');
});

test('SEQUENCE_LOAD gives a table with rows a sequence column', async () => {
  const { run, contents } = await inNewDatabase(
    'CREATE TABLE t (k int, v text) UNIQUE KEY(k)',
    "INSERT INTO t VALUES (1, 'a'), (2, 'a')",
  );
  await run(
    'ALTER TABLE t ENABLE FEATURE "BATCH_DELETE"',
    'ALTER TABLE t ENABLE FEATURE "SEQUENCE_LOAD" WITH PROPERTIES ("function_column.sequence_type" = "int")',
    'ALTER TABLE t ADD COLUMN w int',
    "INSERT INTO t (k, v, __DORIS_SEQUENCE_COL__) VALUES (1, 'late', 2), (1, 'early', 1)",
  );
  expect(await contents()).toEqual(['k v w', '1 late null', '2 a null']);
});

test('tables are renamed, swapped and replaced', async () => {
  const { run, rows, contents } = await inNewDatabase(
    'CREATE TABLE first AS SELECT 1 AS a, 2 AS b',
    'CREATE TABLE u AS SELECT 3 AS c, 4 AS d',
    'ALTER TABLE first RENAME t',
    'ALTER TABLE t REPLACE WITH TABLE u',
  );
  expect([await contents('t'), await contents('u')]).toEqual([
    ['c d', '3 4'],
    ['a b', '1 2'],
  ]);
  await run('ALTER TABLE t REPLACE WITH TABLE u PROPERTIES ("swap" = "false")');
  expect(await rows('SHOW TABLES')).toEqual([['t']]);
  expect(await contents()).toEqual(['a b', '1 2']);
});

test('SHOW ALTER TABLE lists each kind of job apart', async () => {
  const { run, table, rows } = await inNewDatabase(...VISITS);
  await run('ALTER TABLE t DROP COLUMN top', 'ALTER TABLE t ADD ROLLUP by_city (city, pv)');
  const { columns, rows: jobs } = await table(
    "SHOW ALTER TABLE COLUMN WHERE TableName = 't' ORDER BY CreateTime DESC LIMIT 1",
  );
  expect(jobs.map((job) => job[columns.indexOf('State')])).toEqual(['FINISHED']);
  for (const kind of ['ROLLUP', 'MATERIALIZED VIEW']) {
    expect((await rows(`SHOW ALTER TABLE ${kind}`)).map((job) => [job[4], job[5], job[8]])).toEqual([
      ['t', 'by_city', 'FINISHED'],
    ]);
  }
});

test('CANCEL ALTER stops a change from a second connection', async () => {
  const digits = Array.from({ length: 10 }, (_, digit) => `SELECT ${digit} AS d`).join(' UNION ALL ');
  const { failure, rows, shown, database } = await inNewDatabase(
    `CREATE TABLE digits AS ${digits}`,
    `CREATE TABLE t DUPLICATE KEY(k) AS SELECT a.d AS k, concat(a.d, b.d, c.d, d.d, e.d, f.d) AS v
      FROM digits a, digits b, digits c, digits d, digits e, digits f`,
  );
  const before = await shown();
  const other = await openSession(server, { database });
  expect(await other.failure('CANCEL ALTER TABLE COLUMN FROM t')).not.toBe('no error');
  const outcome = failure('ALTER TABLE t MODIFY COLUMN v decimal(38,9)');
  const state = async () => (await other.rows('SHOW ALTER TABLE COLUMN'))[0]?.[9];
  await expect.poll(state, { interval: 1, timeout: 10_000 }).toBe('RUNNING');
  await other.run('CANCEL ALTER TABLE COLUMN FROM t');
  expect(await outcome).toMatch(/cancel/i);
  expect(await state()).toBe('CANCELLED');
  expect(await shown()).toBe(before);
  expect(await rows('SELECT count(*), max(v) FROM t')).toEqual([['1000000', '999999']]);
});

test('a change and its job survive a crash', async () => {
  const before = await inNewDatabase(
    ...VISITS,
    'ALTER TABLE t DROP COLUMN city, MODIFY COLUMN top bigint MAX AFTER site, RENAME COLUMN pv views',
  );
  const text = await before.shown();
  await server.kill();
  server = await startThetis({ dataDir: server.dataDir });
  const { run, rows } = await openSession(server, { database: before.database });
  await run('INSERT INTO t VALUES (2, 5000000000, 1)');
  expect(await rows('SHOW CREATE TABLE t')).toEqual([['t', text]]);
  expect(await rows('SELECT * FROM t ORDER BY site')).toEqual([
    ['1', '7', '30'],
    ['2', '5000000000', '31'],
  ]);
  expect((await rows('SHOW ALTER TABLE COLUMN')).map((job) => job[9])).toEqual(['FINISHED']);
});
