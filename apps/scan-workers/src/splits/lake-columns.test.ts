import { readFile } from 'node:fs/promises';
import {
  arrayOf,
  BIGINT,
  char,
  DATE,
  datetime,
  decimal,
  DOUBLE,
  FLOAT,
  INT,
  mapOf,
  STRING,
  structOf,
  TINYINT,
  VARBINARY,
  VARIANT,
} from '@thetis/types';
import { afterAll, describe, expect, it } from 'vitest';
import { openLake } from '../../test/lakes';

const lake = await openLake();
afterAll(() => lake.close());

const ALL = 'SELECT * FROM t ORDER BY 1';
const readAs = async (value, field, { options = '', ...asking } = {}) =>
  lake.query(
    { fields: [{ name: 'c', ...field }], files: [await lake.parquet(`SELECT ${value} AS c`, options)] },
    'SELECT c FROM t',
    asking,
  );

describe('finding columns', () => {
  it('follows ids through renames, and gives a column that was added again no old values', async () => {
    const point = [
      { name: 'y', type: BIGINT, id: 5 },
      { name: 'x', type: INT, id: 8, initialDefault: '7' },
    ];
    const fields = [
      { name: 'renamed', type: BIGINT, id: 1 },
      { name: 'b', type: STRING, id: 6 },
      { name: 'p', type: structOf(point), id: 3, members: point },
      { name: 'raw', type: VARBINARY, id: 9, initialDefault: '6869' },
    ];
    const files = [
      await lake.parquet(
        "FROM (VALUES (1, 'old', {x: 10, y: 20}), (2, 'old', NULL)) v(a, b, p)",
        'FIELD_IDS {a: 1, b: 2, p: {__duckdb_field_id: 3, x: 4, y: 5}}',
      ),
      await lake.parquet("SELECT 'new' b, 3::BIGINT renamed", 'FIELD_IDS {b: 6, renamed: 1}'),
    ];
    expect(
      await lake.query({ matchBy: 'id', fields, files }, 'SELECT renamed, b, p, hex(raw) FROM t ORDER BY 1'),
    ).toEqual(['1|null|{"y":20, "x":7}|6869', '2|null|null|6869', '3|new|null|6869']);
  });

  it('falls back on stored names, in any case, and on positions where told', async () => {
    const files = [await lake.parquet('SELECT 1 AS "Old", 2 AS file_row_number, 3 AS filename')];
    const fields = [
      { name: 'now', type: TINYINT, id: 1, storedNames: ['old'] },
      { name: 'filename', type: TINYINT, id: 2 },
      { name: 'old', type: INT, id: 3, storedNames: [] },
      { name: 'more', type: INT, id: 4 },
    ];
    expect(await lake.query({ matchBy: 'id', fields, files }, ALL)).toEqual(['1|3|null|null']);
    expect(await lake.query({ matchBy: 'position', fields, files }, ALL)).toEqual(['1|2|3|null']);
  });

  it('converts the members of lists and maps', async () => {
    const type = mapOf(
      STRING,
      arrayOf(
        structOf([
          { name: 'n', type: DOUBLE },
          { name: 'gone', type: DATE },
        ]),
      ),
    );
    expect(await readAs("MAP {'a': [{other: 0, N: 1}, NULL], 'b': NULL}", { type })).toEqual([
      '{"a":[{"n":1, "gone":null}, null], "b":null}',
    ]);
  });

  it('gives each file its constants, whatever it holds, and its text stays text', async () => {
    const fields = [
      { name: 'n', type: INT },
      { name: 'at', type: datetime(6), instant: true },
    ];
    const columns = [...fields, { name: 'part', type: STRING }];
    const file = (n, part, at) => lake.parquet(`SELECT ${n} n, 'x' "at"`, '', { constants: { part, at } });
    const files = [await file(1, "it's */ ]", '2024-01-01 00:00:00'), await file(2, null, null)];
    const table = { fields, columns, files };
    expect(await lake.query(table, ALL, { timeZone: '+08:00' })).toEqual([
      "1|2024-01-01 08:00:00.000000|it's */ ]",
      '2|null|null',
    ]);
    expect(await lake.query(table, 'SELECT part, count(*) FROM t GROUP BY 1 ORDER BY 1')).toEqual([
      'null|1',
      "it's */ ]|1",
    ]);
  });

  it('reads text by the types of its partition, and then converts', async () => {
    const format = { kind: 'lazy-simple', parameters: { 'field.delim': ',' } };
    const fields = [
      { name: 'a', type: INT },
      { name: 'b', type: STRING },
    ];
    const table = {
      fields,
      columns: [{ name: 'a', type: STRING }, fields[1]],
      files: [await lake.put('07,x\nno,y\n', { format })],
    };
    expect(await lake.query(table, ALL)).toEqual(['null|y', '7|x']);
    expect(await lake.query(table, 'SELECT count(*) FROM t')).toEqual(['2']);
  });
});

describe('a file whose type differs', () => {
  const UUID = '00112233-4455-6677-8899-aabbccddeeff';
  it.each([
    ['255::UTINYINT', { type: INT }, '255'],
    ['100::BIGINT', { type: TINYINT }, '100'],
    ['0.5::FLOAT', { type: DOUBLE }, '0.5'],
    ['1.5::DECIMAL(4,1)', { type: decimal(20, 3) }, '1.500'],
    ['1.500::DECIMAL(20,3)', { type: decimal(4, 1) }, '1.5'],
    ['12', { type: STRING }, '12'],
    ["'ab  '", { type: char(4) }, 'ab'],
    ["encode('é')", { type: STRING }, 'é'],
    [`'${UUID}'::UUID`, { type: STRING, uuid: true }, UUID],
    [`unhex('${UUID.replaceAll('-', '')}')`, { type: STRING, uuid: true }, UUID],
    ["DATE '2024-02-29'", { type: datetime(6) }, '2024-02-29 00:00:00.000000'],
    ["'1969-12-31 23:59:59.9999996'::TIMESTAMP_NS", { type: datetime(6) }, '1969-12-31 23:59:59.999999'],
    ['{a: [1, 2]}::VARIANT', { type: VARIANT }, '{"a":[1,2]}'],
  ])('reads %s', async (value, field, expected) => {
    expect(await readAs(value, field)).toEqual([expected]);
  });

  it.each([
    ['300', TINYINT, "holds a value that does not fit the table's type, tinyint"],
    ['[1.25]', arrayOf(decimal(4, 1)), "holds a value that does not fit the table's type, decimal(4,1)"],
    ["'\\xff'::BLOB", STRING, 'holds text that is not UTF-8'],
    ["DATE '10000-01-01'", DATE, 'holds a date that is not in the years 0 to 9999'],
    ['0.1::DOUBLE', FLOAT, "cannot be read as the table's float"],
    ["'1'", INT, "cannot be read as the table's int"],
    ['[1]', INT, "cannot be read as the table's int"],
    ['INTERVAL 1 DAY', STRING, 'is not supported'],
  ])('refuses %s, naming the file and the column', async (value, type, words) => {
    const files = [
      await lake.parquet(`SELECT (${value}) AS c WHERE FALSE`),
      await lake.parquet(`SELECT ${value} AS c, 1 AS n`),
    ];
    const table = {
      fields: [
        { name: 'c', type },
        { name: 'n', type: INT },
      ],
      files,
    };
    const { message } = await lake.query(table, ALL).catch((error) => error);
    for (const part of [words, `'${files[1].location}'`, "Column 'c'"]) expect(message).toContain(part);
    expect(await lake.query(table, 'SELECT n FROM t')).toEqual(['1']);
  });

  it('names the damaged file, and not its sparse neighbour', async () => {
    const query = 'SELECT md5(i::VARCHAR) unread, i::VARCHAR c, md5(i::VARCHAR) other FROM range(30000) r(i)';
    const sound = await lake.parquet(query);
    const bytes = await readFile(sound.location);
    const damaged = await lake.put(bytes.fill(0xff, bytes.length >> 2, 3 * (bytes.length >> 2)));
    const table = { fields: [{ name: 'c', type: STRING }], files: [sound, damaged] };
    await expect(lake.query(table, 'SELECT max(c) FROM t')).rejects.toThrow(`'${damaged.location}' is damaged`);
  });
});

describe('moments', () => {
  const INSTANT = "TIMESTAMPTZ '2024-07-01 00:00:00+00'";

  it("reads an instant as the session's clock, also when it prunes", async () => {
    const files = [await lake.parquet(`SELECT ${INSTANT} c`, 'FIELD_IDS {c: 1}')];
    const sql = "SELECT count(*) FROM t WHERE c = '2024-07-01 02:00:00'";
    const count = (matchBy, more) =>
      lake.query({ matchBy, fields: [{ name: 'c', id: 1, type: datetime(6), ...more }], files }, sql, {
        timeZone: 'Europe/Paris',
      });
    expect(await count('name')).toEqual(['1']);
    expect(await count('id', { instant: true })).toEqual(['1']);
    expect(await count('id')).toEqual(['0']);
  });

  const legacy = (zone) =>
    `KV_METADATA {'org.apache.spark.version': '3.5.0', 'org.apache.spark.legacyDateTime': '', 'org.apache.spark.timeZone': '${zone}'}`;

  // The days that java.util.GregorianCalendar counts for these dates.
  it.each([
    [-719164, '0001-01-01'],
    [-354280, '1000-01-01'],
    [-354220, '1000-03-01'],
    [-141428, '1582-10-04'],
    [-141427, '1582-10-15'],
  ])("rebases day %i of Spark's legacy calendar", async (day, date) => {
    const files = [await lake.parquet(`SELECT DATE '1970-01-01' + (${day}) c`, legacy('UTC'))];
    const table = { fields: [{ name: 'c', type: DATE }], files };
    expect(await lake.query(table, `SELECT c FROM t WHERE c = '${date}'`)).toEqual([date]);
  });

  it('rebases old timestamps that were written in UTC, and refuses the others', async () => {
    const old = "TIMESTAMPTZ '1000-01-06 12:00:00+00'";
    const field = { type: datetime(6) };
    expect(await readAs(old, field, { options: legacy('UTC') })).toEqual(['1000-01-01 12:00:00.000000']);
    await expect(readAs(old, field, { options: legacy('Asia/Tokyo') })).rejects.toThrow("Spark's legacy calendar");
    expect(await readAs(INSTANT, field, { options: legacy('Asia/Tokyo') })).toEqual(['2024-07-01 00:00:00.000000']);
  });
});
