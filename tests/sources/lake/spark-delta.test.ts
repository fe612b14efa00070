import { describe, test } from 'vitest';
import { ALL_ROWS, besideSpark, HIVE, idsWhere, WIDE } from './beside-spark';

describe.runIf(WIDE)('Delta Lake', () => {
  const lake = besideSpark();
  const reads = (steps: string[], queries?: string[]) =>
    lake.readsAsSpark({ catalog: HIVE, on: 'hdfs', steps, queries });

  test('with every widening, mapped by id, in a checkpoint of several parts with statistics as structs', () =>
    reads(
      [
        'SET spark.databricks.delta.checkpoint.partSize = 2',
        'SET spark.sql.parquet.compression.codec = zstd',
        `CREATE TABLE $t USING delta LOCATION '$dir' TBLPROPERTIES ('delta.columnMapping.mode' = 'id',
           'delta.enableTypeWidening' = 'true', 'delta.checkpointInterval' = '3', 'delta.feature.timestampNtz' = 'supported',
           'delta.checkpoint.writeStatsAsJson' = 'false', 'delta.checkpoint.writeStatsAsStruct' = 'true')
         AS SELECT int(id) AS id, tinyint(id) AS a, int(id) AS b, id AS c, float(id + 0.1) AS f,
           CAST(id / 4 AS DECIMAL(5, 2)) AS x, date_add(DATE '2020-01-01', int(id)) AS d, 'old' AS gone,
           named_struct('n', int(id), 'l', array(smallint(id))) AS s FROM range(0, 6, 1, 3)`,
        `ALTER TABLE $t ALTER COLUMN a TYPE INT, b TYPE DOUBLE, c TYPE DECIMAL(22, 2), f TYPE DOUBLE,
           x TYPE DECIMAL(20, 4), d TYPE TIMESTAMP_NTZ, s.n TYPE BIGINT, s.l.element TYPE INT`,
        'ALTER TABLE $t DROP COLUMN gone',
        'ALTER TABLE $t ADD COLUMN gone STRING',
      ],
      [ALL_ROWS, ...idsWhere('f > 2', 'x >= 1.25', 'c = 3', "d > '2020-01-05 12:00:00'", 'gone IS NULL')],
    ));

  test('partitioned by every type, and cloned', async () => {
    const original = await lake.newTable(HIVE, 'hdfs');
    const queries = [
      ALL_ROWS,
      ...idsWhere('NOT flag', "at_time = '2024-03-10 02:30:00.000001'", 'exact < 0.1', "word = 'a+b c%20'"),
    ];
    await original.agree(queries, [
      `CREATE TABLE $t USING delta PARTITIONED BY (flag, at_time, clock, exact, ratio, word, On_Day) LOCATION '$dir'
       TBLPROPERTIES ('delta.enableDeletionVectors' = 'true', 'delta.checkpointInterval' = '1')
       AS SELECT int(n * 10 + id) AS id, flag, at_time, clock, exact, ratio, word, On_Day FROM range(0, 3, 1, 1), VALUES
         (1, false, TIMESTAMP '2024-03-10 02:30:00.000001', TIMESTAMP_NTZ '1969-12-31 23:59:59.5', 0.00000001, 1e21, 'a+b c%20', DATE '0001-01-01'),
         (2, NULL, NULL, NULL, NULL, NULL, '', NULL) AS given(n, flag, at_time, clock, exact, ratio, word, On_Day)`,
      'DELETE FROM $t WHERE id = 11',
    ]);
    await reads([`CREATE TABLE $t SHALLOW CLONE ${original.name} LOCATION '$dir'`], queries);
  });
});
