import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { afterAll, afterEach, beforeAll, describe, expect, test } from 'vitest';
import { type Client, startThetis, type ThetisServer } from '../support/thetis-server';

const root = mkdtempSync(join(tmpdir(), 'thetis-orc-'));
const bytesOf = (name: string) => readFileSync(join(root, name));
let server: ThetisServer;
let client: Client;

const local = (path: string, more = '') => `local("file_path" = "${path}"${more})`;
const lines = async (sql: string) => (await client.rows(sql)).map((row) => row.map((cell) => cell ?? 'NULL').join(' '));
const load = (table: string, body: Buffer, headers = {}) =>
  server.streamLoad('d', table, body, { format: 'orc', ...headers });

/** What orc-files/make.py wrote, at +08:00. */
const SALES = [
  '1 tea 1.50 2024-02-29 2024-01-01 12:00:00.123456 2024-01-01 20:00:00.000000 ["a", null] {"k":1} {"city":"Oslo", "n":1}',
  '2 NULL -12345678901234567890.12 NULL NULL NULL [] {} NULL',
  '3 é\t,\n NULL 1500-01-01 NULL NULL NULL NULL {"city":null, "n":3}',
];

const PROLEPTIC = 'orc.proleptic.gregorian.default';
/** What orc-files/hive3/MakeFile.java wrote. */
const HIVE_3 = ['0001-01-01 1000-06-01 12:00:00.000000', '2020-02-29 2020-02-29 01:02:03.000000'];

beforeAll(async () => {
  cpSync(join(import.meta.dirname, 'orc-files'), root, { recursive: true });
  writeFileSync(join(root, 'cut.bad'), bytesOf('sales.orc').subarray(0, -9));
  server = await startThetis({ env: { THETIS_FILE_ROOTS: root } });
  client = await server.connect();
  for (const sql of ['CREATE DATABASE d', 'USE d', "SET time_zone = '+08:00'"]) await client.rows(sql);
});
afterEach(() => expect.poll(() => readdirSync(join(server.dataDir, 'spool')), { timeout: 30_000 }).toEqual([]));
afterAll(async () => {
  await server.stop();
  rmSync(root, { recursive: true });
});

describe('a file function', () => {
  test('has the columns of an ORC file, and a union as a struct', async () => {
    const columns = await client.rows(`DESC FUNCTION ${local('sales.orc')}`);
    expect(columns.map(([name, type]) => `${name} ${type}`)).toEqual([
      'id int',
      'name text',
      'price decimal(30,2)',
      'day date',
      'clock datetime(6)',
      'moment datetime(6)',
      'tags array<text>',
      'counts map<text,bigint>',
      'place struct<city:text,n:bigint>',
      'either struct<tag:tinyint,field0:bigint,field1:text>',
    ]);
    expect(await lines(`SELECT * EXCEPT (either) FROM ${local('sales.orc')} ORDER BY id`)).toEqual(SALES);
    expect(await lines(`SELECT either FROM ${local('sales.orc')} WHERE id < 3 ORDER BY id`)).toEqual([
      '{"tag":0, "field0":1, "field1":null}',
      '{"tag":1, "field0":null, "field1":"b"}',
    ]);
  });

  test("reads the oldest days of Hive 3.1's files only when it is told their calendar", async () => {
    const read = (items: string, proleptic = '') =>
      lines(`SELECT ${items} FROM ${local('hive3/a.orc', `, "${PROLEPTIC}" = "${proleptic}"`)} ORDER BY id`);
    expect(await read('recent')).toEqual(['1582-10-15', '2020-02-29']);
    for (const column of ['day', 'clock'])
      await expect(read(column)).rejects.toThrow(new RegExp(`column '${column}'.* set '${PROLEPTIC}'`));
    expect(await read('day, clock', 'true')).toEqual(HIVE_3);
    expect((await read('day', 'false'))[0]).toBe('0001-01-03');
  });

  test('matches the files of a glob by name, in the type that holds them all', async () => {
    const all = local('*.orc');
    expect(await lines(`SELECT min(id), max(id), count(name), sum(odd) FROM ${all}`)).toEqual(['1 5000003000 2 1500']);
    expect(await lines(`SELECT count(*) FROM ${all}`)).toEqual(['3003']);
    expect(await lines(`SELECT count(*) FROM ${all} WHERE name IS NULL`)).toEqual(['3001']);
  });

  test('reads as many stripes as a limit needs', async () => {
    const stripes = local('stripes.orc');
    expect(await lines(`SELECT count(DISTINCT id) FROM (SELECT id FROM ${stripes} LIMIT 1000, 1001) t`)).toEqual([
      '1001',
    ]);
    expect(await lines(`SELECT id FROM ${stripes} ORDER BY id DESC LIMIT 1`)).toEqual(['5000003000']);
  });

  test('names a file that is not ORC, or is not text', async () => {
    await expect(lines(`SELECT * FROM ${local('cut.bad', ', "format" = "orc"')}`)).rejects.toThrow(/'cut.bad'.*ORC/);
    await expect(lines(`SELECT * FROM ${local('sales.orc', ', "format" = "csv"')}`)).rejects.toThrow(
      "an ORC file; set 'format' to orc",
    );
    await expect(lines(`SELECT * FROM ${local('sales.orc', ', "csv_schema" = "a:int"')}`)).rejects.toThrow(
      'does not apply to the format orc',
    );
  });
});

describe('a Stream Load', () => {
  test('fills columns by name, and leaves the others their defaults', async () => {
    await client.rows(`CREATE TABLE sales (id INT, name STRING, price DECIMAL(30, 2), day DATE, clock DATETIME(6),
      moment DATETIME(6), tags ARRAY<STRING>, counts MAP<STRING, INT>, place STRUCT<city: STRING, n: INT>,
      more INT DEFAULT '7')`);
    expect(await load('sales', bytesOf('sales.orc'), { timezone: '+08:00' })).toMatchObject({
      Status: 'Success',
      NumberLoadedRows: 3,
    });
    expect(await lines('SELECT * FROM sales ORDER BY id')).toEqual(SALES.map((line) => `${line} 7`));
  });

  test('maps and filters the rows of every stripe, from a compressed body too', async () => {
    await client.rows('CREATE TABLE small (n INT)');
    const headers = { columns: 'id, odd, n = id - 5000000000', where: 'n > 500', compress_type: 'gz' };
    expect(await load('small', gzipSync(bytesOf('stripes.orc')), headers)).toMatchObject({
      NumberLoadedRows: 2500,
      NumberUnselectedRows: 500,
    });
    expect(await lines('SELECT min(n), max(n) FROM small')).toEqual(['501 3000']);
  });

  test("takes the calendar of Hive 3.1's files from a header", async () => {
    await client.rows('CREATE TABLE old (id INT, day DATE, clock DATETIME(6))');
    expect((await load('old', bytesOf('hive3/a.orc'))).Message).toContain(PROLEPTIC);
    expect(await load('old', bytesOf('hive3/a.orc'), { [PROLEPTIC]: 'true' })).toMatchObject({ Status: 'Success' });
    expect(await lines('SELECT day, clock FROM old ORDER BY id')).toEqual(HIVE_3);
  });

  test('loads nothing of a file that does not fit, and says why', async () => {
    await client.rows('CREATE TABLE strict (id INT NOT NULL, either INT)');
    const messageOf = async (body: Buffer, headers = {}) => (await load('strict', body, headers)).Message;
    expect(await messageOf(bytesOf('sales.orc'))).toMatch(/Column 'either' .* cannot take .* struct<tag/);
    expect(await messageOf(bytesOf('stripes.orc'), { columns: 'nr, id = nr' })).toContain(
      "has no column 'nr'; its columns are id, odd",
    );
    expect(await messageOf(bytesOf('stripes.orc'), { strict_mode: 'true' })).toContain('5000000001');
    expect(await messageOf(bytesOf('cut.bad'))).toContain('ORC');
    expect(await load('strict', bytesOf('empty.orc'))).toMatchObject({ Status: 'Success', NumberLoadedRows: 0 });
    expect(await lines('SELECT count(*) FROM strict')).toEqual(['0']);
  });
});
