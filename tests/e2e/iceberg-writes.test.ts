import { cpSync, mkdtempSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { type Client, startThetis, type ThetisServer } from '../support/thetis-server';

const root = mkdtempSync(join(tmpdir(), 'thetis-iceberg-'));
const SPOOL_BYTES = 2 << 20;
let server: ThetisServer;
let client: Client;

const run = async (...statements: string[]) => {
  for (const sql of statements) await client.rows(sql);
};
const lines = async (sql: string) => (await client.rows(sql)).map((row) => row.map(String).join(' '));
const filesOf = (table: string, suffix = '') =>
  readdirSync(join(root, 'db', table), { recursive: true, encoding: 'utf8' })
    .filter((name) => name.endsWith(suffix))
    .map((name) => join(root, 'db', table, name))
    .sort();
const numbers = (count: number) => `numbers("number" = "${count}")`;

beforeAll(async () => {
  server = await startThetis({ args: ['--file-roots', root, '--spool-quota', `${SPOOL_BYTES >> 20}MB`] });
  client = await server.connect();
  await run(
    `CREATE CATALOG ice PROPERTIES ('type' = 'iceberg', 'iceberg.catalog.type' = 'hadoop', 'warehouse' = 'file://${root}')`,
    'CREATE DATABASE ice.db',
    'CREATE DATABASE own',
    'CREATE TABLE own.t (id INT)',
    'USE ice.db',
    'CREATE TABLE plain (id INT NOT NULL, p STRING, m MAP<STRING, INT>) PARTITION BY (p, bucket(2, id))',
  );
});
afterAll(() => rmSync(root, { recursive: true, force: true }));

describe('definitions', () => {
  test('databases and tables come and go', async () => {
    await run('CREATE DATABASE brief', 'CREATE DATABASE IF NOT EXISTS brief', 'CREATE TABLE brief.a (id INT)');
    await run('CREATE TABLE IF NOT EXISTS brief.a AS SELECT 1 other', 'CREATE TABLE brief.b AS SELECT 1 id');
    expect(await lines('SHOW TABLES FROM brief')).toEqual(['a', 'b']);
    expect(await lines('SELECT count(id) FROM brief.a')).toEqual(['0']);
    await expect(run('CREATE DATABASE brief')).rejects.toThrow(/exists/);
    await expect(run('CREATE TABLE brief.a AS SELECT 1')).rejects.toThrow(/exists/);
    await run('DROP TABLE brief.a', 'DROP TABLE IF EXISTS brief.a');
    await expect(run('INSERT INTO brief.a VALUES (1)')).rejects.toThrow(/Unknown table 'a'/);
    await expect(run('DROP DATABASE brief')).rejects.toThrow(/has tables/);
    await run('DROP DATABASE brief FORCE', 'DROP DATABASE IF EXISTS brief');
    expect(await lines('SHOW DATABASES')).toEqual(['db', 'information_schema']);
    expect(readdirSync(root)).toEqual(['db']);
  });

  test("DROP spares the table that a folder was copied from, and files that are not Iceberg's", async () => {
    await run('CREATE TABLE original AS SELECT 1 id');
    const files = filesOf('original');
    cpSync(join(root, 'db/original'), join(root, 'db/backup'), { recursive: true });
    writeFileSync(join(root, 'db/backup/notes.txt'), 'kept');
    await run('DROP TABLE backup');
    expect(filesOf('original')).toEqual(files);
    expect(filesOf('backup')).toEqual([join(root, 'db/backup/notes.txt')]);
  });

  test('narrow types widen, and bytes stay bytes', async () => {
    await run("CREATE TABLE widened AS SELECT 1 i, CAST('a' AS CHAR(1)) c, unhex('ff') b, [1.5] a");
    const types = (await client.rows('DESC widened')).map(([, type]) => type);
    expect(types).toEqual(['int', 'text', 'text', 'array<decimal(2,1)>']);
    expect(await lines('SELECT hex(b) FROM widened')).toEqual(['FF']);
  });

  test.each([
    ['(a LARGEINT)', /type largeint of column 'a'/],
    ['(a ARRAY<JSON>)', /type json of column 'a'/],
    ['(a INT DEFAULT 1)', /DEFAULT on column 'a'/],
    ['(a INT) UNIQUE KEY (a)', /UNIQUE KEY in an Iceberg table/],
    ['(a INT) DISTRIBUTED BY HASH (a)', /DISTRIBUTED BY/],
    ['(a ARRAY<INT>) ORDER BY (a)', /Cannot sort by 'a'/],
    ['(a INT) ENGINE = olap', /ENGINE=OLAP/],
    ['(a INT) PARTITION BY RANGE (a) ()', /PARTITION BY RANGE/],
    ['(a INT) PARTITION BY (b)', /Unknown column 'b'/],
    ['(a INT) PARTITION BY (a + 1)', /Item 1 of PARTITION BY/],
    ['(a INT) PARTITION BY (bucket(0, a))', /from 1 to/],
    ['(a DATE) PARTITION BY (hour(a))', /hour of 'a': its type is date/],
    ['(a DATE) PARTITION BY (date(a), years(a))', /already partitioned/],
    ['(a DATE, a_day INT) PARTITION BY (day(a))', /a_day/],
    ["(a INT) PROPERTIES ('format-version' = '4')", /1, 2 or 3/],
    ["(a INT) PROPERTIES ('write-format' = 'orc')", /format 'orc'/],
    ["(a INT) PROPERTIES ('compression-codec' = 'zlib')", /compression 'zlib'/],
    ["(a INT) PROPERTIES ('write.target-file-size-bytes' = '1MB')", /whole number/],
    ["(a INT) PROPERTIES ('metadata_location' = 'x')", /reserved/],
    ["(a INT) PROPERTIES ('write.data.path' = 'data')", /'write.data.path' must be a whole path/],
    [`AS SELECT assert_true(number < 5, 'too far') a FROM ${numbers(9)}`, /too far/],
  ])('CREATE TABLE %s is refused, and leaves no table', async (rest, message) => {
    await expect(run(`CREATE TABLE refused ${rest}`)).rejects.toThrow(message);
    expect(await lines("SHOW TABLES LIKE 'refused'")).toEqual([]);
  });
});

describe('INSERT', () => {
  test.each([
    ["INSERT INTO plain (id) VALUES (1), ('x')", /Value 'x' is invalid .* column 'id' .* at row 2/],
    ['INSERT INTO plain (id) SELECT 3000000000', /out of range for column 'id'/],
    ['INSERT INTO plain (id) VALUES (NULL)', /NULL is not allowed in column 'id'/],
    ["INSERT INTO plain (p) VALUES ('a')", /'id' is NOT NULL and has no default/],
    ['INSERT INTO plain (id, m) VALUES (1, {NULL: 1})', /NULL is not allowed in column 'm.key'/],
    ['INSERT INTO plain VALUES (1)', /Column count/],
    ['INSERT OVERWRITE TABLE plain PARTITION (id = 1) (p) VALUES (1)', /'id' is none/],
    ["INSERT OVERWRITE TABLE plain PARTITION (p = 'a') (id, p) VALUES (1, 'b')", /Duplicate column name 'p'/],
    ['INSERT OVERWRITE TABLE plain PARTITION (p = uuid()) (id) VALUES (1)', /must be a literal/],
    ['INSERT OVERWRITE TABLE plain PARTITION (p1) (id) VALUES (1)', /Naming the partitions/],
    ['INSERT INTO plain WITH LABEL l (id) VALUES (1)', /WITH LABEL/],
    ['INSERT INTO plain@branch(b) (id) VALUES (1)', /no branch 'b'/],
    ['INSERT INTO plain@tag(b) (id) VALUES (1)', /Writing to a tag/],
    ['INSERT INTO internal.own.t@branch(b) VALUES (1)', /branch of an internal table/],
    ['INSERT INTO internal.own.t PARTITION (id = 1) VALUES (1)', /on an internal table/],
    ['CREATE TABLE internal.own.u (id INT) PARTITION BY (id)', /needs RANGE or LIST/],
    ['CREATE TABLE internal.own.u (id INT) ORDER BY (id)', /ORDER BY without/],
    ['CREATE JOB j ON SCHEDULE EVERY 1 DAY DO INSERT INTO plain (id) VALUES (1)', /scheduled INSERT/],
    ['UPDATE plain SET id = 1 WHERE id = 2', /UPDATE in the external catalog/],
    ['DELETE FROM plain WHERE id = 2', /DELETE in the external catalog/],
    ['TRUNCATE TABLE plain', /TRUNCATE in the external catalog/],
    ['ALTER TABLE plain ADD PARTITION KEY year(d)', /ADD PARTITION KEY is not supported/],
    ['CREATE TABLE `plain$Files` (id INT)', /that of a system table/],
    ['ALTER TABLE plain ADD COLUMN x INT', /ALTER TABLE in the external catalog/],
  ])('%s is refused, and writes nothing', async (sql, message) => {
    const before = filesOf('plain');
    await expect(run(sql)).rejects.toThrow(message);
    expect(filesOf('plain')).toEqual(before);
  });

  test('is refused in a transaction, and EXPLAIN writes nothing', async () => {
    await run('BEGIN');
    await expect(run('INSERT INTO plain (id) VALUES (1)')).rejects.toThrow(/between BEGIN and COMMIT/);
    await run('ROLLBACK');
    expect(await lines('EXPLAIN INSERT INTO plain (id) VALUES (1)')).toContain('INSERT INTO ice.db.plain');
    expect(await lines('SELECT count(*) FROM plain')).toEqual(['0']);
  });

  test("converts an internal table's rows, and reports their number", async () => {
    await run(
      'CREATE TABLE copied (s STRING, d DECIMAL(4,1), other DATE)',
      'INSERT INTO internal.own.t VALUES (7), (8)',
    );
    const [reply] = await client.connection.query('INSERT INTO copied (d, s) SELECT id / 3, id FROM internal.own.t');
    expect(reply).toMatchObject({ affectedRows: 2 });
    expect(await lines('SELECT * FROM copied ORDER BY s')).toEqual(['7 2.3 null', '8 2.7 null']);
  });

  test("a file's rows are in the table's order, or else in the query's", async () => {
    const rows = `SELECT number % 2 k, nullif(number, 2) n FROM ${numbers(6)} ORDER BY number DESC`;
    await run(`CREATE TABLE sorted ORDER BY (n NULLS LAST) PARTITION BY (k) AS ${rows}`);
    await run(`CREATE TABLE unsorted PARTITION BY (k) AS ${rows}`);
    expect(await lines('SELECT n FROM sorted WHERE k = 0')).toEqual(['0', '4', 'null']);
    expect(await lines('SELECT n FROM unsorted WHERE k = 0')).toEqual(['4', 'null', '0']);
  });

  test('a value of any type can be a partition, and survives a rewrite of its manifest', async () => {
    const columns =
      'k INT, b BOOLEAN, l BIGINT, f FLOAT, d DOUBLE, m DECIMAL(20,2), dt DATE, ts DATETIME(6), `s/é` STRING, bin VARBINARY';
    await run(`CREATE TABLE typed (${columns}) PARTITION BY (k, b, l, f, d, m, dt, ts, \`s/é\`, bin)`);
    const rows = [
      ['1', '1', '9007199254740993', '1.5', 'NaN', '-0.01', '0001-01-01', '1969-12-31 23:59:59.999999', '../%2F', 'x'],
      ['2', '0', '-1', '-Infinity', '0', '999999999999999999.99', '9999-12-31', '9999-12-31 00:00:00.000000', '', ''],
    ];
    await run(
      `INSERT INTO typed VALUES ${rows.map((row) => `('${row.join("', '")}')`).join()}, (3${', NULL'.repeat(9)})`,
    );
    await run('INSERT OVERWRITE TABLE typed PARTITION (k = 3, ts = NULL) (b) SELECT 1 WHERE FALSE');
    expect(await client.rows('SELECT * FROM typed ORDER BY k')).toEqual(rows);
  });

  test('KILL in mid-write removes the files', async () => {
    await run('CREATE TABLE killed (n BIGINT) PARTITION BY (n)');
    const victim = await server.connect();
    const writing = victim.rows(`INSERT INTO ice.db.killed SELECT number FROM ${numbers(50_000)}`).catch(String);
    await expect.poll(() => filesOf('killed', '.parquet').length, { timeout: 30_000 }).toBeGreaterThan(0);
    await run(`KILL QUERY ${victim.connection.threadId}`);
    expect(await writing).toMatch(/cancel|interrupt|kill/i);
    await expect.poll(() => filesOf('killed', '.parquet'), { timeout: 30_000 }).toEqual([]);
    expect(await lines('SELECT count(*) FROM killed')).toEqual(['0']);
  });

  test('a table larger than the spool is cut into files near the target size', async () => {
    const target = SPOOL_BYTES / 20;
    await run(`CREATE TABLE large PARTITION BY (k) PROPERTIES ('write.target-file-size-bytes' = '${Math.round(target)}', 'compression-codec' = 'plain')
      AS SELECT number n, number < 20000 k, repeat(md5(number), 3) s FROM ${numbers(26_000)}`);
    const sizes = filesOf('large', '.parquet').map((file) => statSync(file).size);
    expect(sizes.reduce((sum, size) => sum + size)).toBeGreaterThan(SPOOL_BYTES);
    expect(sizes.filter((size) => size < target / 2 || size > target * 1.5)).toEqual([]);
    expect(await lines('SELECT count(DISTINCT n), count(*), sum(k = (n < 20000)) FROM large')).toEqual([
      '26000 26000 26000',
    ]);
  });

  test('a table that has lost a file fails the write at its first try', async () => {
    await run('CREATE TABLE broken AS SELECT 1 id');
    for (const file of filesOf('broken', '.avro')) rmSync(file);
    await expect(run('INSERT INTO broken VALUES (2)')).rejects.toThrow(/Nothing was written .* does not exist/);
    expect(filesOf('broken', '.parquet')).toHaveLength(1);
  });

  test('writers at once lose no row, and their manifests are merged', async () => {
    await run("CREATE TABLE busy (id INT) PROPERTIES ('commit.manifest.min-count-to-merge' = '3')");
    const writers = await Promise.all(Array.from({ length: 6 }, () => server.connect()));
    await Promise.all(writers.map((writer, id) => writer.rows(`INSERT INTO ice.db.busy VALUES (${id})`)));
    expect(await lines('SELECT id FROM busy ORDER BY id')).toEqual(['0', '1', '2', '3', '4', '5']);
    expect(await lines('SELECT count(*) <= 3 FROM busy$manifests')).toEqual(['1']);
  });
});

describe('INSERT OVERWRITE', () => {
  test.each([
    ["VALUES (9, 'a', 1)", ['2 a 2', '3 b 1', '4 null 1', '9 a 1']],
    ['PARTITION (*) VALUES (9, NULL, 1)', ['1 a 1', '2 a 2', '3 b 1', '9 null 1']],
    ["SELECT 9, 'a', 1 WHERE FALSE", ['1 a 1', '2 a 2', '3 b 1', '4 null 1']],
    ["PARTITION (p = 'a') VALUES (9, 3)", ['3 b 1', '4 null 1', '9 a 3']],
    ["PARTITION (q = '1', P = NULL) SELECT 9 WHERE FALSE", ['1 a 1', '2 a 2', '3 b 1']],
    ["SELECT /*+ SET_VAR(iceberg_partition_overwrite_mode = 'static') */ id + 5, p, q FROM $t WHERE q = 2", ['7 a 2']],
  ])('%s', async (rest, expected) => {
    await run('DROP TABLE IF EXISTS o', 'CREATE TABLE o (id INT, p STRING, q INT) PARTITION BY LIST (p, q) ()');
    await run("INSERT INTO o VALUES (1, 'a', 1), (2, 'a', 2), (3, 'b', 1), (4, NULL, 1)");
    await run(`INSERT OVERWRITE TABLE o ${rest.replace('$t', 'o')}`);
    expect(await lines('SELECT * FROM o ORDER BY id')).toEqual(expected);
  });

  test('with no rows, it empties a table that has no partitions', async () => {
    await run('CREATE TABLE whole AS SELECT 1 id', 'INSERT OVERWRITE TABLE whole SELECT 2 WHERE FALSE');
    expect(await lines('SELECT * FROM whole')).toEqual([]);
    expect(await lines('SELECT operation FROM whole$snapshots ORDER BY committed_at')).toEqual(['append', 'delete']);
  });
});
