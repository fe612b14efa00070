import { beforeAll, describe, expect, test } from 'vitest';
import { startThetis, type ThetisServer } from '../support/thetis-server';
import { openSession } from './session-client';

let server: ThetisServer;
beforeAll(async () => {
  server = await startThetis({ env: { TZ: 'America/Lima' } });
});

describe('system variables', () => {
  test('answer what drivers ask at connect', async () => {
    const { rows, run } = await openSession(server);
    const connectorJ = `auto_increment_increment character_set_client character_set_connection character_set_results
      character_set_server collation_server collation_connection init_connect interactive_timeout license
      lower_case_table_names max_allowed_packet net_buffer_length net_write_timeout performance_schema query_cache_size
      query_cache_type sql_mode system_time_zone time_zone tx_isolation transaction_isolation wait_timeout`.split(
      /\s+/,
    );
    const [values] = await rows(`/* driver */SELECT ${connectorJ.map((name) => `@@${name} AS ${name}`)}`);
    expect(values).toEqual(connectorJ.map(() => expect.any(String)));
    await run(
      'SET NAMES utf8mb4',
      'SET character_set_results = NULL',
      'SET autocommit=1',
      'SET SQL_SELECT_LIMIT=DEFAULT',
    );
    await run("SET sql_mode = concat(@@sql_mode, ',NO_ENGINE_SUBSTITUTION')");
    await run('SET SESSION TRANSACTION ISOLATION LEVEL READ COMMITTED');
    expect(await rows('SELECT @@session.tx_read_only, @@tx_isolation, @@version, @@max_allowed_packet')).toEqual([
      ['0', 'READ-COMMITTED', '5.7.99', '67108864'],
    ]);
  });

  test.each([
    ['query_timout = 1', /^1193: .*Did you mean 'query_timeout'/],
    ['query_timeout = 0', /^1210: .*'query_timeout'.* from 1 to/],
    ['query_timeout = 1.5', /^1210: /],
    ['enable_pushdown = maybe', /^1210: /],
    ["version = '8'", /read-only/],
    ["time_zone = 'Mars/Olympus'", /^1210: .*Mars\/Olympus/],
    ["time_zone = '+14:01'", /^1210: /],
    ["time_zone = 'BST'", /^1210: /],
    ['NAMES latin1', /^1235: Character set 'latin1'/],
    ["sql_mode = 'STRICT_TRANS_TABLES,ansi_quotes'", /^1235: sql_mode ANSI_QUOTES/],
    ['enable_strict_cast = true', /^1235: enable_strict_cast = true/],
    ['enable_decimal256 = true', /^1235: enable_decimal256/],
    ['constructor = 1', /^1193: /],
  ])('refuse SET %s, and with it the whole statement', async (assignment, message) => {
    const { failure, rows } = await openSession(server);
    expect(await failure(`SET @a = 1, GLOBAL batch_size = 7, ${assignment}`)).toMatch(message);
    expect(await rows('SELECT @a, @@batch_size, @@global.batch_size')).toEqual([[null, '4064', '4064']]);
  });

  test('are listed with their defaults', async () => {
    const { run, table } = await openSession(server);
    await run('SET exec_mem_limit = "8G"');
    expect(await table("SHOW VARIABLES LIKE 'EXEC\\_mem%'")).toEqual({
      columns: ['Variable_name', 'Value', 'Default_Value', 'Changed'],
      rows: [['exec_mem_limit', '8589934592', '2147483648', '1']],
    });
    expect((await table("SHOW GLOBAL VARIABLES WHERE Changed = '1'")).rows).toEqual([]);
  });

  test("time_zone starts as the process's, and takes offsets and names", async () => {
    const { run, rows } = await openSession(server);
    const epoch = 'SELECT @@time_zone, from_unixtime(86400)';
    expect(await rows(epoch)).toEqual([['America/Lima', '1970-01-01 19:00:00']]);
    await run("SET time_zone = '+5:45'");
    expect(await rows(epoch)).toEqual([['+05:45', '1970-01-02 05:45:00']]);
    await run("SET time_zone = 'asia/tokyo'");
    expect(await rows(epoch)).toEqual([['Asia/Tokyo', '1970-01-02 09:00:00']]);
  });

  test('sql_select_limit limits only an outermost SELECT that has no LIMIT', async () => {
    const { run, rows } = await openSession(server);
    const three = 'SELECT 1 AS n UNION ALL SELECT 2 UNION ALL SELECT 3';
    await run('SET sql_select_limit = 1');
    expect(await rows(`${three} ORDER BY n DESC`)).toEqual([['3']]);
    expect(await rows(`${three} LIMIT 2`)).toHaveLength(2);
    expect(await rows(`SELECT count(*) FROM (${three}) t`)).toEqual([['3']]);
    expect((await run('CREATE DATABASE limited', `CREATE TABLE limited.t AS ${three}`)).affectedRows).toBe(3);
  });

  test('a SET_VAR hint holds for its statement, and another hint warns', async () => {
    const { rows, failure } = await openSession(server);
    expect(await rows('SELECT * FROM (SELECT /*+ SET_VAR(query_timeout = 7) */ @@query_timeout) t')).toEqual([['7']]);
    expect(await rows('SELECT /*+ ORDERED */ @@query_timeout')).toEqual([['900']]);
    expect(await rows('SHOW WARNINGS')).toEqual([['Warning', '1235', expect.stringMatching(/ordered/i)]]);
    expect(await failure('SELECT /*+ SET_VAR(enable_decimal256 = true) */ 1')).toMatch(/^1235: /);
    expect(await rows('SHOW ERRORS')).toEqual([['Error', '1235', 'enable_decimal256 = true is not supported']]);
  });

  test('wait_timeout closes an idle connection', async () => {
    const { run, closed, failure } = await openSession(server);
    await run('SET wait_timeout = 1');
    await closed;
    expect(await failure('SELECT 1')).toMatch(/closed|lost|ended/);
  });
});

test('user variables keep their type, and belong to their session', async () => {
  const { run, driver } = await openSession(server);
  await run("SET @n = 1.50, @Day = DATE '2024-02-28' + INTERVAL 1 DAY, @twice = (SELECT @n * 2), @s = 'it''s'");
  const [rows, fields] = await driver.query({
    sql: 'SELECT @n, @day, @twice, @s',
    rowsAsArray: true,
    dateStrings: true,
  });
  expect(rows).toEqual([['1.50', '2024-02-29', '3.00', "it's"]]);
  expect(fields.map(({ columnType }) => columnType)).toEqual([246, 10, 246, 253]);
  expect(await (await openSession(server)).rows('SELECT @n')).toEqual([[null]]);
});

describe('transactions', () => {
  test('a write is never taken for one that can be rolled back', async () => {
    const { run, failure, rows } = await openSession(server);
    await run('CREATE DATABASE txn', 'USE txn', 'CREATE TABLE t (n int)', 'COMMIT', 'ROLLBACK');
    expect((await run('SET AUTOCOMMIT = 0')).warningStatus).toBe(1);
    await run('ROLLBACK', 'INSERT INTO t VALUES (1)', 'COMMIT', 'ROLLBACK');
    expect((await run('INSERT INTO t VALUES (2)')).warningStatus).toBe(1);
    expect(await failure('ROLLBACK')).toMatch(/^1235: Cannot roll back: 1 write was already committed/);

    await run('SET autocommit = 1');
    const IN_TRANSACTION = 1;
    expect((await run('BEGIN', 'INSERT INTO t VALUES (3)')).serverStatus & IN_TRANSACTION).toBe(IN_TRANSACTION);
    expect((await run('ROLLBACK')).serverStatus & IN_TRANSACTION).toBe(0);
    expect(await rows('SELECT count(*) FROM t')).toEqual([['2']]);

    expect((await run('SET enable_insert_strict = false')).warningStatus).toBe(1);
    expect(await failure("INSERT INTO t VALUES (4), ('four')")).toMatch(/'four' is invalid/);
  });

  test('a read-only session cannot write', async () => {
    const { run, failure } = await openSession(server);
    await run('SET SESSION TRANSACTION READ ONLY');
    expect(await failure('CREATE DATABASE guarded')).toMatch(/transaction_read_only/);
    await run('SET SESSION TRANSACTION READ WRITE');
    expect(await failure('CREATE DATABASE guarded')).toBe('no error');
  });
});

test('a password and a global variable take effect at once, and survive a crash', async () => {
  let own = await startThetis();
  const [admin, earlier] = [await openSession(own), await openSession(own)];
  expect(await admin.failure("SET PASSWORD = 'mypass'")).toMatch(/^1210: (?!.*mypass)/);
  expect(await admin.failure("SET PASSWORD FOR ghost = PASSWORD('x')")).toMatch(/Unknown user 'ghost'/);
  // PASSWORD('mypass') in MySQL.
  await admin.run("SET PASSWORD FOR 'root'@'%' = '*6C8989366EAF75BB670AD8EA7A7FC1176A95CEF4'");
  await admin.run('SET GLOBAL query_timeout = 77');
  await expect(openSession(own)).rejects.toMatchObject({ errno: 1045 });
  const both = 'SELECT @@query_timeout, @@global.query_timeout';
  expect(await earlier.rows(both)).toEqual([['900', '77']]);

  await own.kill();
  own = await own.restart();
  await expect(openSession(own)).rejects.toMatchObject({ errno: 1045 });
  const later = await openSession(own, { password: 'mypass' });
  await later.run('SET query_timeout = 5', 'SET query_timeout = DEFAULT');
  expect(await later.rows(both)).toEqual([['77', '77']]);
  await later.run('SET GLOBAL query_timeout = DEFAULT');
  expect(await later.rows(both)).toEqual([['900', '900']]);
});
