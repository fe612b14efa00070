import { beforeAll, describe, expect, test } from 'vitest';
import { startThetis, type ThetisServer } from '../support/thetis-server';
import { openSession } from './session-client';

let server: ThetisServer;
beforeAll(async () => {
  server = await startThetis();
});

const ORDERS = `CREATE TABLE orders (id int NOT NULL COMMENT 'the "key"', note varchar(20) DEFAULT 'none', total decimal(9,2))
  DUPLICATE KEY(id) DISTRIBUTED BY HASH(id) BUCKETS 4 PROPERTIES ('replication_num' = '1')`;

async function inDatabase(name: string) {
  const session = await openSession(server);
  await session.run(`CREATE DATABASE ${name}`, `USE ${name}`, ORDERS);
  return session;
}

describe('databases', () => {
  test('are created, listed, used and dropped', async () => {
    const { run, rows, failure } = await openSession(server);
    expect(await failure('SHOW TABLES')).toBe('1046: No database selected');
    await run('CREATE DATABASE shop', 'CREATE DATABASE IF NOT EXISTS internal.shop');
    expect(await failure('CREATE DATABASE shop')).toMatch(/^1007: /);
    expect(await rows("SHOW DATABASES LIKE 'sho_'")).toEqual([['shop']]);
    expect(await rows('SHOW CREATE DATABASE shop')).toEqual([['shop', 'CREATE DATABASE `shop`']]);
    expect(await failure('USE shap')).toMatch(/^1049: .*Did you mean 'shop'/);
    await run('USE internal.shop', 'SWITCH internal');
    expect(await rows('SELECT database()')).toEqual([['shop']]);
    await run('DROP DATABASE shop', 'DROP DATABASE IF EXISTS shop');
    expect(await failure('SHOW TABLES')).toMatch(/^1046: /);
    expect(await failure('DROP DATABASE shop')).toMatch(/^1049: /);
  });

  test('keep their replication property, and refuse others', async () => {
    const { run, rows, failure } = await openSession(server);
    expect((await run("CREATE DATABASE kept PROPERTIES ('replication_num' = '3')")).warningStatus).toBe(1);
    expect((await rows('SHOW CREATE DATABASE kept'))[0]![1]).toContain('"replication_num" = "3"');
    expect(await failure("CREATE DATABASE cold PROPERTIES ('storage_policy' = 's3')")).toMatch(
      /^1235: .*storage_policy/,
    );
  });

  test('are renamed, and given properties', async () => {
    const { run, rows, failure } = await inDatabase('earlier');
    await run('ALTER DATABASE earlier RENAME later', "ALTER DATABASE later SET PROPERTIES ('replication_num' = '1')");
    expect(await rows('SELECT database(), count(*) FROM orders')).toEqual([['later', '0']]);
    expect((await rows('SHOW CREATE DATABASE later'))[0]![1]).toContain('"replication_num" = "1"');
    expect(await failure('ALTER DATABASE earlier RENAME again')).toMatch(/^1049: /);
    expect(await failure('ALTER DATABASE later SET DATA QUOTA 10G')).toMatch(/^1235: .*QUOTA/);
  });

  test('of an unknown catalog are reported as such', async () => {
    const { failure } = await openSession(server);
    for (const sql of [
      'SWITCH internl',
      'CREATE DATABASE internl.d',
      'DROP TABLE internl.d.t',
      'REFRESH CATALOG internl',
    ]) {
      expect(await failure(sql)).toMatch(/^1049: .*Did you mean 'internal'/);
    }
  });
});

describe('tables', () => {
  test("take inserts, with Doris's reply", async () => {
    const { run, rows, failure } = await inDatabase('inserts');
    const labelled = 'INSERT INTO orders WITH LABEL batch_1 (id, total) VALUES (1, 2.5), (2, NULL)';
    expect(await run(labelled)).toMatchObject({
      affectedRows: 2,
      info: expect.stringMatching(/^\{'label':'batch_1', 'status':'VISIBLE', 'txnId':'\d+'\}$/),
    });
    expect(await failure(labelled)).toMatch(/batch_1/);
    expect(await failure(labelled.replace('batch_1', "`it's`"))).toMatch(/^1210: A label/);
    expect((await run("INSERT INTO orders SELECT id + 2, 'copy', total FROM orders WHERE id = 1")).affectedRows).toBe(
      1,
    );
    expect(await rows('SELECT * FROM orders ORDER BY id')).toEqual([
      ['1', 'none', '2.50'],
      ['2', 'none', null],
      ['3', 'copy', '2.50'],
    ]);
  });

  test('are created from a query, and dropped', async () => {
    const { run, rows, failure } = await inDatabase('ctas');
    await run('INSERT INTO orders (id) VALUES (1), (2)');
    expect((await run('CREATE TABLE big AS SELECT id FROM orders WHERE id > 1')).affectedRows).toBe(1);
    expect((await run('CREATE TABLE IF NOT EXISTS big AS SELECT id FROM orders')).affectedRows).toBe(0);
    expect(await failure('CREATE TABLE big (n int)')).toMatch(/^1050: /);
    expect(await rows('SELECT * FROM big')).toEqual([['2']]);
    await run('DROP TABLE big', 'DROP TABLE IF EXISTS big');
    expect(await failure('SELECT * FROM big')).toMatch(/^1146: /);
  });

  test('warn that there is one copy', async () => {
    const { run, rows } = await inDatabase('copies');
    expect((await run("CREATE TABLE t (n int) PROPERTIES ('replication_num' = '3')")).warningStatus).toBe(1);
    expect(await rows('SHOW WARNINGS')).toEqual([['Warning', expect.any(String), expect.stringContaining('one copy')]]);
  });

  test("are described with Doris's columns", async () => {
    const { table, rows } = await inDatabase('described');
    expect(await table('DESC orders')).toEqual({
      columns: ['Field', 'Type', 'Null', 'Key', 'Default', 'Extra'],
      rows: [
        ['id', 'int', 'No', 'true', null, ''],
        ['note', 'varchar(20)', 'Yes', 'false', 'none', 'NONE'],
        ['total', 'decimal(9,2)', 'Yes', 'false', null, 'NONE'],
      ],
    });
    expect((await rows('DESC orders ALL')).map((row) => row.slice(0, 3))).toEqual([
      ['orders', 'DUP_KEYS', 'id'],
      ['', '', 'note'],
      ['', '', 'total'],
    ]);
    expect(await table("SHOW FULL COLUMNS FROM orders LIKE 'ID'")).toEqual({
      columns: ['Field', 'Type', 'Collation', 'Null', 'Key', 'Default', 'Extra', 'Privileges', 'Comment'],
      rows: [['id', 'int', '', 'NO', 'YES', null, '', '', 'the "key"']],
    });
  });

  test('are made again by the text of SHOW CREATE TABLE', async () => {
    const { run, rows } = await inDatabase('recreated');
    const shown = await rows('SHOW CREATE TABLE orders');
    expect(shown[0]![1]).toContain('DISTRIBUTED BY HASH(`id`) BUCKETS 4');
    await run('DROP TABLE orders', shown[0]![1]!);
    expect(await rows('SHOW CREATE TABLE orders')).toEqual(shown);
  });
});

describe('SHOW', () => {
  test('filters with LIKE and WHERE', async () => {
    const { run, table, rows, failure } = await inDatabase('listed');
    await run('CREATE TABLE Other (n int)', 'CREATE TABLE items (n int)');
    expect(await table('SHOW TABLES')).toEqual({
      columns: ['Tables_in_listed'],
      rows: [['Other'], ['items'], ['orders']],
    });
    expect(await rows("SHOW TABLES FROM internal.listed LIKE 'o%'")).toEqual([['orders']]);
    expect(await rows("SHOW FULL TABLES WHERE Table_type = 'VIEW'")).toEqual([]);
    expect(await failure('SHOW TABLES WHERE nope = 1')).toMatch(/^1054: /);
  });

  test('measures tables and their rollups', async () => {
    const { run, rows, table } = await inDatabase('measured');
    await run(
      'CREATE TABLE visits (a int, b int, n int SUM) COMMENT "seen" ROLLUP (by_a (a, n))',
      'INSERT INTO visits VALUES (1, 1, 1), (1, 2, 1), (2, 1, 1)',
      'CREATE VIEW every AS SELECT * FROM orders',
    );
    expect((await rows('SHOW DATA')).map(([name]) => name)).toEqual(['orders', 'visits', 'Total']);
    const size = expect.stringMatching(/^\d+\.\d{3} ([KM]B)?$/);
    expect((await rows('SHOW DATA FROM visits')).map((row) => row.slice(0, 5))).toEqual([
      ['visits', 'visits', size, '1', '3'],
      ['', 'by_a', size, '1', '2'],
      ['', 'Total', size, '2', ''],
    ]);
    const status = await table('SHOW TABLE STATUS FROM measured');
    const wanted = ['Name', 'Engine', 'Rows', 'Comment'].map((name) => status.columns.indexOf(name));
    expect(status.rows.map((row) => wanted.map((index) => row[index]))).toEqual([
      ['every', 'View', null, ''],
      ['orders', 'Doris', '0', ''],
      ['visits', 'Doris', '3', 'seen'],
    ]);
  });

  test('lists deletions, and what can be recovered', async () => {
    const { run, rows } = await inDatabase('history');
    const time = expect.stringMatching(/^\d{4}-\d\d-\d\d \d\d:\d\d:\d\d$/);
    await run(
      'ALTER TABLE orders RENAME lost',
      'INSERT INTO lost (id) VALUES (1), (2)',
      'DELETE FROM lost WHERE id = 1',
    );
    expect(await rows('SHOW DELETE')).toEqual([['lost', expect.any(String), time, 'id = 1', 'FINISHED']]);
    await run('DROP TABLE lost');
    const [[type, , , id, , dropped] = []] = await rows("SHOW CATALOG RECYCLE BIN WHERE Name = 'lost'");
    expect([type, dropped]).toEqual(['Table', time]);
    await run(`RECOVER TABLE lost ${id} AS found`);
    expect(await rows('SELECT id FROM found')).toEqual([['2']]);
  });

  test('lists the internal catalog', async () => {
    const { table } = await openSession(server);
    expect(await table("SHOW CATALOGS LIKE 'int%'")).toEqual({
      columns: ['CatalogId', 'CatalogName', 'Type', 'IsCurrent', 'CreateTime', 'LastUpdateTime', 'Comment'],
      rows: [['0', 'internal', 'internal', 'Yes', null, null, expect.any(String)]],
    });
  });

  test.each([
    ['ENGINES', 'OLAP'],
    ['CHARSET', 'utf8mb4'],
    ['COLLATION', 'utf8mb4_0900_bin'],
    ["STATUS LIKE 'uptime'", 'Uptime'],
  ])('%s starts with %s', async (subject, first) => {
    expect((await (await openSession(server)).rows(`SHOW ${subject}`))[0]![0]).toBe(first);
  });
});

test('EXPLAIN shows a plan and runs nothing', async () => {
  const { rows } = await inDatabase('explained');
  expect((await rows('EXPLAIN SELECT id FROM orders')).join('\n')).toContain('internal.explained.orders');
  expect((await rows('EXPLAIN INSERT INTO orders (id) VALUES (1)'))[0]).toEqual([
    'INSERT INTO internal.explained.orders',
  ]);
  expect(await rows('SELECT count(*) FROM orders')).toEqual([['0']]);
});
