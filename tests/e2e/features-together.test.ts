import { describe, expect, test } from 'vitest';
import { useFreshDatabase } from './fresh-database';

const { run, lines, connect } = useFreshDatabase();

const LISTED = 'PARTITION BY LIST (k) (PARTITION p1 VALUES IN (1), PARTITION rest)';
const PARTIAL = 'SET enable_unique_key_partial_update = true';

describe('a default partition', () => {
  test('takes no row that another lists, even when it is named', async () => {
    await run(`CREATE TABLE t (k INT, v INT) UNIQUE KEY (k) ${LISTED}`, 'INSERT INTO t VALUES (1, 1)');
    await expect(run('INSERT OVERWRITE TABLE t PARTITION (rest) VALUES (1, 3)')).rejects.toThrow('k = 1');
    await run('INSERT INTO t PARTITION (rest) VALUES (2, 2)');
    expect(await lines('SELECT * FROM t')).toEqual(['1 1', '2 2']);
  });

  test('gives up its keys to a new partition', async () => {
    await run(`CREATE TABLE t (k INT, v INT SUM) AGGREGATE KEY (k) ${LISTED}`, 'INSERT INTO t VALUES (2, 10), (3, 10)');
    await run('ALTER TABLE t ADD PARTITION p2 VALUES IN (2)');
    expect(await lines('SELECT * FROM t PARTITION (p2)')).toEqual(['2 10']);
    await run('INSERT OVERWRITE TABLE t PARTITION (p2) VALUES (2, 5)');
    expect(await lines('SELECT * FROM t')).toEqual(['2 5', '3 10']);
  });

  test('keeps a partition from coming back with a key that it holds', async () => {
    await run(`CREATE TABLE t (k INT, v INT) UNIQUE KEY (k) ${LISTED}`, 'INSERT INTO t VALUES (1, 10)');
    await run('ALTER TABLE t DROP PARTITION p1', 'INSERT INTO t VALUES (1, 20)');
    await expect(run('RECOVER PARTITION p1 FROM t')).rejects.toThrow("holds rows whose values 'p1' lists");
    expect(await lines('SELECT * FROM t')).toEqual(['1 20']);
    await run('DELETE FROM t WHERE k = 1', 'RECOVER PARTITION p1 FROM t');
    expect(await lines('SELECT * FROM t')).toEqual(['1 10']);
  });

  test('keeps a temporary partition from replacing another with a key that it holds', async () => {
    await run(`CREATE TABLE t (k INT, v INT) UNIQUE KEY (k) ${LISTED}`, 'INSERT INTO t VALUES (2, 10)');
    await run(
      'ALTER TABLE t ADD TEMPORARY PARTITION x VALUES IN (1, 2)',
      'INSERT INTO t TEMPORARY PARTITION (x) VALUES (2, 20)',
    );
    const replace =
      "ALTER TABLE t REPLACE PARTITION (p1) WITH TEMPORARY PARTITION (x) PROPERTIES ('strict_range' = 'false')";
    await expect(run(replace)).rejects.toThrow('delete them first');
    expect(await lines('SELECT * FROM t')).toEqual(['2 10']);
  });
});

describe('a sequence value', () => {
  const SEQUENCE = "PROPERTIES ('function_column.sequence_col' = 's')";

  test('of a deleted key follows it to a new partition', async () => {
    await run(`CREATE TABLE t (k INT, s INT) UNIQUE KEY (k) ${LISTED} ${SEQUENCE}`, 'INSERT INTO t VALUES (2, 10)');
    await run(
      'DELETE FROM t WHERE k = 2',
      'ALTER TABLE t ADD PARTITION p2 VALUES IN (2)',
      'INSERT INTO t VALUES (2, 5)',
    );
    expect(await lines('SELECT * FROM t')).toEqual([]);
  });

  test('of a deleted key is taken up by a partial update', async () => {
    await run(`CREATE TABLE t (k INT, v INT, s INT) UNIQUE KEY (k) ${SEQUENCE}`, 'INSERT INTO t VALUES (1, 1, 10)');
    await run(
      'DELETE FROM t WHERE k = 1',
      PARTIAL,
      'INSERT INTO t (k, v) VALUES (1, 2)',
      'INSERT INTO t VALUES (1, 3, 5)',
    );
    expect(await lines('SELECT * FROM t')).toEqual(['1 2 10']);
  });

  test('that is generated cannot be lowered by an UPDATE', async () => {
    await run(
      `CREATE TABLE t (k INT, v INT, s INT AS (v * 2)) UNIQUE KEY (k) ${SEQUENCE}`,
      'INSERT INTO t VALUES (1, 10)',
    );
    await run('UPDATE t SET v = 1');
    expect(await lines('SELECT * FROM t')).toEqual(['1 10 20']);
  });
});

test('a row with the delete sign needs no other values', async () => {
  await run('CREATE TABLE t (k INT, v INT NOT NULL) UNIQUE KEY (k)', 'INSERT INTO t VALUES (1, 1), (2, 2)');
  await run('INSERT INTO t (k, __DORIS_DELETE_SIGN__) VALUES (1, 1)');
  await expect(run('INSERT INTO t (k, __DORIS_DELETE_SIGN__) VALUES (2, 0)')).rejects.toThrow("'v' is NOT NULL");
  expect(await lines('SELECT * FROM t')).toEqual(['2 2']);
});

test('a schema change goes through while writes make automatic partitions, and keeps them', async () => {
  await run('CREATE TABLE t (k INT NOT NULL, v INT) AUTO PARTITION BY LIST (k) ()');
  let [written, altering] = [0, true];
  const writers = [await connect(), await connect()].map(async (writer) => {
    while (altering) await writer.run(`INSERT INTO t (k) VALUES (${written++})`);
  });
  for (const name of ['x', 'y', 'z']) await run(`ALTER TABLE t ADD COLUMN ${name} INT`);
  altering = false;
  await Promise.all(writers);
  expect(await lines('SELECT count(DISTINCT k) FROM t')).toEqual([String(written)]);
  expect(await lines('SHOW PARTITIONS FROM t')).toHaveLength(written);
});

test('a transaction fails whole if its table gains a key meanwhile', async () => {
  await run(
    'CREATE TABLE t (k INT, v INT) UNIQUE KEY (k)',
    'INSERT INTO t VALUES (1, 1)',
    'BEGIN',
    'UPDATE t SET v = 5',
  );
  await (await connect()).run("ALTER TABLE t ADD COLUMN k2 INT KEY DEFAULT '3'");
  await expect(run('COMMIT')).rejects.toThrow('altered during the transaction');
  expect(await lines('SELECT * FROM t')).toEqual(['1 3 1']);
});

test('AUTO_INCREMENT says when it has run out of numbers', async () => {
  await run(
    'CREATE TABLE t (id BIGINT NOT NULL AUTO_INCREMENT, v INT)',
    'INSERT INTO t VALUES (9223372036854775807, 1)',
  );
  await expect(run('INSERT INTO t (v) VALUES (2)')).rejects.toThrow('greatest BIGINT');
  expect(await run('INSERT INTO t VALUES (5, 3)')).toBe(1);
  expect(await lines("SHOW TABLE STATUS LIKE 't'")).toHaveLength(1);
});

test('a generated column cannot depend on the time zone', async () => {
  await expect(run('CREATE TABLE t (k INT, g STRING AS (from_unixtime(k)))')).rejects.toThrow('time zone');
});

test('a materialized view follows text that grows longer', async () => {
  await run(
    'CREATE TABLE t (k INT, s VARCHAR(2))',
    'CREATE MATERIALIZED VIEW m REFRESH COMPLETE ON MANUAL AS SELECT k, s FROM t',
  );
  await run(
    'ALTER TABLE t MODIFY COLUMN s VARCHAR(10)',
    "INSERT INTO t VALUES (1, 'abcdef')",
    'REFRESH MATERIALIZED VIEW m COMPLETE',
  );
  expect(await lines('SELECT * FROM m')).toEqual(['1 abcdef']);
});

test('a default that does not convert is refused, and so is a sum that does not fit', async () => {
  await expect(run("CREATE TABLE t (k INT, v INT DEFAULT 'abc')")).rejects.toThrow("Invalid default for column 'v'");
  await run('CREATE TABLE t (k INT, v TINYINT SUM) AGGREGATE KEY (k)', 'INSERT INTO t VALUES (1, 100)');
  await expect(run('INSERT INTO t VALUES (1, 100)')).rejects.toThrow("The sum 200 is out of range for column 'v'");
});

test('each cell of VALUES converts by itself', async () => {
  await run('CREATE TABLE t (n BIGINT)', 'INSERT INTO t VALUES (pow(10, 17)), (1), (1 / 100000)');
  expect(await lines('SELECT * FROM t ORDER BY n')).toEqual(['0', '1', '100000000000000000']);
});
