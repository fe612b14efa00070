import { askHdfs, HDFS } from '@thetis/testbed';
import { describe, expect, test } from 'vitest';
import { runPython } from '../../support/lake';
import { ALL_ROWS, besideSpark, HIVE, idsWhere, type SparkTable, WIDE } from './beside-spark';
import { AWKWARD_FILTERS, AWKWARD_ROWS, everyType } from './spark-samples';

const lake = besideSpark();
const reads = (on: SparkTable['on'], steps: string[], queries?: string[]) =>
  lake.readsAsSpark({ catalog: HIVE, on, steps, queries });

const JSON_SERDE = "ROW FORMAT SERDE 'org.apache.hive.hcatalog.data.JsonSerDe' STORED AS TEXTFILE";
const BY_HIVE = ['Parquet', 'Orc'].map((format) => `SET spark.sql.hive.convertMetastore${format} = false`);

function typesIn(format: string, on: SparkTable['on'], settings: string[] = [], without: string[] = []) {
  const { rows, query } = everyType({ without });
  return reads(on, [...settings, `CREATE TABLE $t ${format} LOCATION '$dir' AS ${rows}`], [query]);
}

describe('every type', () => {
  test('in Parquet', () => typesIn('USING parquet', 's3'));
  test('in ORC', () => typesIn('USING orc', 'hdfs'));
  test('in text', () => typesIn('STORED AS TEXTFILE', 'hdfs'));
  // That SerDe cannot write bytes.
  test('in JSON', () => typesIn(JSON_SERDE, 'hdfs', [], ['bytes']));
});

describe.runIf(WIDE)('every type', () => {
  test.each(['uncompressed', 'gzip', 'zstd', 'lz4', 'lz4_raw'])('in Parquet with %s', (codec) =>
    typesIn(`USING parquet OPTIONS (compression '${codec}')`, 'hdfs'),
  );
  test.each(['none', 'zlib', 'snappy', 'lz4', 'lzo'])('in ORC with %s', (codec) =>
    typesIn(`USING orc OPTIONS (compression '${codec}')`, 's3'),
  );
  test.each(['GzipCodec', 'BZip2Codec', 'DefaultCodec', 'SnappyCodec', 'Lz4Codec'])('in text with %s', (codec) =>
    typesIn('STORED AS TEXTFILE', 'hdfs', [
      'SET hive.exec.compress.output = true',
      `SET mapreduce.output.fileoutputformat.compress.codec = org.apache.hadoop.io.compress.${codec}`,
    ]),
  );
  test.each(['PARQUET', 'ORC'])("in %s by Hive's own writer", (format) =>
    // Hive's Parquet writer refuses empty lists and maps.
    typesIn(`STORED AS ${format}`, 'hdfs', BY_HIVE, format === 'ORC' ? [] : ['list', 'pairs', 'deep']),
  );
  test.each([
    'spark.sql.parquet.writeLegacyFormat = true',
    'spark.sql.parquet.outputTimestampType = TIMESTAMP_MICROS',
    'spark.sql.parquet.outputTimestampType = TIMESTAMP_MILLIS',
    'parquet.writer.version = v2',
  ])('in Parquet with %s', (setting) => typesIn('USING parquet', 'hdfs', [`SET ${setting}`]));
});

// The metastore has placeholders for their columns, their SerDe and their folder.
describe("a table in Spark's own form", () => {
  const readsAll = (source: string, without: string[]) => {
    const { rows, query } = everyType({ without, clock: true });
    return reads('hdfs', [`CREATE TABLE $t USING ${source} LOCATION '$dir' AS ${rows}`], [query]);
  };
  test('of CSV', () => readsAll("csv OPTIONS (header 'true')", ['bytes', 'list', 'pairs', 'record', 'deep']));
  test.runIf(WIDE)('of JSON', () => readsAll('json', ['deep']));
  test.runIf(WIDE)('of Parquet', () => readsAll('parquet', []));
  test.runIf(WIDE)('in partitions', () =>
    reads('hdfs', [
      "CREATE TABLE $t USING json PARTITIONED BY (p) AS SELECT id, id + 1 AS Next, TIMESTAMP_NTZ '2024-01-01 01:02:03' AS p FROM range(3)",
    ]),
  );
  test.runIf(WIDE)('since a column was added', () =>
    reads('hdfs', [
      "CREATE TABLE $t USING parquet LOCATION '$dir' AS SELECT 1 AS id",
      'ALTER TABLE $t ADD COLUMNS (clock TIMESTAMP_NTZ)',
    ]),
  );
});

describe('partitions', () => {
  const awkward = (on: SparkTable['on']) =>
    reads(
      on,
      [`CREATE TABLE $t USING parquet PARTITIONED BY (p) LOCATION '$dir' AS ${AWKWARD_ROWS}`],
      [ALL_ROWS, ...idsWhere(...AWKWARD_FILTERS)],
    );
  test('with awkward values, on HDFS', () => awkward('hdfs'));
  test.runIf(WIDE)('with awkward values, on S3', () => awkward('s3'));

  test('each with its own location, format and columns', async () => {
    const table = await lake.newTable(HIVE, 'hdfs');
    await table.spark([
      "CREATE TABLE $t (id INT, a STRING) PARTITIONED BY (p INT) STORED AS TEXTFILE LOCATION '$dir/table'",
      "INSERT INTO $t PARTITION (p = 1) VALUES (1, 'text')",
      'ALTER TABLE $t ADD COLUMNS (b INT)',
      "INSERT INTO $t PARTITION (p = 1) VALUES (3, 'wider than its partition', 30)",
      "ALTER TABLE $t ADD PARTITION (p = 2) LOCATION '$dir/elsewhere/p=9' PARTITION (p = 3)",
      "INSERT OVERWRITE DIRECTORY '$dir/elsewhere/p=9' USING parquet SELECT 2 AS id, 'parquet' AS a, 20 AS b",
    ]);
    // Spark has no SET FILEFORMAT.
    const script = `
with catalog("hms")._client as metastore:
    partition = metastore.get_partition(*given, ["2"])
    package = "org.apache.hadoop.hive.ql.io.parquet."
    partition.sd.inputFormat = package + "MapredParquetInputFormat"
    partition.sd.outputFormat = package + "MapredParquetOutputFormat"
    partition.sd.serdeInfo.serializationLib = package + "serde.ParquetHiveSerDe"
    metastore.alter_partition(*given, partition)`;
    await runPython(script, [lake.database, table.shortName]);
    await table.agree([ALL_ROWS]);
    expect(await table.rows('SELECT a, b FROM $t WHERE p > 1')).toEqual([['parquet', '20']]);
  });

  test.runIf(WIDE)('of several types', () =>
    reads(
      'hdfs',
      [
        `CREATE TABLE $t USING orc PARTITIONED BY (d, n, x, b, ts) LOCATION '$dir' AS SELECT * FROM VALUES
           (1, DATE '2024-02-29', -5L, 1.50, true, TIMESTAMP '2024-03-10 02:30:00.5'),
           (2, DATE '1969-12-31', 10L, -0.25, false, TIMESTAMP '1969-12-31 23:59:59'),
           (3, NULL, 9L, NULL, NULL, NULL) v(id, d, n, x, b, ts)`,
      ],
      [ALL_ROWS, ...idsWhere('n > 9', 'x = 1.5', 'year(d) = 1969', 'NOT b', 'd IS NULL', "ts > '2000-01-01'")],
    ),
  );
});

describe('files', () => {
  test('that start with _ or . are skipped, and table parameters override those of the SerDe', async () => {
    const table = await lake.newTable(HIVE, 'hdfs');
    const files = { data: '1|a,b\n2|\\N\n', _hidden: '3|x\n', '.hidden': '4|x\n', empty: '' };
    for (const [name, text] of Object.entries(files)) {
      await askHdfs('PUT', `${table.folder.slice(HDFS.url.length)}/${name}`, 'CREATE', text);
    }
    await table.agree(
      [ALL_ROWS],
      [
        `CREATE TABLE $t (id INT, a STRING) ROW FORMAT DELIMITED FIELDS TERMINATED BY ',' LOCATION '$dir'
         TBLPROPERTIES ('field.delim' = '|')`,
      ],
    );
    expect(await table.rows('SELECT a FROM $t WHERE id = 1')).toEqual([['a,b']]);
  });

  test('of ORC whose columns are _col0, … map by position', () =>
    reads('hdfs', [
      "INSERT OVERWRITE DIRECTORY '$dir' USING orc SELECT 1 AS _col0, 'one' AS _col1",
      "CREATE TABLE $t (id INT, name STRING, added DATE) STORED AS ORC LOCATION '$dir'",
    ]));

  test.runIf(WIDE).each(['parquet', 'orc'])('of %s map by name, in any order and letter case', (format) =>
    reads('hdfs', [
      `INSERT OVERWRITE DIRECTORY '$dir' USING ${format}
       SELECT named_struct('Y', 2, 'gone', 0, 'x', 1) AS S, 'unused' AS other, 1 AS ID`,
      `CREATE TABLE $t (id INT, added STRING, s STRUCT<x:INT, y:INT, z:INT>) USING ${format} LOCATION '$dir'`,
    ]),
  );

  test.runIf(WIDE)('of OpenCSV', () =>
    reads('hdfs', [
      `CREATE TABLE $t (id STRING, a STRING) ROW FORMAT SERDE 'org.apache.hadoop.hive.serde2.OpenCSVSerde'
       WITH SERDEPROPERTIES ('separatorChar' = ';') LOCATION '$dir'`,
      `INSERT INTO $t VALUES ('1', 'a;b'), ('2', 'say "hi"'), ('3', ''), ('4', NULL), ('5', 'a\\\\b'), ('6', ' é ')`,
    ]),
  );

  test.runIf(WIDE).each(['parquet', 'orc', 'hive'])(
    'of %s with CHAR, VARCHAR, NaN and bytes that are no text',
    (format) =>
      reads(
        'hdfs',
        [
          `CREATE TABLE $t (id INT, c CHAR(4), v VARCHAR(3), d DOUBLE, b BINARY) USING ${format} LOCATION '$dir'`,
          "INSERT INTO $t VALUES (1, 'é', '😀😀😀', double('NaN'), X'00ff80'), (2, 'abcd', 'a ', 1, X'')",
        ],
        ['SELECT id, rtrim(c), v FROM $t ORDER BY id', ...idsWhere("c = 'é'", 'd > 5', 'd <> 1', 'b IS NOT NULL')],
      ),
  );

  test.runIf(WIDE).each(['parquet', 'orc', 'hive'])('of %s with days before the Gregorian calendar', (format) =>
    reads(
      'hdfs',
      [
        `CREATE TABLE $t USING ${format} LOCATION '$dir' AS SELECT * FROM VALUES
           (1, DATE '0001-01-01', TIMESTAMP '1000-01-01 01:02:03'), (2, DATE '1582-10-04', NULL) v(id, d, ts)`,
      ],
      [ALL_ROWS, ...idsWhere("d = '1582-10-04'", "ts < '1000-01-02'")],
    ),
  );

  test.runIf(WIDE).each(['parquet', 'orc'])('of %s in buckets, with many row groups', (format) =>
    reads(
      'hdfs',
      [
        ...['parquet.block.size', 'orc.stripe.size'].map((name) => `SET ${name} = 65536`),
        `CREATE TABLE $t USING ${format} CLUSTERED BY (k) INTO 2 BUCKETS LOCATION '$dir' AS
         SELECT id, id % 7 AS k, md5(string(id)) AS s, array(id, NULL) AS a FROM range(100000)`,
      ],
      [
        'SELECT k, count(*), sum(id), min(s), max(s) FROM $t GROUP BY k ORDER BY k',
        'SELECT * FROM $t WHERE id IN (0, 54321, 99999) ORDER BY id',
      ],
    ),
  );
});
