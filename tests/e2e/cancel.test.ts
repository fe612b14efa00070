import { once } from 'node:events';
import { type AddressInfo, createServer } from 'node:net';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { startThetis, type ThetisServer } from '../support/thetis-server';
import { errorIn, openWire } from './protocol-client';
import { openSession } from './session-client';

type Session = Awaited<ReturnType<typeof openSession>>;

const COM_QUERY = 3;
const PATIENTLY = { timeout: 30_000 };
const DIGITS = `CREATE TABLE d.t AS ${Array.from({ length: 10 }, (_, n) => `SELECT ${n} AS n`).join(' UNION ALL ')}`;
const tables = (count: number) => Array.from({ length: count }, (_, at) => `d.t t${at}`).join(', ');
/** Both would take hours: one before its only row, the other in sending its rows. */
const ENDLESS = `SELECT max(${Array.from({ length: 13 }, (_, at) => `t${at}.n`).join(' + ')}) AS m FROM ${tables(13)}`;
const TORRENT = `SELECT * FROM ${tables(12)}`;

async function startWithTable(args: string[] = []) {
  const started = await startThetis({ args });
  const client = await started.connect();
  for (const sql of ['CREATE DATABASE d', DIGITS]) await client.rows(sql);
  return started;
}

let server: ThetisServer;
beforeAll(async () => {
  server = await startWithTable();
});

async function processOf(admin: Session, id: number) {
  const { columns, rows } = await admin.table('SHOW FULL PROCESSLIST');
  const row = rows.find((cells) => cells[1] === String(id));
  return row && Object.fromEntries(columns.map((name, at) => [name, row[at]]));
}

const untilCommand = (admin: Session, id: number, command: string | undefined) =>
  expect.poll(async () => (await processOf(admin, id))?.Command, PATIENTLY).toBe(command);

/** A client that has asked for endless rows, got the first, and reads no more. */
async function stalledReader(on: ThetisServer, ...settings: string[]) {
  const wire = await openWire(on.mysqlPort);
  await wire.logIn();
  for (const sql of settings) await wire.ask(COM_QUERY, sql);
  await wire.ask(COM_QUERY, TORRENT);
  return wire;
}

test('KILL QUERY stops the statement and keeps the connection', async () => {
  const [admin, victim] = [await openSession(server), await openSession(server)];
  const failure = victim.failure(ENDLESS);
  await untilCommand(admin, victim.id, 'Query');
  expect(await processOf(admin, victim.id)).toMatchObject({ CurrentConnected: 'No', User: 'root', Info: ENDLESS });
  await admin.run(`KILL QUERY ${victim.id}`);
  expect(await failure).toMatch(/^1317: .*KILL QUERY/);
  await admin.run(`KILL QUERY ${victim.id}`);
  expect(await victim.rows('SELECT count(*) FROM d.t')).toEqual([['10']]);
});

test('KILL stops a write, which leaves nothing, and closes the connection', async () => {
  const [admin, victim] = [await openSession(server), await openSession(server)];
  const failure = victim.failure(`CREATE TABLE d.never AS ${ENDLESS}`);
  await untilCommand(admin, victim.id, 'Query');
  await admin.run(`KILL ${victim.id}`);
  expect(await failure).not.toBe('no error');
  await victim.closed;
  expect(await admin.failure(`KILL ${victim.id}`)).toMatch(/^1094: /);
  expect(await admin.rows('SHOW TABLES FROM d')).toEqual([['t']]);
});

test('query_timeout stops a query, and insert_timeout a write', async () => {
  const { run, failure } = await openSession(server);
  await run('SET query_timeout = 1, insert_timeout = 2');
  expect(await failure(ENDLESS)).toMatch(/^3024: .*query_timeout/);
  expect(await failure(`INSERT INTO d.t ${ENDLESS}`)).toMatch(/^3024: .*insert_timeout/);
});

test('a client that drops leaves no work for a shutdown to wait for', async () => {
  const own = await startWithTable(['--drain-timeout', '3600']);
  const admin = await openSession(own);
  for (const sql of [ENDLESS, TORRENT, `INSERT INTO d.t ${ENDLESS}`]) {
    const wire = await openWire(own.mysqlPort);
    await wire.logIn();
    wire.send(COM_QUERY, sql);
    await untilCommand(admin, wire.id, 'Query');
    wire.socket.destroy();
    await untilCommand(admin, wire.id, undefined);
  }
  expect(await own.stop()).toBe(0);
});

test('a client that does not read cannot hold off KILL QUERY, and finds the error after its rows', async () => {
  const admin = await openSession(server);
  const wire = await stalledReader(server);
  await admin.run(`KILL QUERY ${wire.id}`);
  await untilCommand(admin, wire.id, 'Sleep');
  let packet = await wire.read();
  while (packet !== undefined && packet[0] !== 0xff) packet = await wire.read();
  expect(errorIn(packet)?.errno).toBe(1317);
});

test('a client that does not read cannot hold off query_timeout', async () => {
  const wire = await stalledReader(server, 'SET query_timeout = 2');
  await untilCommand(await openSession(server), wire.id, 'Sleep');
});

test('a shutdown cancels what outlasts the drain, also for a client that does not read', async () => {
  const own = await startWithTable(['--drain-timeout', '1']);
  const [idle, busy] = [await openSession(own), await openSession(own)];
  await stalledReader(own);
  const failure = busy.failure(ENDLESS);
  await untilCommand(idle, busy.id, 'Query');
  expect(await own.stop()).toBe(0);
  expect(await failure).toMatch(/^1317: .*shutting down/);
  await idle.closed;
});

test('SHOW PROCESSLIST shows no password, and KILL stops the wait for a silent source', async () => {
  const silent = createServer((socket) => socket.on('error', () => socket.destroy()).resume());
  await once(silent.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void silent.close());
  const url = `jdbc:postgresql://127.0.0.1:${(silent.address() as AddressInfo).port}/d`;
  const [admin, victim] = [await openSession(server), await openSession(server)];
  const failure = victim.failure(
    `CREATE CATALOG pg PROPERTIES ('password' = 'hunter2', 'type' = 'jdbc', 'user' = 'u', 'jdbc_url' = '${url}')`,
  );
  await once(silent, 'connection');
  expect(await processOf(admin, victim.id)).toMatchObject({ Info: 'CREATE CATALOG `pg` ...' });
  await admin.run(`KILL QUERY ${victim.id}`);
  expect(await failure).toMatch(/^1317: /);
});
