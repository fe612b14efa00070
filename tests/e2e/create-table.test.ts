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
  const name = `made_${++databases}`;
  await session.run(`CREATE DATABASE ${name}`, `USE ${name}`, ...statements);
  return {
    ...session,
    /** `k int No true`, and so on, for each column. */
    described: async (table: string) =>
      (await session.rows(`DESC ${table}`)).map((row) => row.filter(Boolean).join(' ')),
    shown: async (table: string) => (await session.rows(`SHOW CREATE TABLE ${table}`))[0]![1]!,
  };
}

describe('the model', () => {
  test('is Aggregate if a column has an aggregation', async () => {
    const { rows, described } = await inNewDatabase(
      'CREATE TABLE t (k int, c char(2), s bigint SUM DEFAULT "0", r text REPLACE_IF_NOT_NULL NOT NULL, b bitmap BITMAP_UNION)',
      "INSERT INTO t (k, c, s, r) VALUES (1, 'a', 2, 'kept'), (1, 'a', 3, NULL)",
    );
    expect(await described('t')).toEqual([
      'k int Yes true',
      'c char(2) Yes true',
      's bigint Yes false 0 SUM',
      'r text Yes false REPLACE_IF_NOT_NULL',
      'b bitmap No false BITMAP_UNION',
    ]);
    expect(await rows('SELECT k, s, r, bitmap_count(b) FROM t')).toEqual([['1', '5', 'kept', '0']]);
  });

  test.each([
    ['(a int, b date, c int, d int)', ['a', 'b', 'c']],
    ['(a int, b varchar(5), c int)', ['a', 'b']],
    ['(a int, b double, c int)', ['a']],
    ['(a text, b int)', []],
    ['(a int) PROPERTIES ("enable_duplicate_without_keys_by_default" = "true")', []],
  ])('is otherwise Duplicate, and %s has the keys %j', async (columns, keys) => {
    const { rows } = await inNewDatabase(`CREATE TABLE t ${columns}`);
    const all = await rows('DESC t ALL');
    expect(all[0]![1]).toBe('DUP_KEYS');
    expect(all.filter((row) => row[6] === 'true').map((row) => row[2])).toEqual(keys);
  });
});

test('defaults, AUTO_INCREMENT and generated columns fill what a row leaves out', async () => {
  const { rows, described } = await inNewDatabase(
    `CREATE TABLE t (id bigint NOT NULL AUTO_INCREMENT(100), twice int AS (n * 2), n int DEFAULT -4, more int AS (twice + 1),
      p double DEFAULT PI, day date DEFAULT CURRENT_DATE, note varchar(4)) UNIQUE KEY(id)`,
    "INSERT INTO t (note) VALUES ('a'), ('b')",
  );
  expect(await rows('SELECT id, twice, n, more, round(p, 4), day > "2020-01-01" FROM t ORDER BY note')).toEqual([
    ['100', '-8', '-4', '-7', '3.1416', '1'],
    ['101', '-8', '-4', '-7', '3.1416', '1'],
  ]);
  expect((await described('t')).slice(0, 2)).toEqual([
    'id bigint No true AUTO_INCREMENT',
    'twice int Yes false NONE,STORED GENERATED',
  ]);
});

test('sequence_type adds a column that only its name reveals', async () => {
  const { rows, described } = await inNewDatabase(
    'CREATE TABLE t (k int, v text) UNIQUE KEY(k) PROPERTIES ("function_column.sequence_type" = "Date")',
    "INSERT INTO t (k, v, __DORIS_SEQUENCE_COL__) VALUES (1, 'late', '2024-02-01'), (1, 'early', '2024-01-01')",
  );
  expect(await rows('SELECT * FROM t')).toEqual([['1', 'late']]);
  expect(await described('t')).toEqual(['k int Yes true', 'v text Yes false NONE']);
  expect(await rows('SHOW COLUMNS FROM t')).toHaveLength(2);
});

test.each([
  ['(a int, b int) UNIQUE KEY(b)', /first columns, in order, and 'b'/],
  ['(a int, b int) UNIQUE KEY(a, a)', /Duplicate column name 'a'/],
  ['(a int, A int)', /Duplicate column name 'A'/],
  ['(a int, __DORIS_DELETE_SIGN__ int)', /is reserved/],
  ['(a double) DUPLICATE KEY(a)', /cannot be a key. Use DECIMAL/],
  ['(a text) UNIQUE KEY(a)', /cannot be a key. Use VARCHAR/],
  ['(a bitmap) DUPLICATE KEY(a)', /a bitmap, which cannot be a key/],
  ['(a int SUM)', /must have a key column/],
  ['(a int, b int) AGGREGATE KEY(a)', /'b' of an Aggregate table needs an aggregation/],
  ['(a int, b int SUM, c int)', /'c' of an Aggregate table needs an aggregation/],
  ['(a int MAX, b int SUM) AGGREGATE KEY(a)', /key column 'a' cannot have the aggregation MAX/],
  ['(a int, b int SUM) UNIQUE KEY(a)', /needs the AGGREGATE KEY model/],
  ['(a int, b date SUM)', /SUM does not fit column 'b'/],
  ['(a int, b hll BITMAP_UNION)', /BITMAP_UNION does not fit/],
  ['(a int, b bitmap MAX)', /MAX does not fit/],
  ['(a int, b hll HLL_UNION DEFAULT "1")', /starts empty/],
  ['(a int NOT NULL DEFAULT NULL)', /the column is NOT NULL/],
  ['(a tinyint DEFAULT "300")', /'300' is no tinyint/],
  ['(a int DEFAULT CURRENT_TIMESTAMP)', /is no int/],
  ['(a int DEFAULT "abc")', /Invalid default for column 'a'/],
  ['(a int NOT NULL AUTO_INCREMENT)', /must be BIGINT NOT NULL/],
  ['(a bigint NULL AUTO_INCREMENT)', /must be BIGINT NOT NULL/],
  ['(a bigint AUTO_INCREMENT DEFAULT 1)', /can have no default/],
  ['(a bigint AUTO_INCREMENT, b bigint AUTO_INCREMENT)', /only one is allowed/],
  ['(a bigint AUTO_INCREMENT, b int SUM)', /needs a Duplicate or a Unique table/],
  ['(a bigint AUTO_INCREMENT(9223372036854775808))', /cannot start at/],
  ['(a int, b datetime ON UPDATE CURRENT_TIMESTAMP) UNIQUE KEY(a)', /so must its default/],
  ['(a int, b datetime DEFAULT CURRENT_TIMESTAMP ON UPDATE CURRENT_TIMESTAMP)', /of a Unique table/],
  ['(a int, b int AS (c), c int AS (a))', /only the generated columns before it/],
  ['(a int, b int AS (b))', /only the generated columns before it/],
  ['(a bigint AUTO_INCREMENT, b int AS (a))', /cannot read the AUTO_INCREMENT column/],
  ['(a int, b int AS (a) DEFAULT 1)', /can have no DEFAULT/],
  ['(a int, b int SUM AS (a))', /must be a key, or have the aggregation REPLACE/],
  ['(a int, b int AS (nope))', /Unknown column 'nope'/],
  ['(a int, b int) UNIQUE KEY(a) DISTRIBUTED BY HASH(b)', /'b' must be a key column/],
  ['(a int, b int) UNIQUE KEY(a) DISTRIBUTED BY RANDOM', /RANDOM does not fit/],
  ['(a int) DISTRIBUTED BY HASH(a) BUCKETS 0', /at least 1/],
  ['(a int, INDEX i (a), INDEX I (a))', /already has an index/],
  ['(a int, INDEX i (a) USING NGRAM_BF)', /does not fit column 'a'/],
  ['(a int) PROPERTIES ("function_column.sequence_col" = "a")', /Only a Unique table/],
  ['(a int, b text) UNIQUE KEY(a) PROPERTIES ("function_column.sequence_col" = "b")', /an integer, a DATE or/],
  ['(a int) PROPERTIES ("bloom_filter_columns" = "b")', /Unknown column 'b' in bloom_filter_columns/],
  ['(a int) PROPERTIES ("replicaton_num" = "1")', /Did you mean 'replication_num'/],
  ['(a int) PROPERTIES ("storage_policy" = "cold")', /'storage_policy' is not supported/],
  ['(a int) PROPERTIES ("binlog.enable" = "true")', /'binlog.enable' is not supported/],
  ['(a int) ENGINE=mysql', /ENGINE=MYSQL is not supported/],
])('%s is refused', async (rest, reason) => {
  const { failure, run } = await openSession(server);
  await run('CREATE DATABASE IF NOT EXISTS refused');
  expect(await failure(`CREATE TABLE refused.t ${rest}`)).toMatch(reason);
});

describe('SHOW CREATE TABLE and CREATE TABLE LIKE', () => {
  test.each([
    [
      String.raw`(k int NOT NULL COMMENT 'a "b" \\ c', ${'`odd``name`'} varchar(9) DEFAULT 'it''s', d decimal(9,2) DEFAULT NULL,
        INDEX i (k) USING INVERTED PROPERTIES ('parser' = 'none') COMMENT 'fast') DUPLICATE KEY(k) COMMENT 'all'
        DISTRIBUTED BY RANDOM BUCKETS AUTO ROLLUP (r (d, k)) PROPERTIES ('bloom_filter_columns' = 'k')`,
      ['NOT NULL COMMENT', `DEFAULT "it's"`, 'DEFAULT NULL', 'USING INVERTED', 'RANDOM BUCKETS AUTO', '`r` (`d`, `k`)'],
    ],
    [
      `(id bigint NOT NULL AUTO_INCREMENT(7), at datetime(3) DEFAULT CURRENT_TIMESTAMP(3) ON UPDATE CURRENT_TIMESTAMP(3),
        n int, g int GENERATED ALWAYS AS (n + 1) NOT NULL) UNIQUE KEY(id) CLUSTER BY (n, at) DISTRIBUTED BY HASH(id) BUCKETS 3
        PROPERTIES ('function_column.sequence_col' = 'at')`,
      [
        'AUTO_INCREMENT(7)',
        'ON UPDATE CURRENT_TIMESTAMP(3)',
        'AS (n + 1) NOT NULL',
        'CLUSTER BY (`n`, `at`)',
        '_col" = "at"',
      ],
    ],
    [
      `(k int, v int REPLACE) UNIQUE KEY(k) PROPERTIES ('function_column.sequence_type' = 'datetime(3)')`,
      ['UNIQUE KEY(`k`)', '_type" = "datetime(3)"'],
    ],
    [
      `(day date NOT NULL, k int, s int SUM, h hll HLL_UNION, b bitmap BITMAP_UNION DEFAULT BITMAP_EMPTY, g int REPLACE AS (k))
        PARTITION BY RANGE(day) (PARTITION old VALUES LESS THAN ('2024-01-01'), PARTITION rest VALUES LESS THAN MAXVALUE)
        ROLLUP (daily (day, s, h))`,
      ['AGGREGATE KEY(`day`, `k`)', 'hll HLL_UNION NOT NULL', 'int REPLACE AS (k)', 'MAXVALUE', '`daily`'],
    ],
    [
      `(city varchar(9) NOT NULL, n int) PARTITION BY LIST(city) (PARTITION north VALUES IN ('Oslo', 'Riga'))`,
      ['PARTITION BY LIST', 'Riga'],
    ],
    [`(day date NOT NULL) AUTO PARTITION BY RANGE (date_trunc(day, 'month')) ()`, ['AUTO PARTITION BY RANGE']],
  ])('make %s again', async (rest, parts) => {
    const { run, rows, shown } = await inNewDatabase(`CREATE TABLE t ${rest}`);
    const [text, all] = [await shown('t'), await rows('DESC t ALL')];
    for (const part of parts) expect(text).toContain(part);
    await run('CREATE TABLE copy LIKE t WITH ROLLUP', 'DROP TABLE t FORCE', text);
    expect(await shown('t')).toBe(text);
    expect(await rows('DESC t ALL')).toEqual(all);
    expect(await shown('copy')).toBe(text.replace('`t`', '`copy`'));
  });

  test('LIKE copies no rows, and only the rollups that it names', async () => {
    const { run, rows, shown, failure } = await inNewDatabase(
      'CREATE TABLE t (a int, b int, s int SUM) ROLLUP (by_a (a, s), by_b (b, s))',
      'INSERT INTO t VALUES (1, 2, 3)',
    );
    await run(
      'CREATE TABLE bare LIKE t',
      'CREATE TABLE one LIKE t WITH ROLLUP (by_b)',
      'CREATE TABLE IF NOT EXISTS t LIKE one',
    );
    expect(await shown('bare')).not.toContain('ROLLUP');
    expect((await shown('one')).match(/by_./g)).toEqual(['by_b']);
    expect(await rows('SELECT * FROM one')).toEqual([]);
    expect(await failure('CREATE TABLE other LIKE t WITH ROLLUP (by_c)')).toMatch(/Unknown rollup 'by_c'/);
  });
});

describe('CREATE TABLE AS', () => {
  const SOURCE = ['CREATE TABLE s (k int NOT NULL, v text NOT NULL)', "INSERT INTO s VALUES (1, 'a'), (2, 'a')"];

  test.each([
    ['SELECT k, k + 1 AS n FROM s', ['No', 'Yes']],
    ['SELECT a.k, b.k AS n FROM s a LEFT JOIN s b ON a.k = b.k + 1', ['No', 'Yes']],
    ['SELECT a.k, b.k AS n FROM s a RIGHT JOIN s b ON a.k = b.k + 1', ['Yes', 'No']],
    ['SELECT k, max(k) AS n FROM (SELECT k FROM s) x GROUP BY k', ['No', 'Yes']],
    ['SELECT k FROM s GROUP BY ROLLUP (k)', ['Yes']],
    ['SELECT k, k AS n FROM s UNION ALL SELECT k, NULL FROM s', ['No', 'Yes']],
  ])('%s keeps NOT NULL only where it is certain', async (query, nullable) => {
    const { rows } = await inNewDatabase(...SOURCE, `CREATE TABLE t AS ${query}`);
    expect((await rows('DESC t')).map((row) => row[2])).toEqual(nullable);
  });

  test('merges rows by the model that it names', async () => {
    const { rows, described, failure } = await inNewDatabase(
      ...SOURCE,
      'CREATE TABLE u UNIQUE KEY(v) AS SELECT v, k FROM s ORDER BY k',
      'CREATE TABLE a AGGREGATE KEY(v) AS SELECT v, to_bitmap(k) AS ks FROM s',
      'CREATE TABLE sums (a int, b int, n int SUM)',
      'INSERT INTO sums VALUES (1, 1, 2), (1, 2, 3)',
      'CREATE TABLE totals AGGREGATE KEY(a) AS SELECT a, n FROM sums',
    );
    expect(await rows('SELECT * FROM u')).toEqual([['a', '2']]);
    expect(await described('u')).toEqual(['v varchar(65533) No true', 'k int No false NONE']);
    expect(await rows('SELECT v, bitmap_count(ks) FROM a')).toEqual([['a', '2']]);
    expect(await rows('SELECT * FROM totals')).toEqual([['1', '5']]);
    expect(await failure('CREATE TABLE b AGGREGATE KEY(v) AS SELECT v, k FROM s')).toMatch(/needs an aggregation/);
  });
});

test('a view is described, and refused by the statements for tables', async () => {
  const { described, shown, failure } = await inNewDatabase(
    'CREATE TABLE t (k int)',
    'CREATE VIEW v AS SELECT k FROM t',
    'CREATE MATERIALIZED VIEW m BUILD DEFERRED REFRESH COMPLETE ON MANUAL AS SELECT k FROM t',
  );
  expect(await described('v')).toEqual(['k int Yes false']);
  expect(await shown('v')).toMatch(/^CREATE VIEW `v`/);
  expect(await shown('m')).toMatch(/^CREATE MATERIALIZED VIEW `m`/);
  expect(await failure('DROP TABLE IF EXISTS v')).toMatch(/Use DROP VIEW/);
  expect(await failure('DROP TABLE m')).toMatch(/Use DROP MATERIALIZED VIEW/);
  expect(await failure('ALTER TABLE v RENAME w')).toMatch(/Use ALTER VIEW/);
  expect(await failure('ALTER TABLE m ADD COLUMN n int')).toMatch(/Use ALTER MATERIALIZED VIEW/);
  expect(await failure('ALTER TABLE t REPLACE WITH TABLE m')).toMatch(/is a materialized view/);
  expect(await failure('CREATE TABLE c LIKE v')).toMatch(/Use CREATE TABLE AS SELECT/);
});
