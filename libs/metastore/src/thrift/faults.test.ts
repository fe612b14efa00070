import { once } from 'node:events';
import { type AddressInfo, createServer, type Socket } from 'node:net';
import { gzipSync } from 'node:zlib';
import { OutcomeUnknown } from '@thetis/errors';
import { expect, onTestFinished, test } from 'vitest';
import { openMetastore } from '../open-metastore';
import { encodeMessage, list, MESSAGE, type Struct, struct, textMap, TYPE } from './binary-protocol';
import { MessageDecoder } from './message-decoder';

const { signal } = new AbortController();
const NAMES = struct({ 0: list(TYPE.string, ['db']) });
const TABLE = struct({ 1: 't', 2: 'db', 9: textMap({ pointer: '0' }) });

type Answer = Struct | 'drop' | 'silence' | 'unknown';

/** A metastore that fails as it is told to. It notes each call but the greeting. */
async function faulty(answers: Record<string, Answer>) {
  const [calls, sockets] = [[] as string[], new Set<Socket>()];
  const server = createServer((socket) => {
    sockets.add(socket.on('close', () => sockets.delete(socket)).on('error', () => undefined));
    let decoder = new MessageDecoder(false);
    socket.on('data', (chunk) => {
      const call = decoder.push(chunk);
      if (!call) return;
      decoder = new MessageDecoder(false);
      if (call.name !== 'set_ugi') calls.push(call.name);
      const answer = answers[call.name] ?? struct({});
      if (answer === 'drop') socket.destroy();
      else if (answer === 'unknown') {
        socket.write(encodeMessage({ ...call, kind: MESSAGE.exception, body: struct({ 1: 'Invalid', 2: 1 }) }, false));
      } else if (answer !== 'silence')
        socket.write(encodeMessage({ ...call, kind: MESSAGE.reply, body: answer }, false));
    });
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => void server.close());
  return { calls, sockets, uri: `thrift://127.0.0.1:${(server.address() as AddressInfo).port}` };
}

function open(servers: { uri: string }[], more = {}) {
  const metastore = openMetastore('c', 'hms', { 'hive.metastore.uris': servers.map(({ uri }) => uri).join(), ...more });
  onTestFinished(() => metastore.close());
  return metastore;
}

test('a read goes on to the next address, and stays there', async () => {
  const [first, second] = [await faulty({ get_all_databases: 'drop' }), await faulty({ get_all_databases: NAMES })];
  const metastore = open([first, second]);
  expect(await metastore.listDatabases(signal)).toEqual(['db']);
  second.sockets.forEach((socket) => socket.destroy());
  expect(await metastore.listDatabases(signal)).toEqual(['db']);
  expect(first.calls).toHaveLength(1);
});

test('each address is named when none answers', async () => {
  const servers = [await faulty({ set_ugi: 'drop' }), await faulty({ get_all_databases: 'silence' })];
  const failure = open(servers, { 'hive.metastore.client.socket.timeout': '1' }).listDatabases(signal);
  await expect(failure).rejects.toThrow("The metastore of catalog 'c' is out of reach");
  await expect(failure).rejects.toThrow(`${servers[0].uri}: `);
  await expect(failure).rejects.toThrow(`${servers[1].uri}: no answer within 1 s`);
});

test('a change passes over an address that does not greet, and is never sent twice', async () => {
  const servers = [await faulty({ set_ugi: 'drop' }), await faulty({ drop_table: 'drop' }), await faulty({})];
  await expect(open(servers).dropTable('db', 't', signal)).rejects.toBeInstanceOf(OutcomeUnknown);
  expect(servers.map(({ calls }) => calls)).toEqual([[], ['drop_table'], []]);
});

test('cancellation ends the call and its connection', async () => {
  const [server, controller] = [await faulty({ get_all_databases: 'silence' }), new AbortController()];
  const call = open([server]).listDatabases(controller.signal);
  await expect.poll(() => server.calls).toHaveLength(1);
  controller.abort(new Error('killed'));
  await expect(call).rejects.toThrow('killed');
  await expect.poll(() => server.sockets.size).toBe(0);
});

test('an old server is asked in its own terms', async () => {
  const server = await faulty({ get_table_req: 'unknown', get_table: struct({ 0: TABLE }) });
  const metastore = open([server]);
  expect(await metastore.getTable('db', 't', signal)).toMatchObject({ name: 't' });
  await metastore.getTable('db', 't', signal);
  expect(server.calls).toEqual(['get_table_req', 'get_table', 'get_table']);
});

test.each([
  ['is lost', { heartbeat: struct({ 1: struct({ 1: 'No such lock' }) }) }, false, 'source-failed'],
  ['is held while the answer is lost', { alter_table_with_environment_context: 'drop' }, true, 'unavailable'],
] as const)('a lock that %s is released', async (_, fault, isSent, code) => {
  const granted = { get_table_req: struct({ 0: struct({ 1: TABLE }) }), lock: struct({ 0: struct({ 1: 5n, 2: 1 }) }) };
  const server = await faulty({ ...granted, ...fault });
  const swap = open([server]).swapTable({ database: 'db', name: 't', guard: 'pointer' }, (table) => table, signal);
  await expect(swap).rejects.toMatchObject({ code });
  expect(server.calls.includes('alter_table_with_environment_context')).toBe(isSent);
  expect(server.calls.at(-1)).toBe('unlock');
});

test("a rename tells both names, also in version 4's packed message, and an unreadable one tells none", async () => {
  const packed = gzipSync('{"db":"a","table":"old"}').toString('base64');
  const event = (id: bigint, format: string) =>
    struct({ 1: id, 3: 'ALTER_TABLE', 4: 'b', 5: 'new', 6: packed, 7: format });
  const events = list(TYPE.struct, [event(1n, 'gzip(json-2.0)'), event(2n, 'other')]);
  const server = await faulty({ get_next_notification: struct({ 0: struct({ 1: events }) }) });
  expect((await open([server]).events!.after(0n, 9, signal)).map(({ database, table }) => [database, table])).toEqual([
    ['a', 'old'],
    ['b', 'new'],
    [undefined, undefined],
  ]);
});
