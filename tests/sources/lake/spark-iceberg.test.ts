import type { SparkStep } from '@thetis/testbed';
import { describe, expect, test } from 'vitest';
import { ALL_ROWS, besideSpark, type CatalogName, expectRows, idsWhere, WIDE } from './beside-spark';
import { AWKWARD_FILTERS, AWKWARD_ROWS, everyType } from './spark-samples';

const lake = besideSpark();
const COUNT = 'SELECT count(*) FROM $t';

const reads = (steps: SparkStep[], queries?: string[], on: 'hdfs' | 's3' = 'hdfs') =>
  lake.readsAsSpark({ catalog: 'rest', on, steps, queries });

/** The clauses of a table whose changes are written as deletes. */
const kept = (version: number, format = 'parquet') => `LOCATION '$dir' TBLPROPERTIES (
  'format-version' = '${version}', 'write.format.default' = '${format}', 'write.delete.mode' = 'merge-on-read',
  'write.update.mode' = 'merge-on-read', 'write.merge.mode' = 'merge-on-read')`;

const deleteEqual = (rows: string, ...equalOn: string[]): SparkStep => ({ deleteFrom: '$t', rows, equalOn });

/** The first case is CI's. */
const matrix = <Case>(first: Case, ...others: Case[]) => (WIDE ? [first, ...others] : [first]);

const types: [CatalogName, number, string, string][] = [
  ['rest', 3, 'parquet', ''],
  ['hadoop', 1, 'orc', ", 'write.metadata.compression-codec' = 'gzip'"],
  ['glue', 2, 'parquet', ", 'write.parquet.compression-codec' = 'gzip'"],
];
if (WIDE) {
  for (const codec of ['snappy', 'zstd', 'uncompressed']) {
    types.push(['hms', 2, 'parquet', `, 'write.avro.compression-codec' = '${codec}'`]);
  }
  types.push(['rest', 3, 'orc', ", 'write.orc.compression-codec' = 'zstd'"]);
}

test.each(types)('every type, by a %s catalog, in version %i and %s%s', (catalog, version, format, more) => {
  const { rows, query } = everyType({ clock: true });
  const properties = `'format-version' = '${version}', 'write.format.default' = '${format}'${more}`;
  const steps = [`CREATE TABLE $t TBLPROPERTIES (${properties}) AS ${rows}`];
  return lake.readsAsSpark({ catalog, on: 's3', steps, queries: [query] });
});

test.each(matrix<'s3' | 'hdfs'>('s3', 'hdfs'))('partitions with awkward values, on %s', (on) =>
  reads(
    [`CREATE TABLE $t PARTITIONED BY (p) ${kept(2)} AS ${AWKWARD_ROWS}`],
    [ALL_ROWS, ...idsWhere(...AWKWARD_FILTERS)],
    on,
  ),
);

describe('deletes', () => {
  test.each([[3, 'parquet'], ...matrix([2, 'parquet'], [2, 'orc'], [3, 'orc'])] as [number, string][])(
    'by position, in version %i and %s',
    (version, format) =>
      reads(
        [
          `CREATE TABLE $t PARTITIONED BY (p) ${kept(version, format)} AS SELECT id, id % 2 AS p, 'old' AS s FROM range(40)`,
          'DELETE FROM $t WHERE id % 3 = 0',
          "UPDATE $t SET s = 'new' WHERE id % 5 = 0",
        ],
        [ALL_ROWS, COUNT],
      ),
  );

  test.each(matrix('parquet', 'orc'))('50,000 by equality in %s, which spare later rows', (format) =>
    reads(
      [
        `CREATE TABLE $t ${kept(2, format)} AS SELECT id, string(id) AS s FROM range(120000)`,
        deleteEqual('SELECT id * 2 AS id FROM range(50000)', 'id'),
        "INSERT INTO $t VALUES (0, 'again'), (2, 'again')",
      ],
      ['SELECT * FROM $t WHERE id < 6 ORDER BY id', COUNT, 'SELECT sum(length(s)) FROM $t'],
    ),
  );

  test('by equality on several columns, with NULLs, in their partition only, after a rename', () =>
    reads(
      [
        `CREATE TABLE $t PARTITIONED BY (p) ${kept(2)} AS
         SELECT id, id % 2 AS p, nullif(id % 3, 0) AS a, nullif(string(id % 5), '0') AS b FROM range(60)`,
        deleteEqual("SELECT * FROM VALUES (0L, NULL, '1'), (1L, 2L, NULL), (1L, NULL, NULL) v(p, a, b)", 'a', 'b'),
        'ALTER TABLE $t RENAME COLUMN a TO c',
      ],
      ['SELECT id FROM $t ORDER BY id'],
    ));

  test.runIf(WIDE)('by equality on a nested field, an instant, and a column since promoted', () =>
    reads(
      [
        `CREATE TABLE $t ${kept(2)} AS
         SELECT id, int(id) AS n, named_struct('k', id % 7, 'v', 'x') AS s, timestamp_seconds(id) AS ts FROM range(30)`,
        deleteEqual("SELECT named_struct('k', 3L) AS s", 's.k'),
        deleteEqual('SELECT timestamp_seconds(5) AS ts', 'ts'),
        deleteEqual('SELECT 8 AS n', 'n'),
        'ALTER TABLE $t ALTER COLUMN n TYPE BIGINT',
      ],
      [ALL_ROWS],
    ),
  );

  test.runIf(WIDE)('of every kind at once, across an upgrade, a change of partitions and a compaction', async () => {
    const table = await lake.newTable('rest');
    const stages: SparkStep[][] = [
      [`CREATE TABLE $t ${kept(2)} AS SELECT id, id % 3 AS p FROM range(300)`, 'DELETE FROM $t WHERE id % 7 = 0'],
      [deleteEqual('SELECT id * 11 AS id FROM range(40)', 'id'), 'ALTER TABLE $t ADD PARTITION FIELD p'],
      [
        'INSERT INTO $t SELECT id, id % 3 FROM range(250, 400)',
        "ALTER TABLE $t SET TBLPROPERTIES ('format-version' = '3')",
      ],
      ['DELETE FROM $t WHERE id % 13 = 0', deleteEqual('SELECT id, 1L AS p FROM range(390)', 'id')],
      ["CALL rest.system.rewrite_manifests('$t')"],
      ["CALL rest.system.rewrite_data_files(table => '$t', where => 'p = 2', options => map('rewrite-all', 'true'))"],
    ];
    for (const steps of stages) {
      await table.rows(`REFRESH CATALOG rest`);
      await table.agree([ALL_ROWS, COUNT, ...idsWhere('p = 1')], steps);
    }
  });

  test.runIf(WIDE).each([2, 3])('by position in a file of many row groups, in version %i', (version) =>
    reads(
      [
        `CREATE TABLE $t ${kept(version).replace('(', "('write.parquet.row-group-size-bytes' = '65536', ")}
         AS SELECT id, md5(string(id)) AS s FROM range(200000)`,
        'DELETE FROM $t WHERE id % 2 = 1 AND id < 70000 OR id BETWEEN 100000 AND 180000 OR id % 1000 = 7',
      ],
      ['SELECT count(*), sum(id), max(s) FROM $t', ...idsWhere('id BETWEEN 190000 AND 190010')],
    ),
  );
});

describe('evolution', () => {
  test.each(matrix('parquet', 'orc'))('of a schema in %s goes by field id', (format) =>
    reads(
      [
        `CREATE TABLE $t ${kept(2, format)} AS SELECT 1 AS id, 'first' AS a, 'second' AS b, 'old' AS back, float(0.1) AS f,
           1.5 AS d, array(named_struct('x', 1, 'y', 2)) AS list`,
        ...[
          ...['RENAME COLUMN a TO c', 'RENAME COLUMN b TO a', 'DROP COLUMNS (back, list.element.y)'],
          ...['ADD COLUMNS (back STRING, list.element.y STRING FIRST)', 'RENAME COLUMN list.element.x TO z'],
          'ALTER COLUMN id TYPE BIGINT, f TYPE DOUBLE, d TYPE DECIMAL(20,1)',
        ].map((change) => `ALTER TABLE $t ${change}`),
        "INSERT INTO $t VALUES (5000000000, 'c', 'a', 0.1, 12345678901.5, array(struct('y', 3)), 'new')",
      ],
      [ALL_ROWS, ...idsWhere("back IS NULL AND a = 'second' AND id = 1")],
    ),
  );

  test('of partitions keeps the old files in reach', () => {
    const insert = (from: number) =>
      `INSERT INTO $t SELECT id, timestamp_seconds((id % 4 - 2) * 50000), concat('k', id % 2, 'é') FROM range(${from}, ${from + 4})`;
    return reads(
      [
        `CREATE TABLE $t (id BIGINT, ts TIMESTAMP, s STRING) PARTITIONED BY (days(ts)) ${kept(WIDE ? 1 : 2)}`,
        insert(0),
        'ALTER TABLE $t REPLACE PARTITION FIELD ts_day WITH bucket(3, id)',
        'ALTER TABLE $t ADD PARTITION FIELD truncate(2, s)',
        insert(4),
      ],
      [ALL_ROWS, ...idsWhere("ts < '1970-01-01'", "id IN (1, 5, 6) AND s LIKE 'k1%'")],
    );
  });

  test.runIf(WIDE).each(['parquet', 'orc'])(
    'from a Hive table of %s, whose files have no field ids',
    async (format) => {
      const [source, table] = [await lake.newTable('spark_catalog', 'hdfs'), await lake.newTable('rest')];
      await source.spark([
        `CREATE TABLE $t USING ${format} PARTITIONED BY (p) LOCATION '$dir' AS
       SELECT id, named_struct('x', id) AS s, string(id % 2) AS p FROM range(4)`,
      ]);
      await table.agree(
        [ALL_ROWS, ...idsWhere("p = '1'")],
        [
          'CREATE TABLE $t (id BIGINT, s STRUCT<x:BIGINT>, p STRING) PARTITIONED BY (p)',
          `CALL rest.system.add_files('$t', '${source.name}')`,
          'ALTER TABLE $t RENAME COLUMN s TO r',
        ],
      );
    },
  );
});

test.runIf(WIDE)('a table with no snapshot, and one whose rows are all gone, are empty', async () => {
  const table = await lake.newTable('rest');
  await table.agree([COUNT, ALL_ROWS], ['CREATE TABLE $t (id INT)']);
  await table.rows('REFRESH TABLE $t');
  await table.agree([COUNT, ALL_ROWS], ['INSERT INTO $t VALUES (1)', 'DELETE FROM $t']);
});

test.runIf(WIDE)('NaN, which bounds leave out, is not pruned away', () =>
  reads(
    [`CREATE TABLE $t ${kept(2)} AS SELECT /*+ COALESCE(1) */ * FROM VALUES (1, 1D), (2, double('NaN')) v(id, d)`],
    idsWhere('d <> 1', 'd < 5', 'NOT (d = 1)'),
  ),
);

test.runIf(WIDE)('data files of Avro are refused by name', async () => {
  const table = await lake.newTable('rest');
  await table.spark([`CREATE TABLE $t ${kept(2, 'avro')} AS SELECT 1 AS id`]);
  await expect(table.rows(ALL_ROWS)).rejects.toThrow(/avro/i);
});

test.runIf(WIDE).each(['parquet', 'orc'])(
  "instants in %s are read, and pruned, by the session's clock",
  async (format) => {
    const table = await lake.newTable('rest', 'hdfs');
    const queries = [
      'SELECT id, CAST(ts AS TIMESTAMP_NTZ), clock FROM $t ORDER BY id',
      ...idsWhere("ts >= '2024-11-03 03:00:00'", "ts < '2024-11-03 00:45:00'", "clock < '2024-11-03 06:00:00'"),
    ];
    const answers = await table.spark([
      `CREATE TABLE $t PARTITIONED BY (hours(ts)) ${kept(2, format)} AS SELECT id, ts, CAST(ts AS TIMESTAMP_NTZ) AS clock
     FROM (SELECT id, TIMESTAMP '2024-11-03 03:30:00' + make_dt_interval(0, int(id)) AS ts FROM range(6))`,
      "SET TIME ZONE 'America/New_York'",
      ...queries,
    ]);
    const client = await lake.connect();
    await client.rows("SET time_zone = 'America/New_York'");
    for (const [at, sql] of queries.entries()) {
      await expectRows(
        client,
        sql.replace('CAST(ts AS TIMESTAMP_NTZ)', 'ts').replace('$t', table.name),
        answers[at + 2]!,
      );
    }
  },
);

test.runIf(WIDE)('a variant column does not stand in the way of the others', () =>
  reads([`CREATE TABLE $t ${kept(3)} AS SELECT 1 AS id, parse_json('{"a": 1}') AS v`], ['SELECT id FROM $t']),
);
