import { describe, expect, test } from 'vitest';
import { filtersOver, useFederation } from './connector-federation';
import { createMariadb } from './connector-fixtures';

const UUID = '123e4567-e89b-12d3-a456-426655440000';

/** The source's type, a constant of it, then the type and the value that a client sees. */
const TYPES: [string, string, string, string | null][] = [
  ['tinyint(1)', '2', 'tinyint', '2'],
  ['tinyint unsigned', '255', 'smallint', '255'],
  ['smallint', '-32768', 'smallint', '-32768'],
  ['smallint unsigned', '65535', 'int', '65535'],
  ['mediumint unsigned', '16777215', 'int', '16777215'],
  ['int unsigned', '4294967295', 'bigint', '4294967295'],
  ['int(6) zerofill', '42', 'bigint', '42'],
  ['bigint', '-9223372036854775808', 'bigint', '-9223372036854775808'],
  ['bigint unsigned', '18446744073709551615', 'largeint', '18446744073709551615'],
  ['decimal(10,2)', '-12.5', 'decimal(10,2)', '-12.50'],
  ['decimal(6,2) zerofill', '1.5', 'decimal(7,2)', '1.50'],
  ['decimal(50,1)', '9'.repeat(49), 'text', `${'9'.repeat(49)}.0`],
  ['float', '16777215', 'float', '16777215'],
  ['float', '0.1', 'float', '0.1'],
  ['double', '0.30000000000000004', 'double', '0.30000000000000004'],
  ['double', '-1.2345678901234568e-300', 'double', '-1.2345678901234568e-300'],
  ['date', "'2024-02-29'", 'date', '2024-02-29'],
  ['date NOT NULL', "'0000-00-00'", 'date', null],
  ['datetime(3)', "'2024-03-10 02:30:00.5'", 'datetime(3)', '2024-03-10 02:30:00.500'],
  ['datetime', "'2023-02-29 00:00:00'", 'datetime', null],
  ['timestamp(6) NULL', "'2024-01-01 00:00:00.000001'", 'datetime(6)', '2024-01-01 00:00:00.000001'],
  ['timestamp NULL', "'0000-00-00 00:00:00'", 'datetime', null],
  ['time(1)', "'-838:59:58.5'", 'text', '-838:59:58.5'],
  ['year', '0', 'smallint', '0'],
  ['char(5) CHARSET utf8mb4', "'😀 '", 'char(20)', '😀'],
  ['varchar(5) CHARSET latin1', "'€ '", 'varchar(15)', '€ '],
  ['text CHARSET gbk', "'汉'", 'text', '汉'],
  ['text CHARSET utf16', "'😀'", 'text', '😀'],
  ["enum('a', 'b')", "'b'", 'text', 'b'],
  ["set('a', 'b')", "'b,a'", 'text', 'a,b'],
  ['json', `'{"a": 1}'`, 'text', '{"a": 1}'],
  ['bit(1)', '1', 'boolean', '1'],
  ['bit(12)', '258', 'text', '0x0102'],
  ['binary(2)', "X'ff'", 'text', '0xFF00'],
  ['blob', "X'000a22'", 'text', '0x000A22'],
  ['uuid', `'${UUID.toUpperCase()}'`, 'text', UUID],
  ['inet6', "'2001:0db8::1'", 'text', '2001:db8::1'],
];

const TEXTS = ["'a'", "'A'", "'a '", "''", "'é'", "'B'", "'a\\b'", "'a\t'", 'NULL'];
const TIMES = [
  ...["'0000-00-00'", "'2023-00-10'", "'2023-02-30'", "'0000-01-01'", "'9999-12-31 23:59:59'", 'NULL'],
  ...["'2023-11-05 05:30:00'", "'2023-11-05 06:15:00'", "'2024-07-01 12:00:00'"],
];
const numbered = (values: string[], copies: number) =>
  values.map((value, id) => `(${id}, ${Array(copies).fill(value)})`).join();

const { run, rows, column, idsWhere } = useFederation(createMariadb, (source) =>
  source.run(`
    CREATE TABLE types (${TYPES.map(([type], at) => `c${at} ${type}`)});
    INSERT INTO types VALUES (${TYPES.map(([, value]) => value)});

    CREATE TABLE texts (id int, blind varchar(9) COLLATE utf8mb4_general_ci, bin varchar(9) COLLATE utf8mb4_bin,
      latin varchar(9) CHARSET latin1, narrow char(9) CHARSET utf8mb3, wide text CHARSET utf16, big longtext,
      KEY (blind), KEY (bin), KEY (latin));
    INSERT INTO texts VALUES ${numbered(TEXTS, 6)};
    CREATE TABLE numbers (id int, n decimal(5,2), f float, d double(8,3), u bigint unsigned, y year,
      KEY (id), KEY (n), KEY (f), KEY (d), KEY (u), KEY (y));
    INSERT INTO numbers VALUES ${numbered(['1.5', '-1.25', '0', '24', 'NULL', '0.1'], 5)};
    CREATE TABLE times (id int, day date, clock datetime, instant timestamp NULL, KEY (day), KEY (clock), KEY (instant));
    INSERT INTO times VALUES ${numbered(TIMES, 3)};
    CREATE TABLE labels (id int, e enum('z', '1', 'a'), u uuid, t time, b bit(1), KEY (e), KEY (u));
    INSERT INTO labels VALUES (0, 'z', '${UUID}', '9:00', 1), (1, 'a', NULL, '100:00', 0), (2, NULL, NULL, NULL, NULL)`),
);

test.each(TYPES.map((entry, at) => [...entry, at] as const))('%s holding %s', async (_, __, type, value, at) => {
  expect((await rows('DESC types'))[at]?.[1]).toBe(type);
  expect(await column(`SELECT c${at} FROM types`)).toEqual([value]);
  expect(await column(`SELECT max(c${at}) FROM types`)).toEqual([value]);
});

test('a column of an unsupported type blocks no other', async () => {
  await run("CREATE TABLE mixed (id int COMMENT 'counts', place point); INSERT INTO mixed VALUES (1, POINT(1, 2))");
  expect(await column('SELECT id FROM mixed')).toEqual(['1']);
  expect((await rows('SHOW FULL COLUMNS FROM mixed'))[0]).toContain('counts');
  await expect(rows('SELECT place FROM mixed')).rejects.toThrow('point');
});

test('a row may be longer than a packet', async () => {
  await run(`CREATE TABLE large (a longtext, b longblob);
    INSERT INTO large VALUES (REPEAT('"', 9000000), REPEAT('x', 9000000))`);
  expect(await rows('SELECT length(a), length(b) FROM large')).toEqual([['9000000', '18000002']]);
});

test('text compares by its bytes under any collation and character set', async () => {
  expect(await idsWhere('texts', "blind = 'a'")).toEqual([0]);
  expect(await idsWhere('texts', "bin IN ('a', 'b')")).toEqual([0]);
  expect(await idsWhere('texts', "NOT (blind = 'a' OR id > 2)")).toEqual([1, 2]);
  expect(await idsWhere('texts', "bin < 'a'")).toEqual([1, 3, 5]);
  expect(await idsWhere('texts', "latin IN ('é', '😀')")).toEqual([4]);
  expect(await idsWhere('texts', "latin LIKE '_'")).toEqual([0, 1, 4, 5]);
  expect(await idsWhere('texts', String.raw`blind LIKE '%\\\\%'`)).toEqual([6]);
  expect(await column("SELECT id FROM texts WHERE blind = 'A' LIMIT 1")).toEqual(['1']);
  expect(await column('SELECT count(DISTINCT blind) FROM texts')).toEqual(['8']);
});

test('zero and invalid dates are NULL to filters too', async () => {
  expect(await idsWhere('times', 'day IS NULL')).toEqual([0, 1, 2, 5]);
  expect(await idsWhere('times', "clock < '2023-06-01'")).toEqual([3]);
  expect(await idsWhere('times', 'instant IS NOT NULL')).toEqual([6, 7, 8]);
});

test('integer division, narrowing casts and two-digit years keep their meaning', async () => {
  expect(await idsWhere('numbers', 'id / 3 > 0.33333')).toEqual([1, 2, 3, 4, 5]);
  expect(await idsWhere('numbers', 'CAST(n AS int) = 1')).toEqual([0]);
  expect(await idsWhere('numbers', 'y = 24')).toEqual([]);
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
  const texts = ["'a'", "'a '", "'é'", "'😀'", "'a\\\\b'", "'a\\0'"];
  const times = ["'0000-01-01'", "'2023-03-01'", "'2023-11-05 01:20:00'", "'9999-12-31 23:59:59.5'"];
  test.each([
    ...['blind', 'bin', 'latin', 'narrow', 'wide', 'big'].map((name) => ['texts', name, texts] as const),
    ...['id', 'n', 'f', 'd', 'u', 'y'].map((name) => ['numbers', name, ['24', '-1', '-1.251', '0.1']] as const),
    ...['day', 'clock', 'instant'].map((name) => ['times', name, times] as const),
    ['labels', 'e', ["'1'", "'a'", "'Z'"]] as const,
    ['labels', 'u', [`'${UUID}'`, `'${UUID.toUpperCase()}'`, "'x'"]] as const,
    ['labels', 't', ["'09:00:00'", "'9:00'"]] as const,
    ['labels', 'b', ['TRUE', '0', '2']] as const,
  ])('%s.%s', async (table, name, constants) => {
    await rows("SET time_zone = 'America/New_York'");
    for (const filter of filtersOver(name, constants)) await idsWhere(table, filter);
  });

  test.each([
    ['texts', 'latin', 'narrow'],
    ['texts', 'blind', 'wide'],
    ['numbers', 'n', 'u'],
    ['numbers', 'f', 'd'],
    ['times', 'day', 'clock'],
    ['times', 'clock', 'instant'],
  ])('%s.%s against %s', async (table, name, other) => {
    for (const filter of filtersOver(name, [other])) await idsWhere(table, filter);
  });
});
