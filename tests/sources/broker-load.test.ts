import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { DuckDBInstance } from '@duckdb/node-api';
import { S3 } from '@thetis/testbed';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { breakingProxy, isDownload } from '../support/breaking-proxy';
import { hdfsFolder, propertyText, type RemoteFolder, s3Folder } from '../support/remote-files';
import { type Client, startThetis, type ThetisServer } from '../support/thetis-server';

const SECRET = S3.properties['s3.secret_key'];
const PATIENCE = { timeout: 40_000, interval: 50 };
const root = mkdtempSync(join(tmpdir(), 'thetis-broker-'));
let server: ThetisServer;
let client: Client;
let bucket: RemoteFolder;
let proxy: Awaited<ReturnType<typeof breakingProxy>>;

beforeAll(async () => {
  server = await startThetis({ args: ['--file-roots', root], env: { AWS_EC2_METADATA_DISABLED: 'true' } });
  client = await server.connect();
  await client.rows('CREATE DATABASE d');
  await client.rows('USE d');
  [bucket, proxy] = [await s3Folder(), await breakingProxy(S3.endpoint)];
});

afterAll(() => {
  proxy.close();
  rmSync(root, { recursive: true });
});

const withS3 = (changes = {}) => `WITH S3 (${propertyText({ ...bucket.properties, ...changes })})`;

async function shown(label: string) {
  const { names, rows } = await client.result(`SHOW LOAD WHERE LABEL = '${label}' ORDER BY JobId DESC LIMIT 1`);
  return Object.fromEntries(names.map((name, index) => [name, rows[0]?.[index]]));
}

async function ended(label: string) {
  await expect.poll(async () => (await shown(label)).State, PATIENCE).toMatch(/FINISHED|CANCELLED/);
  return shown(label);
}

async function load(label: string, sources: string, rest = 'WITH LOCAL') {
  await client.rows(`LOAD LABEL ${label} (${sources}) ${rest}`);
  return ended(label);
}

const FINISHED = { State: 'FINISHED', ErrorMsg: null };
const all = (table: string) => client.rows(`SELECT * FROM ${table} ORDER BY 1, 2`);
const pairs = (table: string) => client.rows(`CREATE TABLE ${table} (k INT, v INT)`);
const local = (name: string, content: string | Uint8Array) => writeFileSync(join(root, name), content);

test('loads globs from S3 into two tables, with columns from the path', async () => {
  await client.rows('CREATE TABLE sales (id INT, cents BIGINT, city VARCHAR(20), day DATE)');
  await pairs('totals');
  await bucket.put('sales/day=2024-01-01/city=Oslo/a.csv', '1,1.5\n2,9\n3,2\n');
  await bucket.put('sales/day=2024-01-02/city=S%C3%A3o%2FPaulo/b.csv.gz', gzipSync('4,0.25\n5,0\n'));
  await bucket.put('sales/day=2024-01-02/city=__HIVE_DEFAULT_PARTITION__/c.csv', '6,1');
  await bucket.put('sales/day=2024-01-02/city=Oslo/_SUCCESS', 'not data');
  await bucket.put('totals.txt', '1\u00012;3\u00014;');
  const job = await load(
    'two_tables',
    `DATA INFILE ("${bucket.url}/sales/*/*/*") INTO TABLE sales COLUMNS TERMINATED BY "," (id, price)
       COLUMNS FROM PATH AS (day, city) SET (cents = CAST(price AS DECIMAL(9, 2)) * 100) PRECEDING FILTER id != 2 WHERE cents > 0,
     DATA INFILE ("${bucket.url}/totals.txt") INTO TABLE totals COLUMNS TERMINATED BY "\\\\x01" LINES TERMINATED BY ";"`,
    `${withS3()} PROPERTIES ("timeout" = "600", "load_parallelism" = "2") COMMENT "nightly"`,
  );
  expect(job).toMatchObject({
    ...FINISHED,
    Progress: 'ETL:N/A; LOAD:100%',
    Type: 'BROKER',
    EtlInfo: 'unselected.rows=2; dpp.abnorm.ALL=0; dpp.norm.ALL=6',
    TaskInfo: 'cluster:N/A; timeout(s):600; max_filter_ratio:0',
    URL: null,
    User: 'root',
    Comment: 'nightly',
  });
  const bytes = 14 + gzipSync('4,0.25\n5,0\n').length + 3 + 8;
  expect(JSON.parse(job.JobDetails!)).toMatchObject({
    ScannedRows: 8,
    FileNumber: 4,
    FileSize: bytes,
    LoadBytes: bytes,
  });
  expect(await all('sales')).toEqual([
    ['1', '150', 'Oslo', '2024-01-01'],
    ['3', '200', 'Oslo', '2024-01-01'],
    ['4', '25', 'São/Paulo', '2024-01-02'],
    ['6', '100', null, '2024-01-02'],
  ]);
  expect(await all('totals')).toEqual([
    ['1', '2'],
    ['3', '4'],
  ]);

  const [[, statement]] = await client.rows('SHOW CREATE LOAD FOR d.two_tables');
  expect(statement).toMatch(/^LOAD LABEL two_tables \(DATA INFILE.*"s3.secret_key" = "\*XXX".*COMMENT "nightly"$/s);
  await expect(client.rows(statement!)).rejects.toThrow('give the real secret');
});

test('loads Parquet, ORC, JSON and CSV with names from HDFS, through a broker that need not exist', async () => {
  const folder = await hdfsFolder();
  const duckdb = await (await DuckDBInstance.create()).connect();
  await duckdb.run(`COPY (SELECT 1234567890123456789012345678.91 AS amount, 1 AS id) TO '${root}/made.parquet'`);
  await folder.put('mixed/a.parquet', readFileSync(join(root, 'made.parquet')));
  await folder.put('mixed/b.json', '{"amount": 2.5, "id": 2}\n');
  await folder.put('mixed/empty.parquet', '');
  await folder.put('sales.orc', readFileSync(join(import.meta.dirname, '../e2e/orc-files/sales.orc')));
  await folder.put('named', '\uFEFFid,amount\r\n3,"3.25"\r\n');
  await folder.put('nested', '[{"a": {"n": 4}, "b": 0.01}]');
  await client.rows('CREATE TABLE amounts (id INT, amount DECIMAL(30, 2))');
  const job = await load(
    'formats',
    `DATA INFILE ("${folder.url}/mixed/*") INTO TABLE amounts,
     DATA INFILE ("${folder.url}/sales.orc") INTO TABLE amounts (id, price) SET (id = id + 4, amount = price) WHERE id = 6,
     DATA INFILE ("${folder.url}/named") INTO TABLE d.amounts FORMAT AS "csv_with_names" COLUMNS TERMINATED BY "," PROPERTIES ("enclose" = '"'),
     DATA INFILE ("${folder.url}/nested") INTO TABLE amounts FORMAT AS json
       PROPERTIES ("strip_outer_array" = "true", "jsonpaths" = '["$.a.n", "$.b"]')`,
    `WITH BROKER 'any' (${propertyText(folder.properties)}, "password" = "")`,
  );
  expect(job).toMatchObject(FINISHED);
  expect(await all('amounts')).toEqual([
    ['1', '1234567890123456789012345678.91'],
    ['2', '2.50'],
    ['3', '3.25'],
    ['4', '0.01'],
    ['6', '-12345678901234567890.12'],
  ]);
});

test('one bad row loads no table, is named, and leaves the label free', async () => {
  await pairs('first');
  await pairs('second');
  local('good', '1\t1\n');
  local('bad', '2\t2\n3\tthree\n');
  const sources = `DATA INFILE ("good") INTO TABLE first, DATA INFILE ("file://${root}/bad") INTO TABLE second`;
  const job = await load('quality', sources);
  expect(job).toMatchObject({ State: 'CANCELLED', EtlInfo: 'unselected.rows=0; dpp.abnorm.ALL=1; dpp.norm.ALL=2' });
  expect(job.ErrorMsg).toMatch(/^type:ETL_QUALITY_UNSATISFIED; .*1 of 3 rows.*three/);
  expect([await all('first'), await all('second')]).toEqual([[], []]);
  const log = (await (await fetch(job.URL!)).text()).trimEnd();
  for (const fact of [/\/bad/, /line 2/i, /'v'/, /three/]) expect(log).toMatch(fact);
  expect(await client.rows(`SHOW LOAD WARNINGS ON '${job.URL}'`)).toEqual([['-1', null, log]]);
  expect(await client.rows(`SHOW LOAD WARNINGS FROM d WHERE LABEL = 'quality'`)).toEqual([[job.JobId, 'quality', log]]);

  expect(await load('quality', sources, 'PROPERTIES ("max_filter_ratio" = "0.5")')).toMatchObject(FINISHED);
  expect([await all('first'), await all('second')]).toEqual([[['1', '1']], [['2', '2']]]);
  await expect(load('quality', sources)).rejects.toThrow('Label [quality] has already been used');
  expect(await server.streamLoad('d', 'first', '9\t9\n', { label: 'quality' })).toMatchObject({
    Status: 'Label Already Exists',
  });

  const lax = await load('lax', 'DATA INFILE ("bad") INTO TABLE first', 'PROPERTIES ("strict_mode" = "false")');
  expect(lax).toMatchObject({ ...FINISHED, EtlInfo: expect.stringContaining('dpp.norm.ALL=2; nulled.values=1') });
  expect(await all('first')).toEqual([
    ['1', '1'],
    ['2', '2'],
    ['3', null],
  ]);
});

test('small files keep their own lines, headers and names', async () => {
  await client.rows('CREATE TABLE words (k INT, word STRING)');
  mkdirSync(join(root, 'words'));
  local('words/a', 'k,word\n1,one');
  local('words/b', Buffer.from('\uFEFFK, Word\r\n2,twö\r\nx,bad\r\n', 'utf16le'));
  local('words/c', 'k,word\n3,"three"\n');
  const source = 'DATA INFILE ("words/*") INTO TABLE words FORMAT AS csv_with_names COLUMNS TERMINATED BY ","';
  const job = await load('words', source, 'PROPERTIES ("max_filter_ratio" = "0.5")');
  expect(job).toMatchObject({ ...FINISHED, FirstErrorMsg: expect.stringContaining('line 3 of words/b') });
  expect(JSON.parse(job.JobDetails!).Warnings).toEqual([expect.stringMatching(/^words\/c: .*enclose/)]);
  expect(await all('words')).toEqual([
    ['1', 'one'],
    ['2', 'twö'],
    ['3', '"three"'],
  ]);
});

test('merges, deletes, orders, negates, and keeps to partitions', async () => {
  await client.rows('CREATE TABLE keyed (k INT, v INT) UNIQUE KEY (k)');
  await client.rows(
    'CREATE TABLE ordered (k INT, v INT) UNIQUE KEY (k) PROPERTIES ("function_column.sequence_type" = "int")',
  );
  await client.rows('CREATE TABLE sums (k INT, v INT SUM) AGGREGATE KEY (k)');
  await client.rows(
    'CREATE TABLE parted (k INT, v INT) PARTITION BY RANGE (k) (PARTITION low VALUES LESS THAN (2), PARTITION high VALUES LESS THAN (9))',
  );
  await client.rows('INSERT INTO keyed VALUES (2, 0), (3, 0)');
  await client.rows('INSERT INTO sums VALUES (1, 100)');
  mkdirSync(join(root, 'many'));
  for (let day = 10; day < 30; day++) local(`many/${day}`, `1\t${day}\n`);
  local('changes', '2\t5\n4\t6\n');
  const job = await load(
    'models',
    `DATA INFILE ("many/*") INTO TABLE keyed,
     MERGE DATA INFILE ("changes") INTO TABLE keyed (k, v) DELETE ON v = 5,
     DATA INFILE ("many/{10..12}") INTO TABLE ordered (k, v) SET (age = 100 - v) ORDER BY age,
     DATA INFILE ("many/10", "many/11") NEGATIVE INTO TABLE sums,
     DATA INFILE ("many/10", "changes") INTO TABLE parted PARTITION (high)`,
    'PROPERTIES ("max_filter_ratio" = "0.1")',
  );
  expect(job).toMatchObject(FINISHED);
  expect(await all('keyed')).toEqual([
    ['1', '29'],
    ['3', '0'],
    ['4', '6'],
  ]);
  expect(await all('ordered')).toEqual([['1', '10']]);
  expect(await all('sums')).toEqual([['1', '79']]);
  expect(await all('parted')).toEqual([
    ['2', '5'],
    ['4', '6'],
  ]);
});

test("SHOW CREATE LOAD stops before a cipher's key", async () => {
  await client.rows('CREATE TABLE hidden (k INT, v STRING)');
  local('plain', '1\tone\n');
  await load('cipher', `DATA INFILE ("plain") INTO TABLE hidden (k, x) SET (v = hex(aes_encrypt(x, 'the-key')))`);
  expect((await client.rows('SHOW CREATE LOAD FOR cipher'))[0][1]).toMatch(/aes_encrypt\( \.\.\.$/);
});

describe('bad input', () => {
  beforeAll(async () => {
    await pairs('t');
    local('one', '1\t1\n');
    local('cut.gz', gzipSync('1\t1\n'.repeat(1000)).subarray(0, 30));
    await bucket.put('one', '1\t1\n');
  });

  test.each([
    ['(DATA INFILE ("one") INTO TABLE none)', /Unknown table/],
    ['(DATA INFILE ("one") INTO TABLE t SET (v = nothing))', /nothing/],
    ['(DATA INFILE ("one") INTO TABLE t WHERE k > 0 WHERE k < 9)', /given twice/],
    ['(DATA INFILE ("one") INTO TABLE t FORMAT AS "avro")', /'avro' is not supported/],
    ['(DATA INFILE ("one") INTO TABLE t PROPERTIES ("timeout" = "1"))', /DATA INFILE has no property 'timeout'/],
    ['(DATA INFILE ("one") INTO TABLE t) PROPERTIES ("max_filter_ration" = "1")', /Did you mean 'max_filter_ratio'/],
    ['(DATA INFILE ("one") INTO TABLE t) PROPERTIES ("timeout" = "0")', /timeout must be from 1/],
    ['(DATA INFILE ("../one") INTO TABLE t)', /must not hold '..'/],
    ['(DATA INFILE ("one") INTO TABLE t) WITH RESOURCE "spark"', /WITH RESOURCE is not supported/],
    ['(DATA INFILE ("one") INTO TABLE t) WITH HDFS ("kerberos_principal" = "p")', /Kerberos/],
  ])('%s is refused at once', async (rest, message) => {
    await expect(client.rows(`LOAD LABEL refused ${rest}`)).rejects.toThrow(message);
  });

  test.each([
    ['("one", "none*") INTO TABLE t', /No source file matches 'none\*'/],
    ['("one", "cut.gz") INTO TABLE t', /^type:LOAD_RUN_FAIL; msg:.*cut\.gz/],
    ['("one") INTO TABLE t (k) COLUMNS FROM PATH AS (v)', /has no folder 'v=…'/],
    [`("${root}-beside/one") INTO TABLE t`, /is not under --file-roots/],
  ])('DATA INFILE %s cancels the job', async (source, message) => {
    expect(await load('failing', `DATA INFILE ${source}`)).toMatchObject({
      State: 'CANCELLED',
      ErrorMsg: expect.stringMatching(message),
    });
    expect(await all('t')).toEqual([]);
  });

  test('a wrong key is said to be, and is not shown', async () => {
    const job = await load(
      'denied',
      `DATA INFILE ("${bucket.url}/o*") INTO TABLE t`,
      withS3({ 's3.secret_key': `${SECRET}2` }),
    );
    expect(job.ErrorMsg).toContain('SignatureDoesNotMatch');
    expect(JSON.stringify(job)).not.toContain(SECRET);
  });
});

test('SHOW LOAD filters, sorts and pages, in the database as it is now named', async () => {
  await client.rows('CREATE DATABASE other');
  await pairs('other.t');
  local('row', '1\t1\n');
  for (const [label, file] of [
    ['x_2024_a', 'row'],
    ['x_2024_b', 'none'],
    ['y', 'row'],
  ]) {
    await client.rows(`LOAD LABEL other.${label} (DATA INFILE ("${file}") INTO TABLE t)`);
  }
  const labels = async (rest: string) => (await client.rows(`SHOW LOAD FROM ${rest}`)).map((row) => row[1]);
  await expect.poll(() => labels('other WHERE LoadFinishTime IS NULL'), PATIENCE).toEqual([]);
  await client.rows('ALTER DATABASE other RENAME renamed');
  expect(await labels('renamed')).toEqual(['x_2024_a', 'x_2024_b', 'y']);
  expect(await labels('renamed WHERE LABEL LIKE "2024" AND STATE = "finished"')).toEqual(['x_2024_a']);
  expect(await labels('renamed ORDER BY Label DESC LIMIT 1, 5')).toEqual(['x_2024_b', 'x_2024_a']);
  await expect(labels('other')).rejects.toThrow("Unknown database 'other'");
});

describe('a load whose second file does not arrive', () => {
  const start = (label: string, rest = '') =>
    client.rows(
      `LOAD LABEL ${label} (DATA INFILE ("${bucket.url}/slow/*") INTO TABLE slow) ${withS3({ 's3.endpoint': proxy.origin })} ${rest}`,
    );
  const untilHalfway = (label: string) =>
    expect.poll(() => shown(label), PATIENCE).toMatchObject({ State: 'LOADING', Progress: 'ETL:N/A; LOAD:50%' });

  beforeAll(async () => {
    await pairs('slow');
    await bucket.put('slow/a', '1\t1\n');
    await bucket.put('slow/b', '2\t2\n');
    proxy.fault = (asked, answer) => isDownload(asked, answer) && asked.url!.includes('/slow/b');
  });

  test('is cancelled, running or waiting, or runs out of time', async () => {
    for (const label of ['c1', 'c2', 'c3', 'c4', 'c5']) await start(label);
    await untilHalfway('c4');
    expect(await shown('c5')).toMatchObject({ State: 'PENDING', LoadStartTime: null });
    await expect(start('c5')).rejects.toThrow('which is PENDING');
    await client.rows('CANCEL LOAD WHERE LABEL = "c5"');
    expect((await shown('c4')).State).toBe('LOADING');
    await client.rows('CANCEL LOAD FROM d WHERE LABEL LIKE "c%" AND STATE = "loading"');
    for (const label of ['c1', 'c4', 'c5']) {
      expect(await shown(label)).toMatchObject({ State: 'CANCELLED', ErrorMsg: 'type:USER_CANCEL; msg:user cancel' });
    }
    await expect(client.rows('CANCEL LOAD WHERE LABEL = "c1"')).rejects.toThrow('No load job');
    await start('c1', 'PROPERTIES ("timeout" = "1")');
    expect((await ended('c1')).ErrorMsg).toMatch(/^type:TIMEOUT/);
    expect(await all('slow')).toEqual([]);
  });

  test('loads once after kill -9, and no secret is kept in clear', async () => {
    await start('killed');
    await untilHalfway('killed');
    await server.kill();
    const files = readdirSync(server.dataDir, { recursive: true, withFileTypes: true }).filter((entry) =>
      entry.isFile(),
    );
    for (const { parentPath, name } of files) {
      const content = readFileSync(join(parentPath, name));
      expect(content.includes(SECRET) || content.includes('the-key'), name).toBe(false);
    }
    expect(server.output()).not.toContain(SECRET);
    expect(server.output()).not.toContain('NodeVersionSupportWarning');

    proxy.fault = undefined;
    server = await server.restart();
    client = await server.connect({ database: 'd' });
    expect(await ended('killed')).toMatchObject(FINISHED);
    expect(await all('slow')).toEqual([
      ['1', '1'],
      ['2', '2'],
    ]);
  });
});
