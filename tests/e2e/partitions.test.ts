import { afterAll, beforeAll, beforeEach, describe, expect, test, vi } from 'vitest';
import { type Client, startThetis, type ThetisServer } from '../support/thetis-server';

let server: ThetisServer;
let sql: Client;

async function start(dataDir?: string) {
  server = await startThetis({ dataDir, args: ['--maintenance-interval', '1'] });
  sql = await server.connect();
  await run('CREATE DATABASE IF NOT EXISTS db', 'USE db');
}
async function run(...statements: string[]) {
  for (const statement of statements) await sql.rows(statement);
}
const values = async (from = 't') => (await sql.rows(`SELECT v FROM ${from} ORDER BY v`)).flat().join(' ');

async function shown(statement: string, ...columns: string[]) {
  const { names, rows } = await sql.result(statement);
  return rows.map((row) => columns.map((name) => row[names.indexOf(name)]).join(':'));
}
const counts = (statement = 'SHOW PARTITIONS FROM t') => shown(statement, 'PartitionName', 'RowCount');
const pruning = async (query: string) => /partitions=.*/.exec((await sql.rows(`EXPLAIN ${query}`)).join('\n'))?.[0];

async function load(body: string) {
  const url = `http://127.0.0.1:${server.httpPort}/api/db/t/_stream_load`;
  const reply = await fetch(url, {
    method: 'PUT',
    body,
    headers: { authorization: `Basic ${btoa('root:')}` },
  });
  return (await reply.json()) as Record<string, unknown>;
}

beforeAll(() => start());
afterAll(() => server.stop());
beforeEach(() => run('DROP TABLE IF EXISTS t FORCE'));

describe.each(['DUPLICATE', 'UNIQUE'])('ranges in a %s table', (model) => {
  beforeEach(() =>
    run(
      `CREATE TABLE t (d DATE, v INT) ${model} KEY (d) PARTITION BY RANGE (d) (
         PARTITION jun VALUES LESS THAN ("2017-07-01"),
         PARTITION jul VALUES LESS THAN ("2017-08-01"),
         PARTITION aug VALUES LESS THAN ("2017-09-01")) DISTRIBUTED BY HASH (d) BUCKETS 4`,
      `INSERT INTO t VALUES (NULL, 1), ('2017-06-30', 2), ('2017-07-01', 3), ('2017-08-31', 4)`,
    ),
  );

  test('are read, listed and pruned', async () => {
    expect(await values('t PARTITION (jun, aug)')).toBe('1 2 4');
    await expect(values('t PARTITION (july)')).rejects.toThrow(/Unknown partition 'july'.*Did you mean 'jul'/);
    expect(await counts()).toEqual(['jun:2', 'jul:1', 'aug:1']);
    expect(await counts('SHOW PARTITIONS FROM t ORDER BY PartitionName LIMIT 1')).toEqual(['aug:1']);
    expect(
      await shown(`SHOW PARTITIONS FROM t WHERE PartitionName = 'jun'`, 'PartitionKey', 'Buckets', 'Range'),
    ).toEqual(['d:4:[types: [DATEV2]; keys: [0000-01-01]; ..types: [DATEV2]; keys: [2017-07-01]; )']);
    expect(await pruning(`SELECT v FROM t WHERE d = date_add('2017-06-30', INTERVAL 2 DAY)`)).toBe(
      'partitions=1/3 (jul)',
    );
  });

  test('refuse the whole write for a row with no partition', async () => {
    await expect(run(`INSERT INTO t VALUES ('2017-07-02', 5), ('2017-09-01', 6)`)).rejects.toThrow(/no partition/i);
    await expect(run(`INSERT INTO t PARTITION (jul) VALUES ('2017-08-02', 5)`)).rejects.toThrow(/partition/i);
    expect(await load('2017-07-02\t5\n2017-09-01\t6\n')).toMatchObject({
      Status: 'Fail',
      Message: expect.stringMatching(/no partition/i),
    });
    expect(await values()).toBe('1 2 3 4');
    expect(await load('2017-07-02\t5\n')).toMatchObject({ Status: 'Success' });
    expect(await values('t PARTITION (jul)')).toBe('3 5');
  });

  test('are changed one at a time', async () => {
    await run(
      'DELETE FROM t PARTITION (jun) WHERE v > 1',
      `INSERT OVERWRITE TABLE t PARTITION (jul) VALUES ('2017-07-09', 9)`,
    );
    expect(await values()).toBe('1 4 9');
    await run('TRUNCATE TABLE t PARTITION (aug)', 'ALTER TABLE t RENAME PARTITION jul july');
    expect(await counts()).toEqual(['jun:1', 'july:1', 'aug:0']);
  });

  test('are dropped and recovered', async () => {
    await run('ALTER TABLE t DROP PARTITION jul', 'ALTER TABLE t DROP PARTITION aug FORCE');
    expect(await values()).toBe('1 2');
    await expect(run(`INSERT INTO t VALUES ('2017-07-02', 5)`)).rejects.toThrow(/no partition/i);
    await expect(run('RECOVER PARTITION aug FROM t')).rejects.toThrow(/aug/);
    await run('ALTER TABLE t ADD PARTITION early VALUES LESS THAN ("2017-07-10")');
    await expect(run('RECOVER PARTITION jul FROM t')).rejects.toThrow(/overlaps/);
    await run('ALTER TABLE t DROP PARTITION early', 'RECOVER PARTITION jul FROM t');
    expect(await values('t PARTITION (jul)')).toBe('3');
  });

  test.each([
    ['false', 'jul'],
    ['true', 'next'],
  ])('are replaced by temporary ones, with use_temp_partition_name = %s', async (flag, name) => {
    await run(
      'ALTER TABLE t ADD TEMPORARY PARTITION next VALUES [("2017-07-01"), ("2017-08-01"))',
      `INSERT INTO t TEMPORARY PARTITION (next) VALUES ('2017-07-01', 7), ('2017-07-02', 8)`,
    );
    expect(await values()).toBe('1 2 3 4');
    expect(await values('t TEMPORARY PARTITION (next)')).toBe('7 8');
    expect(await counts('SHOW TEMPORARY PARTITIONS FROM t')).toEqual(['next:2']);
    expect(await pruning('SELECT v FROM t TEMPORARY PARTITION (next)')).toBe('partitions=1/1 (next)');
    await run(
      `ALTER TABLE t REPLACE PARTITION (jul) WITH TEMPORARY PARTITION (next) PROPERTIES ("use_temp_partition_name" = "${flag}")`,
    );
    expect(await values()).toBe('1 2 4 7 8');
    expect(await counts()).toEqual(['jun:2', `${name}:2`, 'aug:1']);
    expect(await counts('SHOW TEMPORARY PARTITIONS FROM t')).toEqual([]);
  });
});

test('a range on two columns compares them in turn', async () => {
  await run(
    `CREATE TABLE t (a INT, b INT, v INT) PARTITION BY RANGE (a, b) (
       PARTITION p1 VALUES LESS THAN (1, 10), PARTITION p2 VALUES LESS THAN (3), PARTITION p3 VALUES LESS THAN (3, MAXVALUE))`,
    'INSERT INTO t VALUES (NULL, 99, 1), (1, NULL, 2), (1, 9, 3), (1, 10, 4), (2, NULL, 5), (3, NULL, 6), (3, 2147483647, 7)',
  );
  expect(await counts()).toEqual(['p1:3', 'p2:2', 'p3:2']);
  await expect(run('INSERT INTO t VALUES (4, NULL, 8)')).rejects.toThrow(/no partition/i);
});

test('a list holds NULL, and its default partition the rest', async () => {
  await run(
    `CREATE TABLE t (a INT, s VARCHAR(9), v INT) PARTITION BY LIST (a, s) (
       PARTITION one VALUES IN ((1, "x"), (1, NULL)), PARTITION rest)`,
    `INSERT INTO t VALUES (1, 'x', 1), (1, NULL, 2), (1, 'X', 3), (NULL, NULL, 4)`,
  );
  expect(await values('t PARTITION (one)')).toBe('1 2');
  expect(await values('t PARTITION (rest)')).toBe('3 4');
  expect((await shown('SHOW PARTITIONS FROM t', 'Range'))[0]).toBe(
    '[types: [INT, VARCHAR]; keys: [1, x]; , types: [INT, VARCHAR]; keys: [1, NULL]; ]',
  );
});

test('a key that lies in the default partition stays unique when a new partition lists it', async () => {
  await run(
    'CREATE TABLE t (k INT, v INT) UNIQUE KEY (k) PARTITION BY LIST (k) (PARTITION rest)',
    'INSERT INTO t VALUES (1, 1)',
    'ALTER TABLE t ADD PARTITION one VALUES IN (1)',
    'INSERT INTO t VALUES (1, 2)',
  );
  expect(await values()).toBe('2');
});

test('a table with no PARTITION BY has one partition of its own name', async () => {
  await run('CREATE TABLE t (v INT)', 'INSERT INTO t PARTITION (t) VALUES (1)');
  expect(await values('t PARTITION (t)')).toBe('1');
  expect(await counts()).toEqual(['t:1']);
  await expect(run('ALTER TABLE t DROP PARTITION t')).rejects.toThrow(/not partitioned/);
});

test('rows make automatic ranges, and a failed write makes none', async () => {
  await run(
    `CREATE TABLE t (ts DATETIME(3) NOT NULL, v INT NOT NULL) AUTO PARTITION BY RANGE (date_trunc(ts, 'month')) ()`,
    `INSERT INTO t VALUES ('2024-02-29 23:59:59.999', 1), ('2024-02-01', 2), ('9999-12-31 23:59:59', 3)`,
  );
  expect(await load('2024-03-01 00:00:00\t4\n')).toMatchObject({ Status: 'Success' });
  await expect(run(`INSERT INTO t VALUES ('2020-01-01', 5), ('2020-01-01', NULL)`)).rejects.toThrow(/NULL/);
  expect(await counts()).toEqual(['p20240201000000:2', 'p20240301000000:1', 'p99991201000000:1']);
});

test('connections that bring the same new value share one automatic partition', async () => {
  await run('CREATE TABLE t (s VARCHAR(9), v INT) AUTO PARTITION BY LIST (s) ()');
  const clients = await Promise.all([1, 2, 3, 4].map(() => server.connect()));
  await Promise.all(
    clients.map((client) => client.rows(`INSERT INTO db.t VALUES ('Oslo', 1), ('oslo', 2), (NULL, 3)`)),
  );
  await Promise.all(clients.map((client) => client.end()));
  expect((await counts()).sort()).toEqual(['pOslo4:4', 'pX:4', 'poslo4:4']);
});

test('dynamic partitions are made at once, and expire on the schedule', async () => {
  await run(
    `CREATE TABLE t (d DATE NOT NULL, v INT) AUTO PARTITION BY RANGE (date_trunc(d, 'year')) () PROPERTIES (
       "dynamic_partition.time_unit" = "YEAR", "dynamic_partition.start" = "-2", "dynamic_partition.end" = "1",
       "dynamic_partition.prefix" = "y", "dynamic_partition.time_zone" = "UTC")`,
  );
  const year = new Date().getUTCFullYear();
  expect(await counts()).toEqual([`y${year}:0`, `y${year + 1}:0`]);
  expect(await shown('SHOW DYNAMIC PARTITION TABLES', 'TableName', 'Enable', 'TimeUnit', 'Start', 'End')).toEqual([
    't:true:YEAR:-2:1',
  ]);
  await run(`INSERT INTO t VALUES ('${year - 3}-12-31', 1), ('${year - 2}-01-01', 2), ('${year}-01-01', 3)`);
  await vi.waitFor(async () => expect(await values()).toBe('2 3'), { timeout: 30_000, interval: 200 });

  await expect(run(`ALTER TABLE t DROP PARTITION y${year}`)).rejects.toThrow(/dynamic/);
  await run(
    'ALTER TABLE t SET ("dynamic_partition.enable" = "false")',
    `RECOVER PARTITION p${year - 3}0101000000 FROM t`,
  );
  expect(await values()).toBe('1 2 3');
});

test('partitions survive a crash, and SHOW CREATE TABLE makes them again', async () => {
  await run(
    'CREATE TABLE t (v INT) PARTITION BY RANGE (v) (PARTITION low VALUES LESS THAN (0), FROM (0) TO (20) INTERVAL 10, PARTITION high VALUES LESS THAN MAXVALUE)',
    'ALTER TABLE t ADD TEMPORARY PARTITION spare VALUES LESS THAN (5)',
    'INSERT INTO t TEMPORARY PARTITION (spare) VALUES (4)',
    'INSERT INTO t VALUES (1), (11), (21)',
    'ALTER TABLE t DROP PARTITION p_10_20',
  );
  await server.kill();
  await start(server.dataDir);
  await run('INSERT INTO t VALUES (NULL), (99)', 'RECOVER PARTITION p_10_20 FROM t');
  expect(await counts()).toEqual(['low:1', 'p_0_10:1', 'p_10_20:1', 'high:2']);
  expect(await values('t TEMPORARY PARTITION (spare)')).toBe('4');

  const ranges = await shown('SHOW PARTITIONS FROM t', 'PartitionName', 'Range');
  await run('DROP TABLE t', ...(await shown('SHOW CREATE TABLE t', 'Create Table')));
  expect(await shown('SHOW PARTITIONS FROM t', 'PartitionName', 'Range')).toEqual(ranges);
});
