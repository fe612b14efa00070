import { describe, expect, test } from 'vitest';
import { useFreshDatabase } from './fresh-database';

const { run, lines, records } = useFreshDatabase();

const CREATE_LISTED = `CREATE TABLE t (city varchar(9) NOT NULL, n int) DUPLICATE KEY(city)
  PARTITION BY LIST(city) (PARTITION north VALUES IN ('Oslo', 'Riga'), PARTITION south VALUES IN ('Rome'))
  DISTRIBUTED BY HASH(n) BUCKETS 1`;
const T = "'catalog' = 'internal', 'database' = 'd', 'table' = 't'";

describe('table functions', () => {
  test('share their rows with SHOW', async () => {
    await run(CREATE_LISTED, "INSERT INTO t VALUES ('Oslo', 1)");
    expect(await records(`SELECT * FROM partitions(${T})`)).toEqual(await records('SHOW PARTITIONS FROM t'));
    expect(await lines(`SELECT city FROM partition_values(${T})`)).toEqual(['Oslo', 'Riga', 'Rome']);
    expect(await lines('SELECT * FROM catalogs()')).toEqual(['0 internal internal NULL NULL']);
    expect(
      await lines(`SELECT f.QueryPort = @@port, b.Alive FROM frontends() f JOIN backends() b USING (Host)
        WHERE b.NodeRole = 'mix'`),
    ).toEqual(['1 1']);
    const ports = (backends: Record<string, unknown>[]) =>
      backends.map(({ BackendId, HttpPort }) => [BackendId, HttpPort]);
    expect(ports(await records('SHOW BACKENDS'))).toEqual(
      ports(await records('SELECT * FROM backends() ORDER BY BackendId')),
    );
    expect(await records("SHOW BACKENDS WHERE NodeRole = 'mix'")).toMatchObject([{ Host: '127.0.0.1', Alive: 'true' }]);
  });

  test('follow a materialized view, also from inside a view', async () => {
    await run(
      CREATE_LISTED,
      "CREATE VIEW states AS SELECT Name, RefreshState FROM mv_infos('database' = 'd')",
      'CREATE MATERIALIZED VIEW m BUILD DEFERRED REFRESH COMPLETE ON MANUAL AS SELECT n FROM t',
    );
    expect([await lines('SELECT * FROM states'), await lines("SELECT * FROM tasks('type' = 'mv')")]).toEqual([
      ['m INIT'],
      [],
    ]);
    await run('REFRESH MATERIALIZED VIEW m COMPLETE');
    expect(await lines('SELECT * FROM states')).toEqual(['m SUCCESS']);
    expect(
      await lines(
        "SELECT j.MvName, j.ExecuteType, t.Status FROM jobs('type' = 'mv') j JOIN tasks('type' = 'mv') t ON t.JobId = j.Id",
      ),
    ).toEqual(['m MANUAL SUCCESS']);
  });

  test('DESC FUNCTION gives their columns', async () => {
    const fields = async (call: string) => (await records(`DESC FUNCTION ${call}`)).map(({ Field }) => Field);
    expect(await fields('catalogs()')).toEqual(['CatalogId', 'CatalogName', 'CatalogType', 'Property', 'Value']);
    expect(await fields("numbers('number' = '2')")).toEqual(['number']);
  });

  test.each([
    ['mv_infos()', /needs the property "database"/],
    ["catalogs('a' = 'b')", /takes no property "a"/],
    ["mv_infos('database' = 'none')", /Unknown database/],
    ["jobs('type' = 'load')", /job type 'load' is not supported/],
    ['constructor()', /constructor\(\) is not supported/],
  ])('%s is refused', async (call, message) => {
    await expect(run(`SELECT * FROM ${call}`)).rejects.toThrow(message);
  });
});

test('every SHOW takes LIKE and WHERE', async () => {
  await run(CREATE_LISTED, 'CREATE VIEW v AS SELECT n FROM t', "INSERT INTO t VALUES ('Oslo', 1)");
  const subjects = `CATALOGS; CATALOG internal; DATABASES; FULL TABLES; VIEWS; FULL COLUMNS FROM v; INDEX FROM t; TABLE STATUS;
    CREATE TABLE t; CREATE VIEW v; CREATE DATABASE d; PARTITIONS FROM t; DYNAMIC PARTITION TABLES; ALTER TABLE COLUMN; DATA; DELETE;
    CATALOG RECYCLE BIN; GLOBAL VARIABLES; STATUS; PROCESSLIST; WARNINGS; ERRORS; ENGINES; CHARSET; COLLATION; GRANTS; PRIVILEGES;
    DATA TYPES; FUNCTIONS; FULL BUILTIN FUNCTIONS; TRIGGERS; EVENTS; PLUGINS; PROCEDURE STATUS; OPEN TABLES; LAST INSERT;
    FRONTENDS; BACKENDS`;
  for (const subject of subjects.split(/;\s+/)) {
    const { length } = await lines(`SHOW ${subject}`);
    expect(await lines(`SHOW ${subject} WHERE 1 = 1`), subject).toHaveLength(length);
    expect(await lines(`SHOW ${subject} LIKE 'no such name'`), subject).toEqual([]);
  }
});

test("the process list leaves out a cipher's arguments", async () => {
  const own = 'SELECT info FROM information_schema.processlist WHERE id = connection_id() AND length(AES_ENCRYPT (';
  expect(await lines(`${own}'text', 'hunter2')) > 0`)).toEqual([`${own} ...`]);
});

test('SHOW FUNCTIONS lists names, or signatures', async () => {
  expect(await lines("SHOW BUILTIN FUNCTIONS IN d LIKE '_CASE'")).toEqual(['lcase', 'ucase']);
  expect(await records("SHOW FULL BUILTIN FUNCTIONS LIKE 'pi'")).toMatchObject([
    { Signature: 'pi()', 'Return Type': 'double', 'Function Type': 'Scalar' },
  ]);
  expect(await lines('SHOW GLOBAL FUNCTIONS')).toEqual([]);
});

test('HELP gives a topic, a category or a list of matches', async () => {
  expect(await records('HELP LCASE')).toEqual([
    { name: 'lcase', description: expect.stringContaining('Also: lower') as string, example: '' },
  ]);
  expect(await records("HELP 'contents'")).toContainEqual({
    source_category_name: 'Contents',
    name: 'Session',
    is_it_category: 'Y',
  });
  expect(await lines("HELP 'session'")).toContain('Session connection_id N');
  expect(await lines("HELP '_case'")).toEqual(['lcase N', 'ucase N']);
  expect(await lines("HELP 'no such topic'")).toEqual([]);
});

test('the account, the last insert and the last warnings are shown', async () => {
  expect(await records('SHOW GRANTS FOR CURRENT_USER()')).toMatchObject([
    { UserIdentity: "'root'@'%'", Password: 'No' },
  ]);
  await expect(run('SHOW GRANTS FOR jack')).rejects.toThrow(/no account 'jack'/);
  await run(CREATE_LISTED, "INSERT INTO t WITH LABEL mine VALUES ('Oslo', 1), ('Rome', 2)");
  expect(await records('SHOW LAST INSERT')).toMatchObject([{ Label: 'mine', Table: 't', LoadedRows: '2' }]);
  await run('SET group_concat_max_len = 10');
  expect([await lines('SHOW COUNT(*) WARNINGS'), await lines('SELECT @@warning_count, @@error_count')]).toEqual([
    ['1'],
    ['1 0'],
  ]);
});

test.each([
  ['LOCK TABLES t READ LOCAL, t AS u WRITE', 'LOCK TABLES none READ', /takes no lock/],
  ["ALTER TABLE t SET STATS ('row_count' = '9')", "ALTER TABLE none SET STATS ('row_count' = '9')", /No statistics/],
  [
    "ALTER TABLE t MODIFY COLUMN n SET STATS ('ndv' = '2') PARTITION (north)",
    "ALTER TABLE t MODIFY COLUMN none SET STATS ('ndv' = '2')",
    /No statistics/,
  ],
  ['BUILD INDEX ON t PARTITIONS (north)', 'BUILD INDEX none ON t', /No index/],
  ['DROP STATS t (n)', 'DROP STATS none', /No statistics/],
])('%s checks its names, and warns that it does nothing', async (valid, invalid, warning) => {
  await run(CREATE_LISTED, valid);
  expect((await lines('SHOW WARNINGS')).join()).toMatch(warning);
  await expect(run(invalid)).rejects.toThrow(/Unknown .*'none'/);
  await run('UNLOCK TABLES', 'SYNC');
});

test('BUILD INDEX finds an index by its name, in any case', async () => {
  await run(CREATE_LISTED, 'CREATE INDEX by_n ON t (n) USING INVERTED', 'BUILD INDEX BY_N ON t');
  expect((await lines('SHOW WARNINGS')).join()).toMatch(/No index/);
});

describe('variables', () => {
  test('enable_agg_state can be set, and AGG_STATE is still refused', async () => {
    await run('SET enable_agg_state = true');
    await expect(run('CREATE TABLE s (k int, v agg_state<sum(int)> generic)')).rejects.toThrow(/not supported/);
  });

  test.each([
    [`['a", "b', NULL]`, 'size(@v), @v[1]', '2 a", "b'],
    ["(SELECT collect_list(number) FROM numbers('number' = '4'))", 'array_sum(@v)', '6'],
    ["{'x': 1.50}", "@v['x']", '1.50'],
    ["named_struct('day', DATE '2024-02-28')", "date_add(struct_element(@v, 'day'), 1)", '2024-02-29'],
    [`CAST('{"a": [1]}' AS json)`, '@v', '{"a":[1]}'],
    ["CAST('::1' AS ipv6)", '@v', '::1'],
    ["unhex('FF00')", 'hex(@v)', 'FF00'],
    ["bitmap_from_string('3,1')", 'bitmap_count(@v)', '2'],
    ['[random()]', '@v[1] = @v[1]', '1'],
    ['CAST(NULL AS array<int>)', 'size(@v)', 'NULL'],
  ])('a user variable keeps %s', async (value, reading, expected) => {
    await run(`SET @v = ${value}`);
    expect(await lines(`SELECT ${reading}`)).toEqual([expected]);
  });

  test('what cannot be kept, or would change results, is refused', async () => {
    await expect(run("SET @v = hll_hash('a')")).rejects.toThrow(/type hll in a variable/);
    await expect(run('SET time_zone = [1]')).rejects.toThrow(/no value of type array/);
    await expect(run('SET skip_delete_sign = true')).rejects.toThrow(/not supported/);
    await expect(run("SET lc_time_names = 'french'")).rejects.toThrow(/a locale/);
  });

  test('UNSET restores the built-in value', async () => {
    await run('SET GLOBAL batch_size = 5', 'SET query_timeout = 5', 'UNSET VARIABLE batch_size');
    expect(await lines('SELECT @@batch_size, @@global.batch_size, @@query_timeout')).toEqual(['4064 5 5']);
    await run('UNSET GLOBAL VARIABLE batch_size', 'UNSET VARIABLE ALL');
    expect(await lines('SELECT @@global.batch_size, @@query_timeout')).toEqual(['4064 900']);
  });

  test('what drivers send on connecting is taken', async () => {
    await run(
      "SET sql_mode = CONCAT(@@sql_mode, ',STRICT_ALL_TABLES'), NAMES utf8mb4, sql_select_limit = 18446744073709551615",
      'SET SESSION TRANSACTION ISOLATION LEVEL READ COMMITTED',
    );
    expect(
      await lines(
        'SELECT /*+ SET_VAR(topn_filter_ratio = 0.25) */ @@sql_select_limit, @@tx_isolation, @@topn_filter_ratio',
      ),
    ).toEqual(['9223372036854775807 READ-COMMITTED 0.25']);
  });

  test('last_query_id() is that of the statement before', async () => {
    const own = await lines('SELECT query_id FROM information_schema.processlist WHERE id = connection_id()');
    expect(await lines('SELECT last_query_id()')).toEqual(own);
    await expect(run(`KILL QUERY '${own.join()}'`)).rejects.toThrow(/No statement with the query id/);
  });
});
