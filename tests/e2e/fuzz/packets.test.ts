import { connect } from 'node:net';
import { expect, test } from 'vitest';
import { startThetis } from '../../support/thetis-server';
import { CAMPAIGN, type Chance, fuzz } from './campaign';
import { TABLES, unlessHung, watchLog } from './server-faults';

const bytesOf = (...parts: (string | number[])[]) => parts.flatMap((part) => [...Buffer.from(part)]);
const FIRST = [1, 0, 0, 0];

/** With PROTOCOL_41, SECURE_CONNECTION, MULTI_STATEMENTS, PLUGIN_AUTH, CONNECT_WITH_DB and LOCAL_FILES. */
const login = (deprecateEof: boolean) =>
  bytesOf([0x88, 0x82, 0x09, deprecateEof ? 1 : 0], Array(28).fill(0), 'root\0', [0], 'd\0mysql_native_password\0');

/** A type and a value of it. */
const PARAMETERS = [
  [1, 0, 255],
  [3, 0x80, 1, 2, 3, 4],
  [8, 0, 0, 0, 0, 0, 0, 0, 0, 128],
  [4, 0, 0, 0, 0xc0, 0x7f],
  [5, 0, 0, 0, 0, 0, 0, 0, 0xf0, 0x3f],
  [246, 0, ...bytesOf([4], '-1.5')],
  [10, 0, 4, 0xe8, 7, 2, 29],
  [12, 0, 11, 0xe8, 7, 2, 29, 1, 2, 3, 1, 0, 0, 0],
  [11, 0, 12, 1, 2, 0, 0, 0, 1, 2, 3, 1, 0, 0, 0],
  [253, 0, ...bytesOf([2], 'ab')],
  [252, 0, 0xfc, 1, 0, 0xff],
];

function execution(chance: Chance) {
  const [first, second] = [chance.pick(PARAMETERS), chance.pick(PARAMETERS)];
  const values = [...first.slice(0, 2), ...second.slice(0, 2), ...first.slice(2), ...second.slice(2)];
  return [0x17, ...FIRST, chance.below(2), ...FIRST, 0, 1, ...values];
}

/** A command, and the packets that follow it in the same exchange. */
const EXCHANGES: ((chance: Chance) => number[][])[] = [
  (chance) => [execution(chance)],
  (chance) => [execution(chance)],
  (chance) => [execution(chance)],
  (chance) => [[0x1c, ...FIRST, chance.below(3), 0, 0, 0]],
  (chance) => [bytesOf([0x18, ...FIRST, chance.below(3), 0], 'long')],
  (chance) => [[chance.pick([0x19, 0x1a]), ...FIRST]],
  (chance) => [[chance.pick([0x09, 0x0e, 0x1f])]],
  (chance) => [[0x1b, chance.below(3), 0]],
  () => [bytesOf([0x02], 'internal.d')],
  () => [bytesOf([0x03], 'SELECT 1; SELECT s FROM t')],
  () => [bytesOf([0x03], "LOAD DATA LOCAL INFILE 'f' INTO TABLE u"), bytesOf('1\t2\n'), []],
  () => [bytesOf([0x04], 't\0')],
  () => [bytesOf([0x11], 'root\0', [0], 'd\0', [45, 0], 'mysql_native_password\0')],
  () => [bytesOf([0x11], 'root\0', [0], '\0', [45, 0], 'caching_sha2_password\0'), []],
  (chance) => [[chance.below(40), ...chance.several(30, () => chance.below(256))]],
];

function damaged(bytes: number[], chance: Chance) {
  const at = chance.below(bytes.length + 1);
  const odd = () => (chance.oneIn(2) ? chance.below(256) : chance.pick([0, 1, 0x7f, 0xfb, 0xfc, 0xfd, 0xfe, 0xff]));
  if (chance.oneIn(5)) return bytes.slice(0, at);
  return bytes.toSpliced(at, chance.below(2), ...chance.several(chance.oneIn(4) ? 9 : 1, odd));
}

/** All that a client sends on one connection, with some payloads damaged, and now and then the frames around them. */
function conversation(chance: Chance) {
  const frame = (whole: number[], sequence: number, rarity: number) => {
    const payload = chance.oneIn(rarity) ? damaged(whole, chance) : whole;
    return [payload.length, 0, 0, sequence, ...payload];
  };
  const exchanges = chance.several(12, () => chance.pick(EXCHANGES)(chance));
  const stream = [
    ...frame(login(chance.oneIn(2)), 1, 8),
    ...frame(bytesOf([0x16], 'SELECT ?, k, at FROM t WHERE ? IS NOT NULL'), 0, 20),
    // The server answers between a command and what follows it, which takes a number.
    ...exchanges.flatMap((packets) => packets.flatMap((payload, index) => frame(payload, index && index + 1, 2))),
  ];
  return Buffer.from(chance.oneIn(8) ? damaged(stream, chance) : stream);
}

/** Makes the server close the connection once it has answered all before it. One that is out of step times out. */
const OUT_OF_ORDER = Buffer.alloc(600, 0x77);

test('no bytes from a client crash the server, hang it or meet an internal error', CAMPAIGN, async () => {
  const server = await startThetis();
  const logged = watchLog(server);
  const client = await server.connect();
  for (const statement of [...TABLES, 'SET GLOBAL wait_timeout = 1', 'SET wait_timeout = 3600'])
    await client.rows(statement);

  const faults = await fuzz('packets', 100, async (chance) => {
    const streams = Array.from({ length: 4 }, () => conversation(chance));
    const input = streams.map((stream) => stream.toString('hex')).join(' ');
    const closings = streams.map(async (stream) => {
      const socket = connect(server.mysqlPort, '127.0.0.1').resume();
      socket.write(Buffer.concat([stream, OUT_OF_ORDER]));
      await new Promise((closed) => socket.on('error', closed).on('close', closed));
    });
    await unlessHung(Promise.all(closings), input);
    const what = logged();
    return what === undefined ? undefined : { what, input };
  });
  expect(faults).toEqual([]);
  expect(await (await server.connect()).rows('SELECT 1')).toEqual([['1']]);
});
