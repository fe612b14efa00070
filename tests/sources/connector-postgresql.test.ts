import { describe, expect, test } from 'vitest';
import { filtersOver, useFederation } from './connector-federation';
import { createPostgresql } from './connector-fixtures';

const UUID = 'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11';

/** The source's type, a constant of it, then the type and the value that a client sees. */
const TYPES: [string, string, string, string | null][] = [
  ['boolean', 'true', 'boolean', '1'],
  ['smallint', '-32768', 'smallint', '-32768'],
  ['serial', '7', 'int', '7'],
  ['bigint', '9223372036854775807', 'bigint', '9223372036854775807'],
  ['real', '16777215', 'float', '16777215'],
  ['double precision', '0.30000000000000004', 'double', '0.30000000000000004'],
  ['numeric(10,2)', '-12.5', 'decimal(10,2)', '-12.50'],
  ['numeric(10,2)', "'NaN'", 'decimal(10,2)', null],
  ['numeric(3,-2)', '12345', 'decimal(5,0)', '12300'],
  ['numeric(2,5)', '0.00012', 'decimal(5,5)', '0.00012'],
  ['numeric', `0.${'3'.repeat(50)}`, 'text', `0.${'3'.repeat(50)}`],
  ['numeric', "'Infinity'", 'text', 'Infinity'],
  ['numeric(40,0)', '9'.repeat(40), 'text', '9'.repeat(40)],
  ['char(5)', "'é'", 'char(20)', 'é'],
  ['char(5)', "' '", 'char(20)', ''],
  ['char(5)', `'a,"'`, 'char(20)', 'a,"'],
  ['char(5)', "'\\N'", 'char(20)', '\\N'],
  ['char(5)', 'NULL', 'char(20)', null],
  ['varchar(5)', "'a  '", 'text', 'a  '],
  ['name', "'n'", 'text', 'n'],
  ['date', "'2024-02-29'", 'date', '2024-02-29'],
  ['date', "'infinity'", 'date', '9999-12-31'],
  ['date', "'-infinity'", 'date', '0000-01-01'],
  ['date', "'0044-03-15 BC'", 'date', '0000-01-01'],
  ['date', "'10000-01-01'", 'date', '9999-12-31'],
  ['timestamp', "'2024-03-10 02:30:00.5'", 'datetime(6)', '2024-03-10 02:30:00.500000'],
  ['timestamp(0)', "'infinity'", 'datetime', '9999-12-31 23:59:59'],
  ['timestamptz(3)', "'2024-01-01 00:00:00+02'", 'datetime(3)', '2023-12-31 22:00:00.000'],
  ['timestamptz', "'infinity'", 'datetime(6)', '9999-12-31 23:59:59.999999'],
  ['time', "'24:00:00'", 'text', '24:00:00'],
  ['interval', "'1 day 2 hours'", 'text', '1 day 02:00:00'],
  ['uuid', `'${UUID.toUpperCase()}'`, 'text', UUID],
  ['json', `'{"a":  1}'`, 'text', '{"a":  1}'],
  ['jsonb', `'{"a":  1}'`, 'text', '{"a": 1}'],
  ['bytea', "'\\x00ff'", 'text', '\\x00ff'],
  ['bit(1)', "B'1'", 'boolean', '1'],
  ['bit(3)', "B'101'", 'text', '101'],
  ['inet', "'10.0.0.1'", 'text', '10.0.0.1'],
  ['cidr', "'10.0.0.0/8'", 'text', '10.0.0.0/8'],
  ['macaddr', "'08-00-2b-01-02-03'", 'text', '08:00:2b:01:02:03'],
  ['money', '1234.5', 'text', '1234.50'],
  ['mood', "'sad'", 'text', 'sad'],
  ['small_price', '1.5', 'decimal(6,2)', '1.50'],
  ['point', "'(1,2)'", 'text', '(1,2)'],
  ['text[]', `'{a,"b, c",NULL,"null",""}'`, 'array<text>', '["a", "b, c", null, "null", ""]'],
  ['int[][]', "'{{1,2},{3,NULL}}'", 'array<array<int>>', '[[1, 2], [3, null]]'],
  ['bigint[]', "'{}'", 'array<bigint>', '[]'],
  ['boolean[]', "'[5:6]={t,f}'", 'array<boolean>', '[1, 0]'],
  ['numeric(4,2)[]', "'{1.5}'", 'array<decimal(4,2)>', '[1.50]'],
  ['float8[]', "'{0.1,NaN,-Infinity}'", 'array<double>', '[0.1, NaN, -Infinity]'],
  ['char(3)[]', "'{a}'", 'array<text>', '["a"]'],
  ['mood[]', "'{sad}'", 'array<text>', '["sad"]'],
  ['date[]', "'{2024-02-29}'", 'array<date>', '["2024-02-29"]'],
  ['timestamptz(0)[]', `'{"2024-01-01 00:00:00+02",NULL}'`, 'array<datetime>', '["2023-12-31 22:00:00", null]'],
  ['timestamptz(0)[]', 'NULL', 'array<datetime>', null],
  ['point[]', `'{"(1,2)"}'`, 'text', '{"(1,2)"}'],
];

const TEXTS = ["'a'", "'A'", "'a '", "''", "'é'", "'B'", "'a\\b'", "'😀'", 'NULL'];
const NUMBERS = ['1.5', '-1.25', '0', "'NaN'", 'NULL', '0.1'];
const TIMES = [
  ...["'-infinity'", "'infinity'", "'9999-12-31 23:59:59'", "'0001-01-01'", "'0001-06-01 BC'", 'NULL'],
  ...["'2023-11-05 05:30:00+00'", "'2023-11-05 06:15:00+00'", "'2024-07-01 12:00:00+00'"],
];
const numbered = (values: string[], copies: number) =>
  values.map((value, id) => `(${id}, ${Array(copies).fill(value)})`).join();

const { run, rows, column, idsWhere } = useFederation(createPostgresql, (source) =>
  source.run(`
    CREATE TYPE mood AS ENUM ('sad', 'happy');
    CREATE DOMAIN price AS numeric(6,2);
    CREATE DOMAIN small_price AS price CHECK (VALUE < 10);
    CREATE TABLE types (${TYPES.map(([type], at) => `c${at} ${type}`)});
    INSERT INTO types VALUES (${TYPES.map(([, value]) => value)});

    CREATE COLLATION blind (provider = icu, locale = 'und-u-ks-level1', deterministic = false);
    CREATE TABLE texts (id int, plain text COLLATE "C", sorted text COLLATE "en-x-icu", blind text COLLATE blind,
      padded char(4), label name);
    INSERT INTO texts VALUES ${numbered(TEXTS, 5)};
    CREATE TABLE numbers (id int, n numeric(5,2), f real, d double precision);
    INSERT INTO numbers VALUES ${numbered(NUMBERS, 3)};
    CREATE TABLE times (id int, day date, clock timestamp(0), instant timestamptz(0));
    INSERT INTO times VALUES ${numbered(TIMES, 3)};
    CREATE TABLE labels (id int, m mood, u uuid, b boolean, bit bit(1));
    INSERT INTO labels VALUES (0, 'sad', '${UUID}', true, B'0'), (1, 'happy', NULL, false, B'1'), (2, NULL, NULL, NULL, NULL);

    ALTER ROLE ${source.user} SET DateStyle = 'German, DMY';
    ALTER ROLE ${source.user} SET IntervalStyle = iso_8601;
    ALTER ROLE ${source.user} SET TimeZone = 'Asia/Tehran';
    ALTER ROLE ${source.user} SET extra_float_digits = -5;
    ALTER ROLE ${source.user} SET bytea_output = escape;
    ALTER ROLE ${source.user} SET client_encoding = LATIN1;
    ALTER ROLE ${source.user} SET standard_conforming_strings = off`),
);

test.each(TYPES.map((entry, at) => [...entry, at] as const))('%s holding %s', async (_, __, type, value, at) => {
  expect((await rows('DESC types'))[at]?.[1]).toBe(type);
  expect(await column(`SELECT c${at} FROM types`)).toEqual([value]);
  expect(await column(`SELECT max(c${at}) FROM types`)).toEqual([value]);
});

test('reads all of those in one row', async () => {
  expect(await rows('SELECT * FROM types')).toEqual([TYPES.map(([, , , value]) => value)]);
});

test('a filter on an array is applied, and an array that does not fit its type fails the query', async () => {
  await run(`CREATE TABLE lists (id int, tags text[], days date[]);
    INSERT INTO lists VALUES (1, ARRAY[E'a"\\\\\\n'], '{infinity}'), (2, '{b,NULL}', NULL), (3, '{{c},{d}}', NULL), (4, NULL, NULL)`);
  expect(await column('SELECT tags[1] FROM lists WHERE id = 1')).toEqual(['a"\\\n']);
  expect(await column("SELECT id FROM lists WHERE id < 3 AND tags = ['b', NULL]")).toEqual(['2']);
  expect(await column('SELECT id FROM lists WHERE tags IS NULL')).toEqual(['4']);
  await expect(rows('SELECT tags FROM lists')).rejects.toThrow(
    "'tags' of 'lists' holds a value that is no array<text>",
  );
  await expect(rows('SELECT days FROM lists')).rejects.toThrow('no array<date>');
});

test('rows of any length arrive whole, among notices', async () => {
  await run(`CREATE FUNCTION noisy(n int) RETURNS int LANGUAGE plpgsql AS 'BEGIN RAISE NOTICE ''%'', n; RETURN n; END';
    CREATE VIEW growing AS SELECT repeat('"', noisy(n) * n) AS t, true AS b FROM generate_series(1, 400) n`);
  expect(await rows('SELECT sum(length(t)), count(*) FROM growing WHERE b OR length(t) < 0')).toEqual([
    [String((400 * 401 * 801) / 6), '400'],
  ]);
});

test('an error after the first rows fails the query', async () => {
  await run('CREATE VIEW failing AS SELECT 1 / (50000 - n) AS q FROM generate_series(1, 50000) n');
  await expect(rows('SELECT q FROM failing')).rejects.toThrow('division by zero');
});

test('a column of an unsupported type blocks no other', async () => {
  await run("CREATE TABLE mixed AS SELECT 1 AS id, CAST('[1,2)' AS int4range) AS span");
  expect(await column('SELECT id FROM mixed')).toEqual(['1']);
  await expect(rows('SELECT span FROM mixed')).rejects.toThrow('int4range');
});

test('reads partitioned tables and materialized views, with comments', async () => {
  await run(`CREATE TABLE parts (id int) PARTITION BY RANGE (id);
    CREATE TABLE parts_1 PARTITION OF parts DEFAULT;
    INSERT INTO parts VALUES (4);
    COMMENT ON COLUMN parts.id IS 'counts';
    CREATE MATERIALIZED VIEW "Frozen" AS SELECT id + 1 AS "Next" FROM parts`);
  expect(await rows('SELECT id, next FROM parts, Frozen')).toEqual([['4', '5']]);
  expect((await rows('SHOW FULL COLUMNS FROM parts'))[0]).toContain('counts');
});

test('text compares by its bytes under any collation', async () => {
  expect(await idsWhere('texts', "blind = 'a'")).toEqual([0]);
  expect(await idsWhere('texts', "NOT (blind = 'a' OR id > 2)")).toEqual([1, 2]);
  expect(await idsWhere('texts', "sorted < 'a'")).toEqual([1, 3, 5]);
  expect(await idsWhere('texts', "padded = 'a'")).toEqual([0, 2]);
  expect(await idsWhere('texts', "padded = 'a '")).toEqual([]);
  expect(await idsWhere('texts', "blind LIKE '_'")).toEqual([0, 1, 4, 5, 7]);
  expect(await idsWhere('texts', String.raw`plain LIKE '%\\\\%'`)).toEqual([6]);
  expect(await column("SELECT id FROM texts WHERE blind = 'A' LIMIT 1")).toEqual(['1']);
});

test('NaN reads as NULL in filters too, and the infinities keep their order', async () => {
  expect(await idsWhere('numbers', 'n > 1')).toEqual([0]);
  expect(await idsWhere('numbers', 'n IS NULL')).toEqual([3, 4]);
  expect(await idsWhere('times', "day = '9999-12-31'")).toEqual([1, 2]);
  expect(await idsWhere('times', "clock < '1900-01-01'")).toEqual([0, 3, 4]);
});

test('integer division and narrowing casts keep their meaning', async () => {
  expect(await idsWhere('numbers', 'id / 2 = 0.5')).toEqual([1]);
  expect(await idsWhere('numbers', 'CAST(n AS int) = 1')).toEqual([0]);
});

test.each([
  ['+08:00', '2024-07-01 20:00:00'],
  ['-03:30', '2024-07-01 08:30:00'],
  ['America/New_York', '2024-07-01 08:00:00'],
])('in the zone %s an instant moves, and a wall clock does not', async (zone, clock) => {
  await rows(`SET time_zone = '${zone}'`);
  expect(await rows(`SELECT clock, instant FROM times WHERE instant = '${clock}'`)).toEqual([
    ['2024-07-01 12:00:00', clock],
  ]);
});

describe('pushdown changes no answer', () => {
  const texts = ["'a'", "'a '", "'é'", "'a\\\\b'", "'a\\0'"];
  const times = ["'0000-01-01'", "'0001-01-01'", "'2023-11-05 01:20:00'", "'9999-12-31'", "'9999-12-31 23:59:59'"];
  test.each([
    ...['plain', 'sorted', 'blind', 'padded', 'label'].map((name) => ['texts', name, texts] as const),
    ...['id', 'n', 'f', 'd'].map((name) => ['numbers', name, ['1.5', '-1.251', '0.1', '1e0']] as const),
    ...['day', 'clock', 'instant'].map((name) => ['times', name, times] as const),
    ['labels', 'm', ["'happy'", "'other'"]] as const,
    ['labels', 'u', [`'${UUID}'`, `'${UUID.toUpperCase()}'`, "'x'"]] as const,
    ...['b', 'bit'].map((name) => ['labels', name, ['TRUE', '0', '2']] as const),
  ])('%s.%s', async (table, name, constants) => {
    await rows("SET time_zone = 'America/New_York'");
    for (const filter of filtersOver(name, constants)) await idsWhere(table, filter);
  });

  test.each([
    ['texts', 'padded', 'blind'],
    ['texts', 'sorted', 'label'],
    ['numbers', 'n', 'id'],
    ['numbers', 'f', 'd'],
    ['times', 'day', 'clock'],
    ['times', 'clock', 'instant'],
    ['labels', 'b', 'bit'],
  ])('%s.%s against %s', async (table, name, other) => {
    for (const filter of filtersOver(name, [other])) await idsWhere(table, filter);
  });
});
