import { createConnection } from 'mysql2';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { startThetis } from '../support/thetis-server';

let server: Awaited<ReturnType<typeof startThetis>>;
let sql: Awaited<ReturnType<typeof server.connect>>;

beforeAll(async () => {
  server = await startThetis({ env: { TZ: 'Asia/Tokyo' }, args: ['--memory-limit', '512MB'] });
  sql = await server.connect();
  await sql.rows('CREATE DATABASE r');
  await sql.rows('CREATE TABLE r.n (n INT NOT NULL)');
  await sql.rows(`INSERT INTO r.n VALUES ${Array.from({ length: 1000 }, (_, n) => `(${n})`).join(', ')}`);
  await sql.rows('CREATE TABLE r.many AS SELECT a.n * 1000 + b.n AS n FROM r.n a, r.n b WHERE a.n < 400 ORDER BY 1');
});
afterAll(() => server.stop());

function openStream(query: string) {
  const connection = createConnection({ host: '127.0.0.1', port: server.mysqlPort, user: 'root', rowsAsArray: true });
  return { connection, rows: connection.query(query).stream() };
}

test('a large result is whole and in order', async () => {
  const rows = await sql.rows("SELECT n, concat('a text too long to be inlined ', n) FROM r.many ORDER BY n DESC");
  const wrong = rows.findIndex(
    ([n, text], at) => n !== String(399_999 - at) || text !== `a text too long to be inlined ${n}`,
  );
  expect([rows.length, wrong]).toEqual([400_000, -1]);
});

test('an error after the first rows reaches the client, with its cause', async () => {
  const { connection, rows } = openStream('SELECT CAST(n AS BIGINT) + 9223372036854375809 FROM r.many');
  let received = 0;
  const read = async () => {
    for await (const row of rows) received += row.length;
  };
  await expect(read()).rejects.toThrow(/overflow|out of range/i);
  expect(received).toBeGreaterThan(0);
  expect((await connection.promise().query('SELECT 1'))[0]).toEqual([[1]]);
  connection.destroy();
});

test('a value over 16 MB is stored and read back', async () => {
  const value = 'é,"x'.repeat(4_000_000);
  await sql.rows('CREATE TABLE r.big (id INT, body STRING)');
  await sql.rows(`INSERT INTO r.big VALUES (1, '${value}'), (2, 'small')`);
  const rows = await sql.rows('SELECT body, id FROM r.big ORDER BY id');
  expect([rows[0]?.[0] === value, rows[0]?.[1], rows[1]]).toEqual([true, '1', ['small', '2']]);
});

test('decimal products that outgrow 64 bits are exact', async () => {
  await sql.rows('CREATE TABLE r.money (a DECIMAL(15, 2), b DECIMAL(15, 2))');
  await sql.rows('INSERT INTO r.money VALUES (1.50, 2.00), (1000000000000.00, 1000000000000.00)');
  expect(await sql.rows('SELECT sum(a * b) FROM r.money')).toEqual([[`1${'0'.repeat(23)}3.0000`]]);
});

test('running out of memory fails the query, and not the server', async () => {
  const query = "SELECT length(group_concat(repeat('x', 100))) FROM r.many a, r.n b";
  await expect(sql.rows(query)).rejects.toThrow('Out of memory');
  expect(await sql.rows('SELECT count(*) FROM r.many')).toEqual([['400000']]);
});

test('readers that stall hold up neither queries nor writes, and keep their snapshot', async () => {
  await sql.rows("CREATE TABLE r.wide AS SELECT n, repeat('x', 100) AS pad FROM r.many");
  const streams = Array.from({ length: 24 }, () => openStream('SELECT * FROM r.wide'));
  const readers = streams.map(({ rows }) => rows[Symbol.asyncIterator]());
  await Promise.all(readers.map((reader) => reader.next()));

  await sql.rows("INSERT INTO r.wide VALUES (-1, 'new')");
  expect(await sql.rows('SELECT count(*) FROM r.wide')).toEqual([['400001']]);
  await sql.rows('DROP TABLE r.wide');

  let received = 1;
  while ((await readers[0]?.next())?.done === false) received++;
  expect(received).toBe(400_000);
  for (const { connection } of streams) connection.destroy();
});
