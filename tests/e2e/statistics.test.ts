import { expect, test } from 'vitest';
import { useFreshDatabase } from './fresh-database';

const { run, lines, records, restart } = useFreshDatabase();

const PATIENTLY = { timeout: 30_000 };
const numbers = (name: string, count: number) =>
  `CREATE TABLE ${name} AS SELECT number AS n FROM numbers('number' = '${count}')`;
const counted = async (table: string) => {
  const [stats] = await records(`SHOW TABLE STATS ${table}`);
  return [stats?.row_count, stats?.trigger];
};

test('a count is kept until the next ANALYZE or DROP STATS, through a rename and a restart', async () => {
  await run(numbers('t', 1234));
  expect(await counted('t')).toEqual(['1234', null]);
  await run('ANALYZE TABLE t (n) WITH SYNC WITH SAMPLE ROWS 5');
  expect((await lines('SHOW WARNINGS')).join()).toMatch(/Column statistics are not collected/);
  await run('DELETE FROM t WHERE n < 34', 'ALTER TABLE t RENAME u', 'DROP STATS u (n)');
  await restart();
  expect(await counted('u')).toEqual(['1234', 'MANUAL']);
  await run('ANALYZE TABLE u WITH SYNC');
  expect(await counted('u')).toEqual(['1200', 'MANUAL']);
  await run('DROP STATS u');
  expect(await counted('u')).toEqual(['1200', null]);
  await run('ANALYZE TABLE u WITH SYNC', 'DROP TABLE u', numbers('u', 3));
  expect(await counted('u')).toEqual(['3', null]);
});

test('counts the rows that a query sees', async () => {
  await run(
    `CREATE TABLE t (k int NOT NULL, v int) UNIQUE KEY(k) PARTITION BY LIST(k) (PARTITION p VALUES IN (1, 2, 3))
      DISTRIBUTED BY HASH(k) BUCKETS 1 PROPERTIES ('function_column.sequence_col' = 'v')`,
    'INSERT INTO t VALUES (1, 1), (2, 1), (3, 1)',
    'INSERT INTO t VALUES (1, 2)',
    'INSERT INTO t (k, v, __DORIS_DELETE_SIGN__) VALUES (2, 5, 1)',
    'ANALYZE TABLE t PARTITION (p) WITH SYNC',
  );
  expect(await counted('t')).toEqual(['2', 'MANUAL']);
});

test('ANALYZE DATABASE queues a job for each table, and none for a view', async () => {
  await run(numbers('a', 5), numbers('b', 0), 'CREATE VIEW v AS SELECT * FROM a');
  const queued = await records('ANALYZE DATABASE d');
  expect(queued).toMatchObject(
    ['a', 'b'].map((Table_Name) => ({ Catalog_Name: 'internal', DB_Name: 'd', Table_Name })),
  );
  for (const { Job_Id, Table_Name } of queued) {
    await expect
      .poll(() => records(`SHOW ANALYZE ${Job_Id}`), PATIENTLY)
      .toMatchObject([
        { tbl_name: Table_Name, state: 'FINISHED', progress: '1 Finished | 0 Failed | 0 In Progress | 1 Total' },
      ]);
  }
  expect([await counted('a'), await counted('b'), await counted('v')]).toEqual([
    ['5', 'MANUAL'],
    ['0', 'MANUAL'],
    ['-1', null],
  ]);
  expect(await records("SHOW ANALYZE d.b WHERE STATE = 'FINISHED'")).toMatchObject([{ job_id: queued[1]?.Job_Id }]);
  expect(await lines("SHOW ANALYZE WHERE STATE = 'RUNNING'")).toEqual([]);
  expect(await lines('SHOW AUTO ANALYZE')).toEqual([]);
  await expect(run(`KILL ANALYZE ${queued[0]?.Job_Id}`)).rejects.toThrow('has already ended');

  expect(await lines('ANALYZE TABLE v WITH PERIOD 60')).toEqual([]);
  expect((await lines('SHOW WARNINGS')).join()).toMatch(/'v' stores no rows.*runs once|runs once.*'v' stores no rows/);
});

test.each([
  ['ANALYZE TABLE none', /Unknown table 'none'/],
  ['ANALYZE TABLE t (none)', /Unknown column 'none'/],
  ['ANALYZE DATABASE none WITH SYNC', /Unknown database 'none'/],
  ['SHOW ANALYZE none', /Unknown table 'none'/],
  ['SHOW TABLE STATS none', /Unknown table 'none'/],
  ['KILL ANALYZE 7', /Unknown analyze job 7/],
  ['SHOW ANALYZE TASK STATUS 7', /SHOW ANALYZE TASK STATUS is not supported/],
])('refuses %s', async (sql, message) => {
  await run(numbers('t', 1));
  await expect(run(sql)).rejects.toThrow(message);
});
