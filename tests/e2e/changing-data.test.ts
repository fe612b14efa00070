import { beforeEach, describe, expect, test } from 'vitest';
import { useFreshDatabase } from './fresh-database';

const { connect, run, lines, records, load, kill, restart } = useFreshDatabase();

const STOCK = ['1 10 5', '11 NULL 7', '2 20 6', '21 40 8'];
const stock = () => lines('SELECT * FROM stock');

beforeEach(() =>
  run(
    `CREATE TABLE stock (id INT, n INT, price TINYINT NOT NULL DEFAULT "1") UNIQUE KEY (id) PARTITION BY RANGE (id) (
      PARTITION p0 VALUES LESS THAN ("10"), PARTITION p1 VALUES LESS THAN ("20"), PARTITION p2 VALUES LESS THAN ("30"))`,
    'INSERT INTO stock VALUES (1, 10, 5), (2, 20, 6), (11, NULL, 7), (21, 40, 8)',
    'CREATE TABLE sales (id INT, item INT, sold INT) DUPLICATE KEY (id)',
    'INSERT INTO sales VALUES (1, 1, 3), (2, 1, 4), (3, 21, 5), (4, 99, 6)',
  ),
);

describe('UPDATE', () => {
  test.each([
    ['UPDATE stock SET n = price, price = n WHERE id < 10', 2, ['1 5 10', '11 NULL 7', '2 6 20', '21 40 8']],
    ['UPDATE stock s SET s.n = s.n + 1 WHERE s.n != 20', 2, ['1 11 5', '11 NULL 7', '2 20 6', '21 41 8']],
    ['UPDATE stock SET n = 0 WHERE id = 3', 0, STOCK],
    [
      'UPDATE stock SET n = stock.n - sales.sold FROM sales WHERE stock.id = sales.item AND sales.id > 1',
      2,
      ['1 6 5', '11 NULL 7', '2 20 6', '21 35 8'],
    ],
    [
      'UPDATE stock SET n = a.sold + b.sold FROM sales a INNER JOIN sales b ON a.id + 1 = b.id WHERE stock.id = a.id',
      2,
      ['1 7 5', '11 NULL 7', '2 9 6', '21 40 8'],
    ],
    [
      `WITH totals AS (SELECT item, sum(sold) AS sold FROM sales GROUP BY item)
       UPDATE stock SET n = n - totals.sold FROM totals WHERE id = totals.item`,
      2,
      ['1 3 5', '11 NULL 7', '2 20 6', '21 35 8'],
    ],
    [
      'UPDATE stock SET n = (SELECT max(n) FROM stock) WHERE id NOT IN (SELECT item FROM sales)',
      2,
      ['1 10 5', '11 40 7', '2 40 6', '21 40 8'],
    ],
    [
      'UPDATE stock SET n = (SELECT sum(sold) FROM sales WHERE item = stock.id) WHERE id < 10',
      2,
      ['1 7 5', '11 NULL 7', '2 NULL 6', '21 40 8'],
    ],
  ])('%s', async (sql, affected, rows) => {
    expect(await run(sql)).toBe(affected);
    expect(await stock()).toEqual(rows);
  });

  test('keeps one row for a key that the join finds twice', async () => {
    await run('UPDATE stock SET n = sales.sold FROM sales WHERE stock.id = sales.item');
    expect(await lines('SELECT n FROM stock WHERE id = 1')).toEqual([expect.toBeOneOf(['3', '4'])]);
  });

  test.each([
    ['UPDATE stock SET id = 3 WHERE id = 1', /key|value column/i],
    ['UPDATE stock SET price = n WHERE id > 0', /price/],
    ['UPDATE stock SET price = price * 20 WHERE id > 0', /price/],
    ['UPDATE stock SET missing = 1 WHERE id = 1', /missing/],
    ['UPDATE sales SET sold = 1 WHERE id = 1', /unique/i],
  ])('refuses %s', async (sql, message) => {
    await expect(run(sql)).rejects.toThrow(message);
    expect(await stock()).toEqual(STOCK);
  });
});

describe('DELETE', () => {
  test.each([
    ['DELETE FROM stock WHERE n != 20', ['11', '2']],
    ['DELETE FROM stock WHERE n IS NULL OR id % 2 = 0', ['1', '21']],
    ['DELETE FROM stock PARTITION p0 WHERE price > 5', ['1', '11', '21']],
    ['DELETE FROM stock PARTITIONS (p0, p2) WHERE price > 5', ['1', '11']],
    ['DELETE FROM stock USING sales WHERE stock.id = sales.item', ['11', '2']],
    [
      'DELETE FROM stock s USING sales a INNER JOIN sales b ON a.item = b.item AND a.id < b.id WHERE s.id = a.item',
      ['11', '2', '21'],
    ],
    ['DELETE FROM stock WHERE n < (SELECT avg(n) FROM stock)', ['11', '21']],
    ['DELETE FROM stock WHERE NOT EXISTS (SELECT 1 FROM sales WHERE item = stock.id)', ['1', '21']],
    ['DELETE FROM stock WHERE id NOT IN (SELECT n FROM stock)', ['1', '11', '2', '21']],
    [
      'WITH big AS (SELECT item FROM sales WHERE sold > 4) DELETE FROM stock USING big WHERE id = big.item',
      ['1', '11', '2'],
    ],
  ])('%s', async (sql, left) => {
    await run(sql);
    expect(await lines('SELECT id FROM stock')).toEqual(left);
  });

  test('takes every copy of a row from a Duplicate table, and none that comes later', async () => {
    await run(
      'INSERT INTO sales SELECT * FROM sales',
      'DELETE FROM sales WHERE sold >= 4',
      'INSERT INTO sales VALUES (5, 1, 9)',
    );
    expect(await lines('SELECT * FROM sales')).toEqual(['1 1 3', '1 1 3', '5 1 9']);
  });

  test('lets a key of an Aggregate table, and its rollup, start again', async () => {
    await run(
      'CREATE TABLE a (city INT, shop INT, n INT SUM, top INT MAX) AGGREGATE KEY (city, shop) ROLLUP (r (city, n, top))',
      'INSERT INTO a VALUES (1, 1, 10, 10), (1, 2, 5, 5), (2, 1, 7, 7)',
      'DELETE FROM a WHERE shop = 1',
      'INSERT INTO a VALUES (1, 1, 1, 1)',
    );
    expect(await lines('SELECT city, sum(n), max(top) FROM a GROUP BY city')).toEqual(['1 6 5']);
  });

  test('is listed by SHOW DELETE if it succeeded, also after a restart', async () => {
    await run('DELETE FROM stock PARTITION p1 WHERE id = 11', 'DELETE FROM sales WHERE item > 80');
    await expect(run('DELETE FROM stock PARTITION p9 WHERE id = 1')).rejects.toThrow('p9');
    await restart();
    const done = { CreateTime: expect.stringMatching(/^\d{4}-\d\d-\d\d \d\d:\d\d:\d\d$/), State: 'FINISHED' };
    expect(await records('SHOW DELETE FROM d')).toEqual([
      { TableName: 'stock', PartitionName: 'p1', DeleteCondition: expect.stringMatching(/id.*11/), ...done },
      { TableName: 'sales', PartitionName: '*', DeleteCondition: expect.stringMatching(/item.*80/), ...done },
    ]);
  });
});

describe('INSERT OVERWRITE', () => {
  test.each([
    ['VALUES (3, 1, DEFAULT), (3, 2 + 2, DEFAULT)', ['3 4 1']],
    ['SELECT id + 1, n, price FROM stock WHERE id > 10', ['12 NULL 7', '22 40 8']],
    ['SELECT * FROM stock WHERE false', []],
    ['PARTITION (p0, p1) (id) VALUES (3)', ['21 40 8', '3 NULL 1']],
    ['PARTITION (*) (id) VALUES (3), (29)', ['11 NULL 7', '29 NULL 1', '3 NULL 1']],
    ['PARTITION (*) SELECT * FROM stock WHERE false', STOCK],
  ])('%s', async (tail, rows) => {
    await run(`INSERT OVERWRITE TABLE stock ${tail}`);
    expect(await stock()).toEqual(rows);
  });

  test.each([
    ['VALUES (3, 1, 1), (30, 1, 1)', /partition/i],
    ['PARTITION (p0) VALUES (3, 1, 1), (11, 1, 1)', /partition/i],
    ['PARTITION (*) VALUES (3, 1, 1), (4, 1, NULL)', /price/],
    ['PARTITION (p9) VALUES (3, 1, 1)', /p9/],
  ])('keeps the old rows when it fails: %s', async (tail, message) => {
    await expect(run(`INSERT OVERWRITE TABLE stock ${tail}`)).rejects.toThrow(message);
    expect(await stock()).toEqual(STOCK);
  });

  test('makes automatic partitions only if enable_auto_create_when_overwrite says so', async () => {
    const overwrite = "INSERT OVERWRITE TABLE a PARTITION (*) VALUES ('x', 2), ('z', 2)";
    await run(
      'CREATE TABLE a (k VARCHAR(3) NOT NULL, n INT) DUPLICATE KEY (k) AUTO PARTITION BY LIST (k) ()',
      "INSERT INTO a VALUES ('x', 1), ('y', 1)",
    );
    await expect(run(overwrite)).rejects.toThrow(/partition/i);
    await run('SET enable_auto_create_when_overwrite = true', overwrite);
    expect(await lines('SELECT * FROM a')).toEqual(['x 2', 'y 1', 'z 2']);
  });
});

test('a label serves one successful write in a database, of whatever kind', async () => {
  await expect(run('INSERT INTO stock WITH LABEL one VALUES (30, 1, 1)')).rejects.toThrow(/partition/i);
  await run('INSERT OVERWRITE TABLE stock PARTITION (p0) WITH LABEL `one` (id) VALUES (3)');
  await run('BEGIN WITH LABEL two', 'INSERT INTO stock (id) VALUES (4)', 'ROLLBACK');
  await run('BEGIN WITH LABEL two', 'INSERT INTO stock (id) VALUES (5)', 'COMMIT');
  for (const label of ['one', 'two']) {
    await expect(run(`INSERT INTO sales WITH LABEL ${label} VALUES (9, 9, 9)`)).rejects.toThrow(/label.*already/i);
    await expect(run(`INSERT OVERWRITE TABLE stock WITH LABEL ${label} VALUES (9, 9, 9)`)).rejects.toThrow(
      /label.*already/i,
    );
    expect(await load('stock', '9,9,9', { label })).toMatchObject({ Status: 'Label Already Exists' });
  }
  await expect(run('BEGIN WITH LABEL one', 'INSERT INTO stock (id) VALUES (9)', 'COMMIT')).rejects.toThrow(
    /label.*already/i,
  );
  expect(await (await connect()).lines('SELECT id FROM stock')).toEqual(['11', '21', '3', '5']);
});

describe('a transaction', () => {
  const WRITES = [
    'DELETE FROM sales WHERE id > 1',
    'UPDATE stock SET n = 0 WHERE id = 1',
    'INSERT INTO sales SELECT * FROM stock',
  ];
  const TOTALS = 'SELECT (SELECT sum(n) FROM stock), (SELECT count(*) FROM sales), (SELECT sum(item) FROM sales)';
  const [BEFORE, AFTER] = [['70 4 122'], ['60 5 71']];

  test('shows its writes to several tables at COMMIT, and not before', async () => {
    const other = await connect();
    await run('BEGIN', ...WRITES);
    expect(await other.lines(TOTALS)).toEqual(BEFORE);
    await run('COMMIT');
    expect(await other.lines(TOTALS)).toEqual(AFTER);
    await kill();
    await restart();
    expect(await lines(TOTALS)).toEqual(AFTER);
  });

  test('is undone by ROLLBACK, after which statements commit by themselves', async () => {
    await run('BEGIN', ...WRITES, 'ROLLBACK', 'COMMIT');
    expect(await lines(TOTALS)).toEqual(BEFORE);
    await run('DELETE FROM sales WHERE id = 4', 'ROLLBACK');
    expect(await (await connect()).lines(TOTALS)).toEqual(['70 3 23']);
  });

  test('is undone by a dropped connection, and holds no one up', async () => {
    const other = await connect();
    await other.run('BEGIN', ...WRITES);
    await run('UPDATE stock SET price = 9 WHERE id = 1');
    other.connection.destroy();
    await run('BEGIN', 'UPDATE stock SET price = 9 WHERE id = 2', 'COMMIT');
    expect(await lines(TOTALS)).toEqual(BEFORE);
  });

  test('is undone by kill -9', async () => {
    await run('BEGIN WITH LABEL cut', ...WRITES);
    await kill();
    await restart();
    expect(await lines(TOTALS)).toEqual(BEFORE);
    await run('BEGIN WITH LABEL cut', ...WRITES, 'COMMIT');
    expect(await lines(TOTALS)).toEqual(AFTER);
  });

  test('reads what others have committed by the start of each statement', async () => {
    const copy = 'INSERT INTO copy SELECT * FROM sales';
    await run('CREATE TABLE copy LIKE sales', 'BEGIN', copy);
    await (await connect()).run('INSERT INTO sales VALUES (5, 5, 5)');
    await run(copy, 'COMMIT');
    expect(await lines('SELECT count(*) FROM copy')).toEqual(['9']);
  });

  test('deletes the rows that it saw, though others have written since', async () => {
    await run('BEGIN', 'DELETE FROM sales WHERE item = 1');
    await (await connect()).run('TRUNCATE TABLE sales', 'INSERT INTO sales VALUES (7, 7, 7), (8, 8, 8), (9, 9, 9)');
    await run('COMMIT').catch(() => undefined);
    expect(await lines('SELECT id FROM sales')).toEqual(['7', '8', '9']);
  });

  test('outlives a failed statement and a second BEGIN', async () => {
    await run('BEGIN', 'INSERT INTO stock (id) VALUES (3)', 'BEGIN');
    await expect(run('INSERT INTO stock (id) VALUES (4), (30)')).rejects.toThrow(/partition/i);
    expect(await (await connect()).lines('SELECT * FROM stock')).toEqual(STOCK);
    await run('INSERT INTO stock (id) VALUES (5)', 'COMMIT');
    expect(await lines('SELECT id FROM stock WHERE price = 1')).toEqual(['3', '5']);
  });

  test.each([
    'CREATE TABLE made (id INT)',
    'DROP TABLE sales',
    'ALTER TABLE stock ADD COLUMN extra INT',
    'TRUNCATE TABLE stock',
    'CREATE VIEW v AS SELECT 1',
  ])('refuses %s, and goes on', async (sql) => {
    await run('BEGIN', ...WRITES);
    await expect(run(sql)).rejects.toThrow(/transaction/i);
    expect(await (await connect()).lines(TOTALS)).toEqual(BEFORE);
    await run('COMMIT');
    expect(await lines(TOTALS)).toEqual(AFTER);
  });

  test('commits nothing if one of its tables was dropped', async () => {
    await run('BEGIN', ...WRITES);
    await (await connect()).run('DROP TABLE sales FORCE');
    await expect(run('COMMIT')).rejects.toThrow('sales');
    expect(await stock()).toEqual(STOCK);
  });

  test('loses nothing to a schema change before its COMMIT', async () => {
    await run('BEGIN', 'INSERT INTO stock VALUES (3, 30, 9)');
    await (
      await connect()
    ).run(
      'ALTER TABLE stock ADD COLUMN extra INT DEFAULT "4" AFTER id',
      'ALTER TABLE stock MODIFY COLUMN n VARCHAR(20)',
    );
    await run('COMMIT');
    expect(await lines('SELECT * FROM stock WHERE id = 3')).toEqual(['3 4 30 9']);
  });
});
