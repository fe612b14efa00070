import fc from 'fast-check';
import { beforeAll, describe, expect, test } from 'vitest';
import { startThetis, type ThetisServer } from '../support/thetis-server';
import { CLIENT, errorIn, openWire, scramble } from './protocol-client';
import { openSession } from './session-client';

const COM = { QUIT: 1, INIT_DB: 2, QUERY: 3, FIELD_LIST: 4, STATISTICS: 9, KILL: 12, PING: 14, SET_OPTION: 27 };
const OK = Buffer.from([0, 0, 0, 2, 0, 0, 0]);
const FULL_FRAME = 0xffffff;

let server: ThetisServer;
beforeAll(async () => {
  server = await startThetis();
});

async function loggedIn(flags?: number) {
  const wire = await openWire(server.mysqlPort);
  expect(await wire.logIn(flags)).toEqual(OK);
  return wire;
}

describe('logging in', () => {
  test('refuses a wrong password and an unknown user alike', async () => {
    await expect(openSession(server, { password: 'guess' })).rejects.toMatchObject({ errno: 1045, sqlState: '28000' });
    await expect(openSession(server, { user: 'nobody' })).rejects.toMatchObject({ errno: 1045 });
  });

  test('switches a client that opens with caching_sha2_password', async () => {
    const admin = await openSession(server);
    await admin.run("SET PASSWORD = PASSWORD('pässword')");
    try {
      for (const [password, first] of [
        ['pässword', 0x00],
        ['other', 0xff],
      ] as const) {
        const wire = await openWire(server.mysqlPort);
        const request = (await wire.logIn(0, 'caching_sha2_password'))!;
        expect(request.toString('latin1', 0, 23)).toBe('\xfemysql_native_password\0');
        wire.write(scramble(password, request.subarray(23, 43)));
        expect((await wire.read())![0]).toBe(first);
      }
    } finally {
      await admin.run("SET PASSWORD = PASSWORD('')");
    }
  });

  test('starts in the database that the client names', async () => {
    await (await openSession(server)).run('CREATE DATABASE initial');
    for (const database of ['initial', 'internal.initial']) {
      expect(await (await openSession(server, { database })).rows('SELECT database()')).toEqual([['initial']]);
    }
    await expect(openSession(server, { database: 'initail' })).rejects.toMatchObject({
      errno: 1049,
      message: expect.stringContaining("Did you mean 'initial'?"),
    });
  });

  test('refuses a large packet before login, by its header', async () => {
    const wire = await openWire(server.mysqlPort);
    wire.write(Buffer.alloc(65_537));
    expect(errorIn(await wire.read())?.errno).toBe(1153);
    expect(await wire.read()).toBeUndefined();
  });

  test('keeps to the connection limit, and frees a place when a client leaves', async () => {
    const small = await startThetis({ args: ['--max-connections', '1'] });
    const first = await openSession(small);
    await expect(openSession(small)).rejects.toMatchObject({ errno: 1040 });
    first.driver.destroy();
    await expect.poll(async () => (await openSession(small)).rows('SELECT 1')).toEqual([['1']]);
  });
});

describe('results', () => {
  test('carry true column types', async () => {
    const { driver } = await openSession(server);
    const expected = {
      boolean: [1, 1, 0],
      tinyint: [1, 4, 0],
      smallint: [2, 6, 0],
      int: [3, 11, 0],
      bigint: [8, 20, 0],
      largeint: [254, 160, 0],
      float: [4, 12, 31],
      double: [5, 22, 31],
      'decimal(10,2)': [246, 12, 2],
      date: [10, 10, 0],
      'datetime(3)': [12, 23, 3],
      'char(3)': [254, 12, 0],
      'varchar(20)': [253, 80, 0],
      string: [252, 262_132, 0],
    };
    await driver.query('CREATE DATABASE typed');
    await driver.query(`CREATE TABLE typed.t (${Object.keys(expected).map((type, at) => `c${at} ${type}`)})`);
    const [, fields] = await driver.query('SELECT * FROM typed.t');
    expect(fields.map((field) => [field.columnType, field.columnLength, field.decimals])).toEqual(
      Object.values(expected),
    );
    expect(fields[0]).toMatchObject({ name: 'c0', db: 'typed', orgTable: 't' });
  });

  test("reach mysql2's own conversions whole", async () => {
    const { driver } = await openSession(server);
    const [rows] = await driver.query("SELECT '🐙é' AS `🐚`, '' AS e, NULL AS n, 7 AS i, 1.50 AS d");
    expect(rows).toEqual([{ '🐚': '🐙é', e: '', n: null, i: 7, d: '1.50' }]);
  });

  test('end with EOF packets, or with an OK packet if the client deprecates them', async () => {
    const eof = Buffer.from([0xfe, 0, 0, 2, 0]);
    const row = Buffer.from('\x017');
    const classic = await (await loggedIn()).ask(COM.QUERY, 'SELECT 7', 5);
    expect(classic.slice(2)).toEqual([eof, row, eof]);
    const modern = await (await loggedIn(CLIENT.DEPRECATE_EOF)).ask(COM.QUERY, 'SELECT 7', 4);
    expect(modern.slice(2)).toEqual([row, Buffer.from([0xfe, 0, 0, 2, 0, 0, 0])]);
  });

  test.each([FULL_FRAME - 1, FULL_FRAME, FULL_FRAME + 100])('hold a row of %i bytes', async (bytes) => {
    const session = await openSession(server);
    const text = 'x'.repeat(bytes - 4);
    const [[cell] = []] = await session.rows(`SELECT '${text}' AS c`);
    expect(cell === text).toBe(true);
    expect(await session.rows('SELECT 1')).toEqual([['1']]);
  });
});

describe('queries', () => {
  test('may fill a frame exactly', async () => {
    const session = await openSession(server);
    expect(await session.rows('SELECT 5'.padStart(FULL_FRAME - 1))).toEqual([['5']]);
  });

  test('over max_allowed_packet are refused, and the connection stays', async () => {
    const session = await openSession(server);
    expect(await session.failure('SELECT 5'.padStart(64 * 2 ** 20))).toMatch(/^1153: .* 67108864 bytes/);
    await session.run('SET max_allowed_packet = 1024');
    expect(await session.failure('SELECT 5'.padStart(1024))).toMatch(/^1153: /);
    expect(await session.rows('SELECT 5'.padStart(1023))).toEqual([['5']]);
  });

  test('run their statements in order, up to the first that fails', async () => {
    const session = await openSession(server, { multipleStatements: true });
    const [results] = await session.driver.query("SELECT ';' AS a; SET @x = 1; SELECT @x AS b; -- end");
    expect(results).toMatchObject([[{ a: ';' }], { affectedRows: 0 }, [{ b: 1 }]]);
    expect(await session.failure('SET @x = 2;\nSELEC 1; SET @x = 3')).toMatch(/^1064: .*line 2/);
    expect(await session.rows('SELECT @x')).toEqual([['2']]);
  });

  test('of several statements run none unless the client enabled them', async () => {
    const wire = await loggedIn();
    expect(errorIn((await wire.ask(COM.QUERY, 'CREATE DATABASE smuggled; COMMIT'))[0])?.errno).toBe(1064);
    expect(errorIn((await wire.ask(COM.INIT_DB, 'smuggled'))[0])?.errno).toBe(1049);
    expect((await wire.ask(COM.SET_OPTION, [0, 0]))[0]![0]).toBe(0xfe);
    expect(await wire.ask(COM.QUERY, 'COMMIT; COMMIT;', 2)).toEqual([Buffer.from([0, 0, 0, 10, 0, 0, 0]), OK]);
  });

  test('of comments alone succeed', async () => {
    expect(await (await loggedIn()).ask(COM.QUERY, '-- a note\n/* another */;')).toEqual([OK]);
  });

  test('that are empty or not UTF-8 are refused', async () => {
    const wire = await loggedIn();
    expect(errorIn((await wire.ask(COM.QUERY, ' ; '))[0])?.errno).toBe(1065);
    expect(errorIn((await wire.ask(COM.QUERY, Buffer.from("SELECT 'é'", 'latin1')))[0])?.errno).toBe(1300);
  });
});

describe('other commands', () => {
  test('list fields, give statistics, kill and quit', async () => {
    await (await openSession(server)).run('CREATE DATABASE listed', 'CREATE TABLE listed.t (alpha int, beta date)');
    const [wire, victim] = [await loggedIn(), await loggedIn()];
    expect(await wire.ask(COM.INIT_DB, 'listed')).toEqual([OK]);
    expect((await wire.ask(COM.FIELD_LIST, 't\0', 3)).map((packet) => packet.toString('latin1'))).toEqual([
      expect.stringContaining('\x03def\x06listed\x01t\x01t\x05alpha'),
      expect.stringContaining('\x04beta'),
      '\xfe\0\0\x02\0',
    ]);
    expect(String(await wire.ask(COM.STATISTICS))).toMatch(/^Uptime: \d+ {2}Threads: \d+ {2}Questions: \d+$/);
    expect(await wire.ask(COM.KILL, [victim.id, victim.id >> 8, 0, 0])).toEqual([OK]);
    expect(await victim.read()).toBeUndefined();
    wire.send(COM.QUIT);
    expect(await wire.read()).toBeUndefined();
  });

  test('reset the session', async () => {
    const session = await openSession(server);
    await session.run('SET @kept = 1, query_timeout = 5');
    await session.driver.reset();
    expect(await session.rows('SELECT @kept, @@query_timeout')).toEqual([[null, '900']]);
  });

  test('that are not built get an error, and the connection stays', async () => {
    const wire = await loggedIn();
    expect(errorIn((await wire.ask(0x12))[0])).toEqual({ errno: 1047, message: 'Command 0x12 is not supported' });
    expect(await wire.ask(COM.PING)).toEqual([OK]);
  });

  test('of garbage get no internal error, and leave the server up', async () => {
    const garbage = fc.uint8Array({ maxLength: 80, size: 'max' }).map((bytes) => Buffer.from(bytes));
    const stage = fc.constantFrom('stream', 'handshake', 'command');
    await fc.assert(
      fc.asyncProperty(stage, fc.integer({ min: 0, max: 32 }), garbage, async (where, command, bytes) => {
        const wire = where === 'command' ? await loggedIn() : await openWire(server.mysqlPort);
        if (where === 'stream') return void wire.socket.end(bytes);
        if (where === 'handshake') wire.write(bytes);
        else wire.send(command, bytes);
        wire.socket.end();
        expect(errorIn(await wire.read())?.errno).not.toBe(1815);
      }),
      { seed: 3306, numRuns: 200 },
    );
    expect(await (await loggedIn()).ask(COM.PING)).toEqual([OK]);
  });
});
