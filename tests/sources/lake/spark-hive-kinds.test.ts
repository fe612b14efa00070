import { expect, test } from 'vitest';
import { ALL_ROWS, besideSpark, HIVE, idsWhere, type SparkTable, WIDE } from './beside-spark';
import { everyType } from './spark-samples';

const lake = besideSpark();
const reads = (on: SparkTable['on'], steps: string[], queries?: string[]) =>
  lake.readsAsSpark({ catalog: HIVE, on, steps, queries });

test('Iceberg is read as Iceberg, and joins a Hive table', async () => {
  const [files, iceberg] = [await lake.newTable(HIVE, 'hdfs'), await lake.newTable('hms')];
  await iceberg.spark([
    'CREATE TABLE $t AS SELECT id FROM range(4)',
    'DELETE FROM $t WHERE id = 1',
    `CREATE TABLE ${files.name} USING orc LOCATION '${files.folder}' AS SELECT id, id * 10 AS n FROM range(3)`,
  ]);
  for (const name of [iceberg.name, iceberg.name.replace('hms', HIVE)]) {
    expect(await files.rows(`SELECT n FROM $t a JOIN ${name} b ON a.id = b.id ORDER BY n`)).toEqual([['0'], ['20']]);
  }
});

test.runIf(WIDE)('Delta Lake, of every type', () => {
  const { rows, query } = everyType({ clock: true });
  return reads('hdfs', [`CREATE TABLE $t USING delta LOCATION '$dir' AS ${rows}`], [query]);
});

test.runIf(WIDE).each(['classic', 'v2'])('Delta Lake, with deletion vectors, renames and a %s checkpoint', (policy) =>
  reads(
    'hdfs',
    [
      `CREATE TABLE $t USING delta PARTITIONED BY (p) LOCATION '$dir' TBLPROPERTIES (
           'delta.enableDeletionVectors' = 'true', 'delta.columnMapping.mode' = 'name', 'delta.enableTypeWidening' = 'true',
           'delta.checkpointInterval' = '2', 'delta.checkpointPolicy' = '${policy}')
         AS SELECT int(id) AS id, int(id) AS n, CASE id % 3 WHEN 0 THEN 'a/b' WHEN 1 THEN 'é %' END AS p FROM range(30)`,
      'DELETE FROM $t WHERE id % 4 = 1',
      'ALTER TABLE $t RENAME COLUMN n TO m',
      'ALTER TABLE $t ALTER COLUMN m TYPE BIGINT',
      'UPDATE $t SET m = 5000000000 WHERE id = 6',
      'DELETE FROM $t WHERE id = 8',
    ],
    [ALL_ROWS, 'SELECT count(*) FROM $t', ...idsWhere('p IS NULL', 'm > 100', "p = 'é %'")],
  ),
);

test.runIf(WIDE).each([
  ['STORED AS SEQUENCEFILE', /sequence/i],
  ['STORED AS AVRO', /avro/i],
  ["CLUSTERED BY (id) INTO 1 BUCKETS STORED AS ORC TBLPROPERTIES ('transactional' = 'true')", /transactional/i],
])('a table %s is refused by name', async (clause, cause) => {
  const table = await lake.newTable(HIVE);
  await table.spark([`CREATE TABLE $t (id INT) ${clause}`]);
  await expect(table.rows(ALL_ROWS)).rejects.toThrow(cause);
});

/** Where the two dialects differ, or might. */
const RISKY = [
  ...['n / 2', 'n / 0', 'n % -2', 'n DIV 2', 'x / 3', 'x * x', 'n + x', '-n', 'n & 3', 'n ^ 3', "s || 'z'", 's = 1'],
  ...['length(s)', 'substr(s, 0, 2)', 'substr(s, -1)', 'upper(s)', 'trim(s)', 'concat(s, n)', "instr(s, 'b')"],
  ...["s LIKE 'a_'", "s LIKE 'A%'", "s RLIKE '^a'", "s < 'B'", "'a\\tb\\u0041'", '"quoted"', 'coalesce(n, s)'],
  ...['list[1]', 'size(list)', 'round(x)', 'floor(x)', 'CAST(x AS INT)', 'CAST(x AS STRING)', 'CAST(n AS BOOLEAN)'],
  ...[
    'year(d)',
    'date_add(d, 1)',
    "datediff(d, '2024-01-01')",
    'dayofweek(d)',
    "date_format(d, 'yyyy-MM')",
    "d = '2024-2-29'",
  ],
  ...['greatest(n, 1)', 'if(n > 0, 1, 0.5)', 'n IN (1, NULL)', 'n <=> NULL', 'log(8)', '1e2', '10L', 'NOT n = 7'],
  ...['avg(n) OVER ()', 'avg(x) OVER ()', 'sum(n) OVER (ORDER BY id)', 'row_number() OVER (ORDER BY n DESC)'],
];

test("a view gives Spark's rows, or is refused by name", async () => {
  const table = await lake.newTable(HIVE, 'hdfs');
  const base = `${lake.database}.${table.shortName}`;
  const plain = `SELECT a.id, count(*) AS pairs FROM ${base} a JOIN ${base} b ON a.id <= b.id WHERE a.s IS NOT NULL GROUP BY a.id`;
  await table.agree(
    ['SELECT * FROM $t_plain ORDER BY id'],
    [
      `CREATE TABLE $t USING parquet LOCATION '$dir' AS SELECT * FROM VALUES
         (1, 7, 2.50, 'aé', DATE '2024-02-29', array(1, 2)), (2, -7, -0.55, '1', DATE '1969-12-31', array(3, 4)),
         (3, NULL, NULL, NULL, NULL, NULL) v(id, n, x, s, d, list)`,
      `CREATE VIEW $t_plain AS ${plain}`,
    ],
  );
  for (const [at, expression] of (WIDE ? RISKY : ['list[1]', 'length(s)']).entries()) {
    const query = `SELECT * FROM $t_${at} ORDER BY id`;
    const view = `CREATE VIEW $t_${at} AS SELECT id, ${expression} AS v FROM ${base}`;
    const [, , rows] = await table.spark(['SET spark.sql.ansi.enabled = false', view, query]);
    await table.rows(`REFRESH CATALOG ${HIVE}`);
    const outcome = await table.expectRows(query, rows!).then(
      () => 'the same',
      (error) => (error.sqlMessage ? error.sqlMessage : JSON.stringify([error.actual, error.expected])),
    );
    expect.soft(outcome, expression).toMatch(/^the same$|view.* not supported/is);
  }
}, 600_000);
