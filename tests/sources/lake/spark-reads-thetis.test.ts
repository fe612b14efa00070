import { describe, expect, test } from 'vitest';
import { runPython } from '../../support/lake';
import { ALL_ROWS, besideSpark, type CatalogName, idsWhere, WIDE } from './beside-spark';
import { AWKWARD_FILTERS, AWKWARD_ROWS, everyType } from './spark-samples';

const lake = besideSpark();

/** A table of Spark's, as the source of rows whose values Thetis has no say in. */
async function sourceOf(rows: string) {
  const source = await lake.newTable('rest', 'hdfs');
  await source.spark([`CREATE TABLE $t LOCATION '$dir' AS ${rows}`]);
  return source;
}

type SparkTable = Awaited<ReturnType<typeof sourceOf>>;

/** Spark gives the same answers for both tables, and so prunes rightly by the copy's partitions and bounds. */
async function expectSameInSpark(copy: SparkTable, source: SparkTable, queries: string[]) {
  const [copied, original] = [await copy.spark(queries), await source.spark(queries)];
  expect(original[0]).not.toEqual([]);
  expect(copied).toEqual(original);
}

const copies: [CatalogName, number][] = [['rest', 2]];
if (WIDE) copies.push(['rest', 1], ['rest', 3], ['hms', 2], ['hadoop', 2], ['glue', 2]);

describe.each(copies)('by a %s catalog, in version %i', (catalog, version) => {
  const properties = `PROPERTIES ('format-version' = '${version}')`;

  test('Spark and PyIceberg read every type', async () => {
    const { rows, query } = everyType({ without: ['bytes'] });
    const [source, copy] = [await sourceOf(rows), await lake.newTable(catalog)];
    await copy.rows(`CREATE TABLE $t ${properties} AS SELECT * FROM ${source.name}`);
    const bounds = ["huge < 0 AND word = ''", "on_day > '2000-01-01' AND single > 0", 'big IS NULL'];
    await expectSameInSpark(copy, source, [query, ...idsWhere(...bounds)]);
    if (catalog !== 'rest' && catalog !== 'hms') return;

    const script = `
rows = catalog(given[0]).load_table(given[1]).scan(row_filter="big > 0").to_arrow().sort_by("id").to_pylist()
answer([[str(row[name]) for name in ("big", "exact", "word", "list", "record")] for row in rows])`;
    expect(await runPython(script, [catalog, `${lake.database}.${copy.shortName}`])).toEqual([
      [
        '9223372036854775807',
        '999999999999.999999',
        ' é😀 "a", b ',
        '[1, None, 3]',
        "{'n': None, 'd': datetime.date(1970, 1, 1)}",
      ],
      ['9007199254740993', '-0.000001', 'NULL', '[7]', "{'n': 3, 'd': None}"],
    ]);
  });

  test('the two engines take turns at a partitioned table', async () => {
    const table = await lake.newTable(catalog);
    const mode = version > 1 ? 'merge-on-read' : 'copy-on-write';
    await table.rows(`CREATE TABLE $t (id INT NOT NULL, p STRING) PARTITION BY LIST (p) () ${properties}`);
    await table.rows("INSERT INTO $t VALUES (1, 'a'), (2, 'a'), (3, 'b'), (4, 'b'), (5, NULL)");
    await table.spark([
      `ALTER TABLE $t SET TBLPROPERTIES ('write.delete.mode' = '${mode}')`,
      'DELETE FROM $t WHERE id IN (1, 3)',
    ]);
    await table.rows("INSERT OVERWRITE TABLE $t PARTITION (p = 'b') SELECT 6");
    await table.rows("INSERT INTO $t VALUES (1, 'a')");
    const [, rows] = await table.spark(['ALTER TABLE $t ALTER COLUMN id TYPE BIGINT', ALL_ROWS]);
    expect(rows!.map(({ id, p }) => `${id} ${p}`)).toEqual(['1 a', '2 a', '5 null', '6 b']);
    await table.expectRows(ALL_ROWS, rows!);
  });
});

const SPREAD = `SELECT id, id * 1000003 - 9000000 AS n, CAST(id * 7.77 - 50 AS DECIMAL(12,2)) AS x, concat(chr(224 + id % 3), '😀', id) AS s,
  date_add(DATE '1969-11-15', int(id * 9)) AS d, timestamp_micros((id - 8) * 40000000001) AS ts FROM range(16)`;

const TRANSFORMS = ['bucket(4, n), truncate(2, s), day(ts)'];
if (WIDE) {
  TRANSFORMS.push(
    'bucket(5, x), bucket(5, s), bucket(5, d), bucket(5, ts)',
    'truncate(1000, x), truncate(5000000, n), month(d), hour(ts)',
    'year(d), month(ts), x',
    'ts, d, n',
  );
}

test.each(TRANSFORMS)('rows are in the partitions where Spark puts them, by %s', async (transforms) => {
  const [source, copy] = [await lake.newTable('rest', 'hdfs'), await lake.newTable('rest', 'hdfs')];
  await source.spark([
    `CREATE TABLE $t PARTITIONED BY (${transforms}) LOCATION '$dir' AS ${SPREAD}`,
    `CREATE TABLE ${copy.name} PARTITIONED BY (${transforms}) LOCATION '${copy.folder}' AS SELECT * FROM $t LIMIT 0`,
  ]);
  await copy.rows(`INSERT INTO $t SELECT * FROM ${source.name}`);
  await expectSameInSpark(copy, source, ['SELECT *, _partition FROM $t ORDER BY id']);
});

test.runIf(WIDE).each(['s3', 'hdfs'] as const)('partitions with awkward values, on %s', async (on) => {
  const [source, copy] = [await sourceOf(AWKWARD_ROWS), await lake.newTable('rest', on)];
  await copy.rows(
    `CREATE TABLE $t PARTITION BY LIST (p) () PROPERTIES ('location' = '$dir') AS SELECT * FROM ${source.name}`,
  );
  await expectSameInSpark(copy, source, [ALL_ROWS, ...idsWhere(...AWKWARD_FILTERS)]);
});

test.runIf(WIDE).each([1, 2, 3])("Spark's maintenance keeps what Thetis wrote in version %i", async (version) => {
  const table = await lake.newTable('rest', 'hdfs');
  await table.rows(`CREATE TABLE $t (id INT) PROPERTIES ('format-version' = '${version}', 'location' = '$dir')`);
  for (const sql of ['INTO $t VALUES (9)', 'OVERWRITE TABLE $t VALUES (1), (2)', 'INTO $t VALUES (3)']) {
    await table.rows(`INSERT ${sql}`);
  }
  const lineage = `SELECT id${version === 3 ? ', _row_id' : ''} FROM $t ORDER BY id`;
  const [before, summaries, , , after] = await table.spark([
    lineage,
    "SELECT operation, summary['total-records'] AS total FROM $t.snapshots ORDER BY committed_at",
    "CALL rest.system.rewrite_data_files(table => '$t', options => map('rewrite-all', 'true'))",
    "CALL rest.system.expire_snapshots('$t', TIMESTAMP '2999-01-01')",
    lineage,
  ]);
  expect(before!.map(({ id }) => id)).toEqual([1, 2, 3]);
  if (version === 3) expect(new Set(before!.map((row) => row._row_id)).size).toBe(3);
  expect(summaries!.slice(-3).map(Object.values)).toEqual([
    ['append', '1'],
    ['overwrite', '2'],
    ['append', '3'],
  ]);
  expect(after).toEqual(before);
});

test.runIf(WIDE).each(['rest', 'hms', 'hadoop'] as const)(
  'no row is lost when both commit at once to %s',
  async (catalog) => {
    const table = await lake.newTable(catalog);
    await table.spark(["CREATE TABLE $t (id INT) TBLPROPERTIES ('commit.retry.num-retries' = '20')"]);
    const ids = [0, 1, 2, 3, 4, 5, 6, 7];
    const byThetis = async () => {
      for (const id of ids) await table.rows(`INSERT INTO $t VALUES (${id + 8})`);
    };
    await Promise.all([table.spark(ids.map((id) => `INSERT INTO $t VALUES (${id})`)), byThetis()]);
    expect(await table.spark(['SELECT count(*) AS n, count(DISTINCT id) AS ids FROM $t'])).toEqual([
      [{ n: 16, ids: 16 }],
    ]);
  },
);
