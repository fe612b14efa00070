import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { afterAll, beforeAll, beforeEach, describe, expect, test } from 'vitest';
import { startThetis } from '../support/thetis-server';

let server: Awaited<ReturnType<typeof startThetis>>;
let sql: Awaited<ReturnType<typeof server.connect>>;
let clients: (typeof sql)[];

beforeAll(async () => {
  server = await startThetis({ args: ['--spool-quota', '6MB'] });
  sql = await server.connect();
  clients = await Promise.all(Array.from({ length: 8 }, () => server.connect()));
  await sql.rows('CREATE DATABASE seed');
  await sql.rows('CREATE TABLE seed.n (n INT NOT NULL)');
  await sql.rows(`INSERT INTO seed.n VALUES ${Array.from({ length: 1000 }, (_, n) => `(${n})`).join(', ')}`);
});
afterAll(() => server.stop());
beforeEach(async () => {
  await sql.rows('DROP DATABASE IF EXISTS w');
  await sql.rows('CREATE DATABASE w');
  await sql.rows('CREATE TABLE w.t (id INT NOT NULL, small TINYINT, code VARCHAR(3), price DECIMAL(4, 2), day DATE)');
});

const count = async (table = 'w.t') => Number((await sql.rows(`SELECT count(*) FROM ${table}`))[0]?.[0]);
const outcomeOf = (statement: Promise<unknown>) =>
  statement.then(
    () => 'ok',
    (error: Error) => error.message,
  );

describe('a value that does not fit', () => {
  test.each([
    ['2, 128, NULL, NULL, NULL', "Value '128' is invalid or out of range for column 'small' (tinyint) at row 2"],
    ["2, 'many', NULL, NULL, NULL", "Value 'many' is invalid or out of range for column 'small' (tinyint) at row 2"],
    ["2, NULL, 'éé', NULL, NULL", "Value 'éé' of 4 bytes is too long for column 'code' (varchar(3)) at row 2"],
    [
      '2, NULL, NULL, 99.995, NULL',
      "Value '99.995' is invalid or out of range for column 'price' (decimal(4,2)) at row 2",
    ],
    [
      "2, NULL, NULL, NULL, '2023-02-29'",
      "Value '2023-02-29' is invalid or out of range for column 'day' (date) at row 2",
    ],
    ['NULL, NULL, NULL, NULL, NULL', "NULL is not allowed in column 'id' (int NOT NULL) at row 2"],
  ])('fails the whole INSERT: %s', async (row, message) => {
    const insert = sql.rows(`INSERT INTO w.t VALUES (1, 127, 'abc', 99.99, '2024-02-29'), (${row})`);
    await expect(insert).rejects.toThrow(message);
    expect(await count()).toBe(0);
  });

  test('fails an INSERT … SELECT at its last row, and none of the million before it stay', async () => {
    const select = 'SELECT nullif(a.n * 1000 + b.n, 999999) FROM seed.n a, seed.n b ORDER BY a.n, b.n';
    await expect(sql.rows(`INSERT INTO w.t (id) ${select}`)).rejects.toThrow("NULL is not allowed in column 'id'");
    expect(await count()).toBe(0);
  });

  test.each(['n * 10', 'n * 1.5', 'CAST(n AS DOUBLE)', 'CAST(n AS STRING)'])('is found in %s', async (value) => {
    await expect(sql.rows(`INSERT INTO w.t (id, small) SELECT 1, ${value} FROM seed.n`)).rejects.toThrow(
      "column 'small'",
    );
    await expect(sql.rows(`INSERT INTO w.t (id, price) SELECT 1, ${value} FROM seed.n`)).rejects.toThrow(
      "column 'price'",
    );
  });
});

test('values convert to their columns', async () => {
  await sql.rows("INSERT INTO w.t VALUES ('1', '-128', 123, 1.005, '2024-02-29 10:00:00')");
  expect(await sql.rows('SELECT * FROM w.t')).toEqual([['1', '-128', '123', '1.01', '2024-02-29']]);
});

test("text that names its zone converts to the session's", async () => {
  const client = await server.connect();
  await client.rows("SET time_zone = '+08:00'");
  await client.rows('CREATE TABLE w.moments (moment DATETIME)');
  await client.rows("INSERT INTO w.moments VALUES ('2024-01-01T20:00:00Z')");
  expect(await client.rows('SELECT * FROM w.moments')).toEqual([['2024-01-02 04:00:00']]);
});

test('the value that is checked is the value that is stored', async () => {
  const value = "CASE WHEN rand() < 0.5 THEN '1' ELSE 'x' END";
  for (let round = 0; round < 40; round++) await outcomeOf(sql.rows(`INSERT INTO w.t (id) SELECT ${value}`));
  expect(await sql.rows('SELECT DISTINCT id FROM w.t')).toEqual([['1']]);
});

test('a CTAS that fails leaves no table', async () => {
  const create = sql.rows('CREATE TABLE w.made AS SELECT (SELECT n FROM seed.n) AS n');
  await expect(create).rejects.toThrow('more than 1 row');
  expect(await sql.rows('SHOW TABLES FROM w')).toEqual([['t']]);
});

test('a load beyond the spool quota fails, and gives its room back', async () => {
  const load = async (rows: number) => {
    const response = await fetch(`http://127.0.0.1:${server.httpPort}/api/w/t/_stream_load`, {
      method: 'PUT',
      body: '1\t1\tabc\t1.00\t2024-01-01\n'.repeat(rows),
      headers: { authorization: `Basic ${Buffer.from('root:').toString('base64')}` },
    });
    return response.json();
  };
  expect(await load(300_000)).toMatchObject({ Status: 'Fail', Message: expect.stringContaining('--spool-quota') });
  expect(await load(200_000)).toMatchObject({ Status: 'Success' });
  expect(await count()).toBe(200_000);
  expect(await readdir(join(server.dataDir, 'spool'))).toEqual([]);
});

describe('concurrent clients', () => {
  test('all succeed, but for the rows that are bad', async () => {
    const outcomes = await Promise.all(
      clients.map(async (client, index) => {
        const seen = new Set<string>();
        for (let n = 0; n < 20; n++) {
          const insert = client.rows(
            `INSERT INTO w.t (id, small) VALUES (${index * 20 + n}, ${index === 0 ? 999 : 1})`,
          );
          seen.add(await outcomeOf(insert));
        }
        return [...seen];
      }),
    );
    expect(outcomes).toEqual([[expect.stringContaining("'999'")], ...Array(7).fill(['ok'])]);
    expect(await sql.rows('SELECT count(*), count(DISTINCT id), min(id) FROM w.t')).toEqual([['140', '140', '20']]);
  });

  test('that copy a table into itself each see the ones before', async () => {
    await sql.rows('INSERT INTO w.t (id) VALUES (1)');
    await Promise.all(clients.map((client) => client.rows('INSERT INTO w.t SELECT * FROM w.t')));
    expect(await count()).toBe(2 ** clients.length);
  });

  test('that create one table have one winner', async () => {
    const outcomes = await Promise.all(
      clients.map((client, index) =>
        outcomeOf(client.rows(`CREATE TABLE w.raced ${index % 4 === 3 ? '(n INT)' : 'AS SELECT n FROM seed.n'}`)),
      ),
    );
    expect(outcomes.filter((outcome) => !outcome.includes('already exists'))).toEqual(['ok']);
    expect(await count('w.raced')).toBe(outcomes.indexOf('ok') % 4 === 3 ? 0 : 1000);
  });

  test('that create, fill, read and drop the same names meet only errors about names', async () => {
    const statements = [
      'CREATE DATABASE IF NOT EXISTS w',
      'CREATE TABLE IF NOT EXISTS w.x (n INT)',
      'INSERT INTO w.x VALUES (1)',
      'INSERT INTO w.x SELECT n FROM seed.n',
      'CREATE TABLE IF NOT EXISTS w.y AS SELECT * FROM w.x',
      'SELECT count(*) FROM w.x',
      'DROP TABLE IF EXISTS w.x',
      'DROP DATABASE IF EXISTS w',
    ];
    const outcomes = new Set<string>();
    await Promise.all(
      clients.map(async (client, index) => {
        for (let step = 0; step < 40; step++) {
          outcomes.add(await outcomeOf(client.rows(statements[(index + step) % statements.length] ?? '')));
        }
      }),
    );
    expect([...outcomes].filter((outcome) => !/Unknown (table|database)|was dropped/.test(outcome))).toEqual(['ok']);
  });
});
