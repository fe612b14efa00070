import mysql, { type Connection, type ConnectionOptions } from 'mysql2/promise';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { startThetis, type ThetisServer } from '../support/thetis-server';
import { CLIENT, errorIn, openWire } from './protocol-client';

let server: ThetisServer;

beforeAll(async () => {
  server = await startThetis();
  const admin = await server.connect();
  await admin.rows('CREATE DATABASE d');
  await admin.rows('CREATE TABLE d.counted (n BIGINT)');
  await admin.rows('INSERT INTO d.counted SELECT number FROM numbers("number" = "50000")');
  await admin.end();
});
afterAll(() => server.stop());

async function open(options: ConnectionOptions = {}) {
  const connection = await mysql.createConnection({
    host: '127.0.0.1',
    port: server.mysqlPort,
    user: 'root',
    database: 'd',
    rowsAsArray: true,
    dateStrings: true,
    supportBigNumbers: true,
    bigNumberStrings: true,
    timezone: 'Z',
    ...options,
  });
  connection.on('error', () => undefined);
  onTestFinished(() => connection.destroy());
  return connection;
}

const executed = async (connection: Connection, sql: string, values: unknown[] = []) =>
  (await connection.execute(sql, values as never))[0];

describe('with mysql2', () => {
  test('every type is written from parameters and read from binary rows', async () => {
    const client = await open();
    const columns: [type: string, sent: unknown, read: unknown][] = [
      ['INT', -2147483648, -2147483648],
      ['BOOLEAN', true, 1],
      ['TINYINT', -128, -128],
      ['SMALLINT', 32767, 32767],
      ['BIGINT', '-9223372036854775808', '-9223372036854775808'],
      ['BIGINT', -4294967297, '-4294967297'],
      ['LARGEINT', '170141183460469231731687303715884105727', '170141183460469231731687303715884105727'],
      ['FLOAT', 0.1, Math.fround(0.1)],
      ['DOUBLE', -1e-300, -1e-300],
      ['DECIMAL(38, 10)', '1234567890123456789012345678.0123456789', '1234567890123456789012345678.0123456789'],
      ['DATE', '0001-02-03', '0001-02-03'],
      ['DATETIME', '9999-12-31 23:59:59', '9999-12-31 23:59:59'],
      ['DATETIME(3)', new Date('2024-02-29T01:02:03.040Z'), '2024-02-29 01:02:03.040'],
      ['CHAR(4)', '😀', '😀'],
      ['VARCHAR(40)', "'; DROP TABLE t; -- \\ ? \0", "'; DROP TABLE t; -- \\ ? \0"],
      ['STRING', Buffer.from('é'.repeat(40_000)), 'é'.repeat(40_000)],
      ['ARRAY<INT>', '[1, null]', '[1, null]'],
      ['MAP<STRING, INT>', '{"a": 1}', '{"a":1}'],
      ['STRUCT<a: INT, b: STRING>', '{"a": 1, "b": "x"}', '{"a":1, "b":"x"}'],
      ['JSON', '{"a": [1, true]}', { a: [1, true] }],
      ['VARIANT', '{"a": 1}', '{"a":1}'],
      ['IPV4', '10.0.0.1', '10.0.0.1'],
      ['IPV6', '2001:db8::1', '2001:db8::1'],
    ];
    await client.query(`CREATE TABLE typed (${columns.map(([type], index) => `c${index} ${type}`).join(', ')})`);
    const insert = `INSERT INTO typed VALUES (${columns.map(() => '?').join(', ')})`;
    const rows = [columns.map(([, sent]) => sent), columns.map(() => null)];
    for (const row of rows) expect(await executed(client, insert, row)).toMatchObject({ affectedRows: 1 });
    expect(await executed(client, 'SELECT * FROM typed ORDER BY c0 NULLS LAST')).toEqual([
      columns.map(([, , read]) => read),
      columns.map(() => null),
    ]);
  });

  test('times, infinities and bytes', async () => {
    const client = await open();
    const sql = `SELECT timediff(?, ?), CAST(? AS DOUBLE), hex(?), CAST(unhex('FF00') AS VARBINARY)`;
    const values = ['2024-01-01 00:00:00', '2024-01-03 01:02:03', -Infinity, Buffer.of(0xff, 0)];
    expect(await executed(client, sql, values)).toEqual([
      [expect.stringMatching(/^-49:02:03/), -Infinity, 'FF00', Buffer.of(0xff, 0)],
    ]);
  });

  test('parameters stand in LIMIT, SET and SHOW, and a column keeps its label', async () => {
    const client = await open({ rowsAsArray: false });
    const sql = 'SELECT n + ? FROM counted WHERE n >= ? ORDER BY n LIMIT ? OFFSET ?';
    expect(await executed(client, sql, [0.5, 10, 2, 1])).toEqual([{ 'n + ?': 11.5 }, { 'n + ?': 12.5 }]);
    await expect(executed(client, sql, [0, 0, -1, 0])).rejects.toThrow('must be a whole number');
    await executed(client, 'SET @v = ?', ['x']);
    expect(await executed(client, 'SELECT @v AS v')).toEqual([{ v: 'x' }]);
    expect(await executed(client, 'SHOW TABLES LIKE ?', ['count%'])).toEqual([{ Tables_in_d: 'counted' }]);
  });

  test('a statement follows a change of its table', async () => {
    const client = await open();
    await client.query('CREATE TABLE changing AS SELECT 1 AS a');
    expect(await executed(client, 'SELECT * FROM changing WHERE a = ?', [1])).toEqual([[1]]);
    await client.query("ALTER TABLE changing ADD COLUMN b STRING DEFAULT 'new'");
    expect(await executed(client, 'SELECT * FROM changing WHERE a = ?', [1])).toEqual([[1, 'new']]);
  });

  test.each([
    ['SELECT * FROM nowhere WHERE a = ?', 1146],
    ['SELECT ? +', 1064],
    ['SELECT 1; SELECT 2', 1064],
    ['CREATE VIEW v AS SELECT ? AS a', 1235],
    [`SELECT 1 IN (${Array(65_536).fill('?').join()})`, 1390],
  ])('preparing is refused (%#), and the connection goes on', async (sql, errno) => {
    const client = await open();
    await expect(client.prepare(sql)).rejects.toMatchObject({ errno });
    expect(await executed(client, 'SELECT ?', ['still'])).toEqual([['still']]);
  });

  test('a statement and a binary row over 16 MB span packets', async () => {
    const text = 'x'.repeat(17 << 20);
    const [[echoed]] = (await executed(await open(), 'SELECT ?', [text])) as [[string]];
    expect(echoed === text).toBe(true);
  });

  test('a change of user starts afresh, and a wrong password ends the connection', async () => {
    const client = await open();
    await client.query('SET @kept = 1, query_timeout = 5');
    await client.query('CREATE DATABASE other');
    await client.changeUser({ user: 'root', database: 'other' });
    expect(await executed(client, 'SELECT @kept, @@query_timeout + 0, database()')).toEqual([[null, '900', 'other']]);
    await expect(client.changeUser({ user: 'root', password: 'guess' })).rejects.toMatchObject({ errno: 1045 });
    await expect(client.query('SELECT 1')).rejects.toThrow(/closed/);
  });
});

describe.each([
  ['with EOF packets', 0],
  ['with CLIENT_DEPRECATE_EOF', CLIENT.DEPRECATE_EOF],
])('packet by packet, %s', (_, flags) => {
  const [PREPARE, EXECUTE, LONG_DATA, CLOSE, RESET, FETCH] = [0x16, 0x17, 0x18, 0x19, 0x1a, 0x1c];
  const eofs = flags === 0 ? 1 : 0;
  const int32 = (value: number) => [value & 255, (value >> 8) & 255, (value >> 16) & 255, value >>> 24];
  const execution = (id: number, cursor = 0) => [...int32(id), cursor, ...int32(1)];
  /** It is in the same place in an EOF packet and in an OK packet with no rows affected. */
  const statusIn = (packet: Buffer | undefined) => packet!.readUInt16LE(3) & 0xc0;

  async function prepared(sql: string, parameters: number) {
    const wire = await openWire(server.mysqlPort);
    await wire.logIn(flags);
    const [reply] = await wire.ask(PREPARE, sql, 2 + eofs + (parameters && parameters + eofs));
    return { wire, reply: reply!, id: reply!.readUInt32LE(1) };
  }

  test('the reply to a prepare has all its 12 bytes', async () => {
    const { wire, reply } = await prepared('SELECT ? + ?', 2);
    expect([...reply]).toEqual([0, 1, 0, 0, 0, 1, 0, 2, 0, 0, 0, 0]);
    expect((await wire.ask(0x0e))[0]![0]).toBe(0);
  });

  test('long data is joined, used once and dropped by a reset; types hold for later executions', async () => {
    const { wire, id } = await prepared('SELECT ?', 1);
    const row = async (...rest: number[]) =>
      (await wire.ask(EXECUTE, [...execution(id), 0, ...rest], 4 + eofs)).at(-2)!.toString('utf8', 3);
    // The cut is inside a character.
    wire.send(LONG_DATA, [...int32(id), 0, 0, 0x61, 0xc3]);
    wire.send(LONG_DATA, [...int32(id), 0, 0, 0xa9]);
    expect(await row(1, 252, 0)).toBe('aé');
    expect(await row(0, 1, 0x62)).toBe('b');
    wire.send(LONG_DATA, [...int32(id), 0, 0, 0x61]);
    await wire.ask(RESET, int32(id));
    expect(await row(0, 1, 0x63)).toBe('c');
    wire.send(LONG_DATA, [...int32(id), 1, 0, 0x61]);
    expect(errorIn((await wire.ask(EXECUTE, [...execution(id), 0, 0, 0]))[0])?.message).toMatch(/parameter 2/);
  });

  test.each([
    ['an unsigned 64-bit integer', [8, 0x80, ...Array(8).fill(255)], '18446744073709551615'],
    ['a negative short', [2, 0, 0xfe, 0xff], '-2'],
    ['a float', [4, 0, 0xcd, 0xcc, 0xcc, 0x3d], '0.1'],
    ['a decimal', [246, 0, 5, ...Buffer.from('-1.50')], '-1.50'],
    ['a date', [10, 0, 4, 0xe8, 7, 2, 29], '2024-02-29'],
    ['a datetime at midnight', [12, 0, 4, 0xe8, 7, 2, 29], '2024-02-29 00:00:00'],
    ['a timestamp', [7, 0, 11, 0xe8, 7, 2, 29, 1, 2, 10, ...int32(500)], '2024-02-29 01:02:10.0005'],
    ['a negative time', [11, 0, 8, 1, ...int32(2), 1, 2, 3], '-49:02:03'],
  ])('%s is read', async (_, bytes, text) => {
    const { wire, id } = await prepared('SELECT CAST(? AS STRING)', 1);
    const packets = await wire.ask(EXECUTE, [...execution(id), 0, 1, ...bytes], 4 + eofs);
    expect(packets.at(-2)!.toString('utf8', 3)).toBe(text);
  });

  test('a closed statement, and any after a reset of the connection, is unknown', async () => {
    for (const forget of [CLOSE, 0x1f]) {
      const { wire, id } = await prepared('SELECT 1', 0);
      await wire.ask(forget, int32(id), forget === CLOSE ? 0 : 1);
      expect(errorIn((await wire.ask(EXECUTE, execution(id)))[0])?.errno).toBe(1243);
    }
  });

  test('a cursor gives every row once, also around another statement', async () => {
    const { wire, id } = await prepared('SELECT n FROM d.counted ORDER BY n', 0);
    expect(statusIn((await wire.ask(EXECUTE, execution(id, 1), 3)).at(-1))).toBe(0x40);
    const numbers: number[] = [];
    for (const count of [1, 4999, 0, 44_000, 1000]) {
      const packets = await wire.ask(FETCH, [...int32(id), ...int32(count)], count + 1);
      expect(statusIn(packets.pop())).toBe(count === 1000 ? 0x80 : 0x40);
      for (const packet of packets) numbers.push(packet.readUInt32LE(2));
      if (count === 4999) expect(errorIn((await wire.ask(0x03, 'SET @a = 1'))[0])).toBeUndefined();
    }
    expect(numbers).toEqual(Array.from({ length: 50_000 }, (_, index) => index));
    expect(errorIn((await wire.ask(FETCH, [...int32(id), ...int32(1)]))[0])?.errno).toBe(1421);
  });

  test('closing a statement stops the query behind its cursor, and KILL fails the next fetch', async () => {
    const admin = await open();
    const running = async () => JSON.stringify((await admin.query('SHOW PROCESSLIST'))[0]).includes('endless');
    const { wire, id } = await prepared('SELECT number AS endless FROM numbers("number" = "1000000000000")', 0);
    await wire.ask(EXECUTE, execution(id, 1), 3);
    await admin.query(`KILL QUERY ${wire.id}`);
    await expect.poll(running).toBe(false);
    expect(errorIn((await wire.ask(FETCH, [...int32(id), ...int32(1)]))[0])?.errno).toBe(1317);
    await wire.ask(EXECUTE, execution(id, 1), 3);
    expect(await running()).toBe(true);
    wire.send(CLOSE, int32(id));
    await wire.ask(0x0e);
    expect(await running()).toBe(false);
  });
});
