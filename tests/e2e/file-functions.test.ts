import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { DuckDBInstance } from '@duckdb/node-api';
import { afterAll, afterEach, beforeAll, describe, expect, test } from 'vitest';
import { type Client, startThetis, type ThetisServer } from '../support/thetis-server';

const SOON = { timeout: 30_000, interval: 50 };
const NAMED = { format: 'csv_with_names', column_separator: ',' };
const COMMAS = { format: 'csv', column_separator: ',' };
const JSON_LINES = { format: 'json' };

const root = mkdtempSync(join(tmpdir(), 'thetis-files-'));
let server: ThetisServer;
let client: Client;

function place(name: string) {
  mkdirSync(dirname(join(root, name)), { recursive: true });
  return join(root, name);
}

function local(path: string, properties: Record<string, string> = {}) {
  const all = Object.entries({ file_path: path, ...properties });
  return `local(${all.map((pair) => pair.map((text) => JSON.stringify(text)).join(' = ')).join(', ')})`;
}

/** Writes the file, and gives the call that reads it. */
function file(name: string, content: string | Buffer, properties: Record<string, string> = NAMED) {
  writeFileSync(place(name), content);
  return local(name, properties);
}

async function parquet(name: string, query: string) {
  const instance = await DuckDBInstance.create();
  await (await instance.connect()).run(`COPY (${query}) TO '${place(name)}' (FORMAT parquet)`);
  instance.closeSync();
  return local(name);
}

const rows = (sql: string) => client.rows(sql);
const lines = async (sql: string) => (await rows(sql)).map((row) => row.map((cell) => cell ?? 'NULL').join(' '));
const all = (call: string) => lines(`SELECT * FROM ${call} ORDER BY 1`);
const columns = async (call: string) => (await rows(`DESC FUNCTION ${call}`)).map(([name, type]) => `${name} ${type}`);
const warnings = async () => (await rows('SHOW WARNINGS')).map((row) => row[2]);

beforeAll(async () => {
  server = await startThetis({ env: { THETIS_FILE_ROOTS: root }, dataDir: join(root, 'own-data') });
  client = await server.connect();
  await rows('CREATE DATABASE d');
  await rows('USE d');
});
afterEach(() => expect.poll(() => readdirSync(join(server.dataDir, 'spool')), SOON).toEqual([]));
afterAll(async () => {
  await server.stop();
  rmSync(root, { recursive: true });
});

describe('CSV', () => {
  test('has text columns, numbered or named by its header', async () => {
    const plain = file('plain.tsv', '1\ta,"b\t\\N\n2\t\tc', { format: 'csv' });
    expect((await rows(`DESC FUNCTION ${plain}`))[0]).toEqual(['c1', 'text', 'Yes', 'false', null, 'NONE']);
    expect(await rows(`SELECT c3, c2 FROM ${plain}`)).toEqual([
      [null, 'a,"b'],
      ['c', ''],
    ]);
    expect(await lines(`SELECT count(*), sum(local.c1) FROM ${plain}`)).toEqual(['2 3']);

    const typed = file('typed.csv', '\ufeff,Id , id\r\nint,int,int\r\n\r\n7,"a,\n""b""",9\r\n', {
      ...NAMED,
      format: 'csv_with_names_and_types',
      enclose: '"',
    });
    expect(await client.result(`SELECT * FROM ${typed}`)).toEqual({
      names: ['c1', 'id', 'id_2'],
      rows: [['7', 'a,\n"b"', '9']],
    });
  });

  test('files of one glob are matched by their headers, however they are saved', async () => {
    file('mixed/1.csv', 'id,name\n1,a\n');
    file('mixed/2.csv.gz', gzipSync('NAME,id,note\nb,2,x\n'));
    file('mixed/3.csv', Buffer.from('\ufeffid\n3\n', 'utf16le'));
    file('mixed/4.csv', 'id,name\n');
    file('mixed/5.csv', '');
    expect(await all(local('mixed/*', NAMED))).toEqual(['1 a NULL', '2 b x', '3 NULL NULL']);
  });

  test('csv_schema gives names and types, and keeps every digit', async () => {
    const schema = 'k:largeint; Price:decimal(38,10); at:datetime(3); tags:array<int>; more:string';
    const line =
      '170141183460469231731687303715884105727|1234567890123456789012345678.0123456789|2024-02-29 01:02:03.5|[1,2]';
    const call = file('schema.csv', `${line}\n|||\n`, { format: 'csv', column_separator: '|', csv_schema: schema });
    expect(await columns(call)).toEqual([
      'k largeint',
      'price decimal(38,10)',
      'at datetime(3)',
      'tags array<int>',
      'more text',
    ]);
    expect(await all(call)).toEqual([
      'NULL NULL NULL NULL NULL',
      '170141183460469231731687303715884105727 1234567890123456789012345678.0123456789 2024-02-29 01:02:03.500 [1, 2] NULL',
    ]);
  });

  test('csv_schema follows a header that has its names, and else the order', async () => {
    const withSchema = (csv_schema: string) => file('header.csv', 'a,b\n1,2\n', { ...NAMED, csv_schema });
    expect(await all(withSchema('b:int;a:int'))).toEqual(['2 1']);
    expect(await all(withSchema('x:int;y:int'))).toEqual(['1 2']);
    await expect(all(withSchema('b:int;y:int'))).rejects.toThrow(
      "In 'header.csv': The header has 'b' in another place",
    );
  });

  test('a value that is not of its type names its file, line and column', async () => {
    file('values/1.csv', 'n,day\n1,2024-01-02\n');
    file('values/2.csv', 'n,day\n2,2024-01-03\n\nx,2024-01-04\n');
    const properties = { ...NAMED, csv_schema: 'n:int;day:date' };
    await expect(all(local('values/*', properties))).rejects.toThrow(
      "Line 4 of 'values/2.csv': Value 'x' is invalid or out of range for column 'n' (int); set strict_mode",
    );
    expect(
      await lines(`SELECT count(n), count(*) FROM ${local('values/*', { ...properties, strict_mode: 'false' })}`),
    ).toEqual(['2 3']);
  });

  test('dates and numbers that could mean two things need an option', async () => {
    const properties = { format: 'csv', column_separator: ';', csv_schema: 'day:date;n:double' };
    const call = file('local.csv', '03/04/05;1.234,5\n', properties);
    await expect(rows(`SELECT day FROM ${call}`)).rejects.toThrow(/'03\/04\/05' is ambiguous.*date_order/);
    await expect(rows(`SELECT n FROM ${call}`)).rejects.toThrow(/'1.234,5' is invalid.*decimal_separator/);
    expect(await all(local('local.csv', { ...properties, date_order: 'dmy', decimal_separator: ',' }))).toEqual([
      '2005-04-03 1234.5',
    ]);
  });

  test('a bad record fails the query, also far into a large file', async () => {
    const good = Array.from({ length: 150_000 }, (_, n) => `${n},name ${n}\n`).join('');
    expect(await lines(`SELECT count(*), sum(c1) FROM ${file('large.csv', good, COMMAS)}`)).toEqual([
      '150000 11249925000',
    ]);
    const call = file('large.csv', `${good}1,2,3\n`, COMMAS);
    await expect(rows(`SELECT count(*) FROM ${call}`)).rejects.toThrow(/Line 150001 of 'large.csv': .*3 fields/);
    expect(await lines(`SELECT c2 FROM ${call} LIMIT 1 OFFSET 1`)).toEqual(['name 1']);
  });

  test('says what looks misread', async () => {
    await expect(all(file('semi.csv', 'a;b\n1;2\n'))).rejects.toThrow(
      "has no ',', but it has ';': set column_separator",
    );
    await expect(all(file('latin.csv', Buffer.from('a\né\n', 'latin1')))).rejects.toThrow(/'latin.csv'.*encoding/);
    expect(await all(local('latin.csv', { ...NAMED, encoding: 'windows-1252' }))).toEqual(['é']);
    await expect(all(file('cut.csv.gz', gzipSync('a\n1\n').subarray(0, -6)))).rejects.toThrow("'cut.csv.gz'");
    expect(await all(file('quoted.csv', '"1","a"\n', COMMAS))).toEqual(['"1" "a"']);
    expect(await warnings()).toEqual([expect.stringMatching(/'quoted.csv'.*enclose/)]);
    await all(file('title.csv', 'Report,\na,b\n1,2\n'));
    expect(await warnings()).toEqual([expect.stringMatching(/'title.csv'.*skip_lines/)]);
    expect(await lines(`SELECT b FROM ${local('title.csv', { ...NAMED, skip_lines: '1' })}`)).toEqual(['2']);
    await expect(all(file('skip.csv', 'a,b\n1,2\n', { ...NAMED, skip_lines: '1' }))).rejects.toThrow(
      'looks like the header',
    );
    await all(local('title.csv', { ...COMMAS, csv_schema: 'a:string' }));
    expect(await warnings()).toContainEqual(expect.stringContaining('more fields than csv_schema'));
    await all(file('keys.json', '{"a":1}', { csv_schema: 'a:int;b:int' }));
    expect(await warnings()).toEqual([expect.stringContaining("has no 'b'")]);
  });
});

describe('JSON', () => {
  test('has a text column for each key of any record', async () => {
    file('keys/1.json', '{"id":1,"Tags":[1,{"a":2}]}\n{"n":12345678901234567890.5,"ID":2}');
    file('keys/2.json', '{"id":3,"s":"\\u00e9,\\"\\n"}');
    const call = local('keys/*.json');
    expect(await columns(call)).toEqual(['id text', 'tags text', 'n text', 's text']);
    expect(await all(call)).toEqual([
      '1 [1,{"a":2}] NULL NULL',
      '2 NULL 12345678901234567890.5 NULL',
      '3 NULL NULL é,"\n',
    ]);
    expect(await lines(`SELECT count(*), count(n) FROM ${call}`)).toEqual(['3 1']);
  });

  test('takes a root, an outer array, paths and a schema', async () => {
    const document = JSON.stringify({ data: [{ a: { id: 1 }, b: { id: 2 } }, { b: { id: 4 } }] }, null, 2);
    const properties = {
      ...JSON_LINES,
      json_root: '$.data',
      strip_outer_array: 'true',
      jsonpaths: '["$.a.id", "$.b.id"]',
    };
    expect(await lines(`SELECT id_2 FROM ${file('doc', document, properties)}`)).toEqual(['2', '4']);
    expect(
      await lines(`SELECT sum(y), count(x) FROM ${local('doc', { ...properties, csv_schema: 'x:int;y:int' })}`),
    ).toEqual(['6 1']);
  });

  test('a bad line, and an array that is not stripped, fail the query', async () => {
    await expect(all(file('bad.json', '{"a":1}\n{"a":}\n', JSON_LINES))).rejects.toThrow("Line 2 of 'bad.json'");
    await expect(all(file('array.json', '[{"a":1}]', JSON_LINES))).rejects.toThrow(/'array.json'.*strip_outer_array/);
  });

  test('warns when the keys come from a sample', async () => {
    const call = file('long.json', `${`{"a":"${'x'.repeat(999)}"}\n`.repeat(6000)}{"late":1}`, JSON_LINES);
    expect(await columns(call)).toEqual(['a text']);
    expect(await warnings()).toEqual([expect.stringContaining('a sample')]);
    expect(await lines(`SELECT sum(late) FROM ${local('long.json', { csv_schema: 'late:int' })}`)).toEqual(['1']);
  });
});

describe('Parquet', () => {
  // What parquet-files/MakeFile.java wrote. The old writer's bounds leave out 'a', and the first and last times.
  test.each(['old', 'lz4-v1', 'lz4-v2'])("of Java's writer gives and loads all its rows: %s", async (name) => {
    const bytes = readFileSync(join(import.meta.dirname, 'parquet-files', `${name}.parquet`));
    const table = name.replace('-', '_');
    await rows("SET time_zone = '+00:00'");
    await rows(`CREATE TABLE d.${table} (id INT, word STRING, price DECIMAL(4, 2), \`at\` DATETIME, list ARRAY<INT>)`);
    const reply = await server.streamLoad('d', table, bytes, { format: 'parquet', timezone: '+00:00' });
    expect(reply).toMatchObject({ NumberLoadedRows: 600 });
    for (const from of [file(`${name}.parquet`, bytes, {}), `d.${table}`]) {
      const ids = (filter: string) => lines(`SELECT count(*), sum(id) FROM ${from} WHERE ${filter}`);
      expect(await ids("word = 'a'")).toEqual(['150 44700']);
      expect(await ids("word > 'z'")).toEqual(['150 45000']);
      expect(await ids('price = 0.01')).toEqual(['3 771']);
      expect(await ids("`at` < '2020-01-03'")).toEqual(['2 1']);
      expect(await ids("`at` >= '2021-08-22'")).toEqual(['1 599']);
      expect(await ids('list[2] = id')).toEqual(['200 60100']);
    }
    await rows('SET time_zone = DEFAULT');
    const hurt = file(`${name}-hurt.parquet`, bytes.fill(255, 4, 40), {});
    await expect(all(hurt)).rejects.toThrow(`'${name}-hurt.parquet' is damaged`);
  });

  test('files of one glob are matched by name, in the type that holds them all', async () => {
    await parquet('wide/1.parquet', "SELECT 1::INT AS id, 1.5::DECIMAL(2,1) AS n, [1] AS l, 'x' AS odd");
    await parquet(
      'wide/2.parquet',
      "SELECT 100.25::DECIMAL(5,2) AS N, 5000000000 AS id, [5000000000] AS l, 7 AS odd, {'B': 1} AS s",
    );
    const call = local('wide/*.parquet');
    expect(await columns(call)).toEqual([
      'id bigint',
      'n decimal(5,2)',
      'l array<bigint>',
      'odd unsupported_type',
      's struct<b:int>',
    ]);
    expect(await lines(`SELECT * EXCEPT (odd) FROM ${call} ORDER BY id`)).toEqual([
      '1 1.50 [1] NULL',
      '5000000000 100.25 [5000000000] {"b":1}',
    ]);
    await expect(all(call)).rejects.toThrow("int in 'wide/2.parquet' and text before it");
    expect(await lines(`SELECT count(*) FROM ${call}`)).toEqual(['2']);
  });

  test('a file beyond the sample is never squeezed into its types', async () => {
    await parquet('many/000.parquet', 'SELECT 1::INT AS n');
    const bytes = readFileSync(place('many/000.parquet'));
    for (let n = 1; n < 199; n++) writeFileSync(place(`many/${String(n).padStart(3, '0')}.parquet`), bytes);
    await parquet('many/001.parquet', 'SELECT 1.5::DOUBLE AS n');
    const call = local('many/*.parquet');
    await expect(rows(`SELECT sum(n) FROM ${call}`)).rejects.toThrow(
      "Column 'n' is double in 'many/001.parquet', but int",
    );
    expect(await lines(`SELECT n FROM ${call} LIMIT 2`)).toEqual(['1', '1']);
  });

  test('a damaged file, and a date that no column holds, are refused', async () => {
    const call = await parquet('days.parquet', "SELECT DATE '12000-01-01' AS day, repeat('ab', 99) AS s");
    await expect(all(call)).rejects.toThrow("Column 'day' of 'days.parquet' holds a date");
    const bytes = readFileSync(place('days.parquet'));
    await expect(all(file('cut.parquet', bytes.subarray(0, -1), {}))).rejects.toThrow(
      "'cut.parquet' is not a Parquet file",
    );
    await parquet('hurt/a.parquet', 'SELECT n FROM range(99) t(n)');
    file('hurt/b.parquet', readFileSync(place('hurt/a.parquet')).fill(255, 4, 40));
    await expect(all(local('hurt/*.parquet'))).rejects.toThrow("'hurt/b.parquet' is damaged");
  });
});

describe('paths', () => {
  test('give columns, and a filter on them spares files', async () => {
    file('hive/city=Oslo/day=1/a.csv', 'n\n1\n');
    file('hive/city=a%2C%22b/day=2/a.csv', 'n\n2\n');
    file('hive/city=__HIVE_DEFAULT_PARTITION__/day=3/a.csv', 'n\n3\n');
    const call = local('hive/*/*/*.csv', { ...NAMED, path_partition_keys: 'City, day' });
    expect(await all(call)).toEqual(['1 Oslo 1', '2 a,"b 2', '3 NULL 3']);
    file('hive/city=Oslo/day=10/a.csv', 'n\n1,bad\n');
    expect(await lines(`SELECT n FROM ${call} WHERE day + 0 < 4 AND (city IS NULL OR n = 1) ORDER BY n`)).toEqual([
      '1',
      '3',
    ]);
    expect(await lines(`SELECT count(*) FROM ${call} WHERE city = 'none'`)).toEqual(['0']);
    expect(await lines(`EXPLAIN SELECT n FROM ${call} WHERE day = '1'`)).toContainEqual(
      expect.stringMatching(/QUERY: n, day of 'hive.*' \(csv, files: 4, bytes: 20\) paths where day = '1'/),
    );
  });

  test('give columns to Parquet too', async () => {
    for (const k of [1, 2]) await parquet(`parts/k=${k}/a.parquet`, `SELECT ${k * 10} AS file_row_number`);
    expect(await all(local('parts/*/*.parquet', { path_partition_keys: 'k' }))).toEqual(['10 1', '20 2']);
  });

  test('that match nothing give no row, and a warning', async () => {
    expect(await client.result(`SELECT * FROM ${local('none/*', NAMED)}`)).toEqual({
      names: ['__dummy_col'],
      rows: [],
    });
    expect(await warnings()).toEqual(["No file matches 'none/*'"]);
    expect(await lines(`SELECT count(n) FROM ${local('none/*', { ...NAMED, csv_schema: 'n:int' })}`)).toEqual(['0']);
  });

  test('stay under the roots', async () => {
    const outside = mkdtempSync(join(tmpdir(), 'thetis-outside-'));
    writeFileSync(join(outside, 'a.csv'), '1\n');
    symlinkSync(outside, place('link'));
    for (const path of [join(outside, 'a.csv'), 'link/a.csv', '../a.csv']) {
      await expect(all(local(path, COMMAS))).rejects.toThrow(/file-roots|'\.\.'/);
    }
    rmSync(outside, { recursive: true });
    await expect(all(local('own-data/store.duckdb', COMMAS))).rejects.toThrow('is in a data directory');
    expect(await all(local('own-*/*', COMMAS))).toEqual([]);
  });
});

test.each([
  [local('none.csv', NAMED), "There is no file 'none.csv'"],
  [local('a.csv'), "local() needs the property 'format'"],
  ['hdfs("format" = "csv")', "hdfs() needs the property 'uri'"],
  [local('a.avro'), "The format 'avro' is not supported"],
  [local('a', { ...NAMED, column_seperator: ',' }), "Did you mean 'column_separator'?"],
  [local('a', { ...NAMED, FORMAT: 'json' }), "has the property 'format' twice"],
  [local('a', { ...NAMED, resource: 'r' }), "The property 'resource' of local() is not supported"],
  [local('a', { ...NAMED, backend_id: '999' }), "Unknown backend '999'"],
  [local('a', { ...NAMED, csv_schema: 'a:intt' }), "gives 'a' no valid type"],
  [local('a', { ...NAMED, csv_schema: 'a:int;A:int' }), "names 'a' twice"],
  [local('a', { ...NAMED, csv_schema: 'a:hll' }), 'the type hll is not supported'],
  [local('a', { ...NAMED, date_order: 'dmy' }), 'applies only to the types of a csv_schema'],
  [local('a.parquet', { csv_schema: 'a:int' }), 'does not apply to the format parquet'],
  [file('k=1/a.csv', 'k\n1\n', { ...NAMED, path_partition_keys: 'k' }), 'is also a column of the files'],
  [local('k=1/a.csv', { ...NAMED, path_partition_keys: 'j' }), "has no folder 'j=…'"],
])('refuses %s', (call, message) => expect(all(call)).rejects.toThrow(message));

describe('in statements', () => {
  test('files are joined, inserted and made into tables', async () => {
    const people = file('people.csv', 'id,name\n1,Ann\n2,Bo\n');
    const orders = await parquet('orders.parquet', 'SELECT n % 2 + 1 AS id, n FROM range(5) t(n)');
    const others = file('others.csv', 'id,name\n2,Cy\n');
    expect(await lines(`SELECT p.name, o.name FROM ${people} p JOIN ${others} o USING (id)`)).toEqual(['Bo Cy']);
    await rows(
      `CREATE TABLE totals AS SELECT name, sum(n) AS n FROM ${people} p JOIN ${orders} o USING (id) GROUP BY name`,
    );
    await rows(`INSERT INTO totals SELECT name, id FROM ${others}`);
    await expect(rows(`INSERT INTO totals SELECT * FROM ${file('half.csv', 'a,1\nb\n', COMMAS)}`)).rejects.toThrow(
      'Line 2',
    );
    expect(await all('totals')).toEqual(['Ann 6', 'Bo 4', 'Cy 2']);
  });

  test('a view keeps its columns when the files change theirs', async () => {
    const call = file('view.csv', 'a,b\n1,2\n');
    await rows(`CREATE VIEW v AS SELECT * FROM ${call}`);
    await rows(`CREATE MATERIALIZED VIEW m BUILD IMMEDIATE REFRESH COMPLETE ON MANUAL AS SELECT * FROM ${call}`);
    file('view.csv', 'c,b,a\n5,4,3\n');
    expect([await all('v'), await all('m')]).toEqual([['3 4'], ['1 2']]);
    expect(await lines(`SELECT * FROM v, ${call}`)).toEqual(['3 4 5 4 3']);
    await rows('REFRESH MATERIALIZED VIEW m COMPLETE');
    expect(await all('m')).toEqual(['3 4']);
    file('view.csv', 'a\n1\n');
    await expect(all('v')).rejects.toThrow(/In view 'internal.d.v': .* no longer has the column 'b'/);
  });
});
