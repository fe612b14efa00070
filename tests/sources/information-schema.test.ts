import { once } from 'node:events';
import { type AddressInfo, connect, createServer } from 'node:net';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { type Client, startThetis, type ThetisServer } from '../support/thetis-server';
import { createCatalog } from './connector-federation';
import { type Fixture, FIXTURES } from './connector-fixtures';

const TABLES = ['apples', 'apricots', 'pears'];

/** Passes a connector's traffic on to its source, and keeps what the connector sent. */
async function startRecorder(targetPort: number) {
  let sent = '';
  const server = createServer((client) => {
    const source = connect(targetPort, '127.0.0.1');
    for (const socket of [client, source]) socket.on('error', () => socket.destroy());
    client.on('data', (chunk) => (sent += chunk.toString('latin1'))).on('close', () => source.destroy());
    client.pipe(source).pipe(client);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    port: (server.address() as AddressInfo).port,
    /** Whether a name was sent since `forget`, as text or in hexadecimal. */
    mentions: (name: string) =>
      [name, Buffer.from(name).toString('hex')].some((form) => sent.toLowerCase().includes(form)),
    forget: () => void (sent = ''),
    stop: () => void server.close(),
  };
}

describe.each(FIXTURES)('information_schema of a $connector catalog', ({ create }) => {
  let source: Fixture;
  let recorder: Awaited<ReturnType<typeof startRecorder>>;
  let server: ThetisServer;
  let client: Client;

  /** The rows of a query in which `$db` is the source's database, and the tables that the source was asked about. */
  async function observe(sql: string) {
    await client.rows('REFRESH CATALOG src');
    recorder.forget();
    const rows = await client.rows(sql.replaceAll('$db', `'${source.database}'`));
    return { rows: rows.map((row) => row.join(' ')).sort(), asked: TABLES.filter(recorder.mentions) };
  }

  beforeAll(async () => {
    source = await create();
    for (const table of TABLES) await source.run(`CREATE TABLE ${table} (id int PRIMARY KEY)`);
    recorder = await startRecorder(source.port);
    server = await startThetis();
    client = await server.connect();
    await client.rows(createCatalog('src', source.properties({ port: recorder.port })));
    await client.rows('USE src.information_schema');
  });
  afterAll(async () => {
    await server?.stop();
    recorder?.stop();
    await source?.drop();
  });

  test.each([
    [
      "SELECT table_name FROM columns WHERE table_schema = $db AND table_name = 'pears' AND column_key = 'PRI'",
      ['pears'],
    ],
    [
      "SELECT table_name FROM columns WHERE table_schema IN ($db, 'x') AND table_name IN ('apples', 'pears')",
      ['apples', 'pears'],
    ],
    [
      "SELECT c.table_name FROM columns c WHERE c.table_schema = $db AND c.table_name LIKE 'ap%'",
      ['apples', 'apricots'],
    ],
    [
      "SELECT t FROM (SELECT table_schema s, table_name t FROM columns) d WHERE s = $db AND upper(t) = 'PEARS'",
      ['pears'],
    ],
    [
      `SELECT c.table_name FROM tables t JOIN columns c ON c.table_schema = t.table_schema AND c.table_name = t.table_name
       WHERE t.table_schema = $db AND t.table_name = 'apricots'`,
      ['apricots'],
    ],
  ])('%s asks only about the tables that match', async (sql, tables) => {
    expect(await observe(sql)).toEqual({ rows: tables, asked: tables });
  });

  test('a table is fetched only for a column that needs it', async () => {
    const from = "FROM tables WHERE table_schema = $db AND table_type = 'BASE TABLE'";
    expect(await observe(`SELECT table_name ${from}`)).toEqual({ rows: TABLES, asked: [] });
    expect((await observe(`SELECT table_comment ${from}`)).asked).toEqual(TABLES);
  });

  test('a database that cannot match is not listed', async () => {
    await observe('SELECT table_name FROM tables WHERE table_schema = $db');
    expect(recorder.mentions(source.database)).toBe(true);
    expect((await observe("SELECT table_name FROM tables WHERE table_schema = 'other'")).rows).toEqual([]);
    expect(recorder.mentions(source.database)).toBe(false);
  });

  test("another catalog's information_schema leaves the source alone", async () => {
    expect((await observe('SELECT DISTINCT table_catalog FROM internal.information_schema.columns')).rows).toEqual([
      'internal',
    ]);
    expect(recorder.mentions('select')).toBe(false);
  });
});
