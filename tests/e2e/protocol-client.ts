import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { connect } from 'node:net';
import { onTestFinished } from 'vitest';

export const CLIENT = { MULTI_STATEMENTS: 1 << 16, DEPRECATE_EOF: 1 << 24 };
/** PROTOCOL_41, SECURE_CONNECTION and PLUGIN_AUTH. */
const BASIC_FLAGS = (1 << 9) | (1 << 15) | (1 << 19);

const sha1 = (...parts: (Buffer | string)[]) =>
  parts.reduce((hash, part) => hash.update(part), createHash('sha1')).digest();

export function scramble(password: string, challenge: Buffer) {
  const mask = sha1(challenge, sha1(sha1(password)));
  return Buffer.from(sha1(password).map((byte, at) => byte ^ mask[at]!));
}

export function errorIn(packet: Buffer | undefined) {
  if (packet?.[0] !== 0xff) return undefined;
  return { errno: packet.readUInt16LE(1), message: packet.toString('utf8', 9) };
}

/** A client for what drivers hide: single packets, odd commands, and not reading. It closes with its test. */
export async function openWire(port: number) {
  const socket = connect(port, '127.0.0.1');
  socket.on('error', () => socket.destroy());
  onTestFinished(() => void socket.destroy());
  await once(socket, 'connect');
  const chunks: AsyncIterator<Buffer> = socket[Symbol.asyncIterator]();
  let pending = Buffer.alloc(0);
  let sequence = 0;

  /** Undefined once the server has closed the connection. */
  async function read() {
    while (pending.length < 4 || pending.length < 4 + pending.readUIntLE(0, 3)) {
      const { done, value } = await chunks.next().catch(() => ({ done: true, value: undefined }));
      if (done) return undefined;
      pending = Buffer.concat([pending, value]);
    }
    if (pending[3] !== sequence++ % 256) throw new Error(`Packet ${pending[3]} is out of order`);
    const payload = pending.subarray(4, 4 + pending.readUIntLE(0, 3));
    pending = pending.subarray(4 + payload.length);
    return payload;
  }

  function write(...parts: (Buffer | string | number[])[]) {
    const payload = Buffer.concat(parts.map((part) => Buffer.from(part)));
    const { length } = payload;
    socket.write(Buffer.concat([Buffer.from([length, length >> 8, length >> 16, sequence++]), payload]));
  }

  function send(command: number, body: Buffer | string | number[] = '') {
    sequence = 0;
    write([command], body);
  }

  const greeting = (await read())!;
  return {
    socket,
    greeting,
    read,
    write,
    send,
    get id() {
      return greeting.readUInt32LE(greeting.indexOf(0) + 1);
    },
    /** Answers the greeting, with no password. */
    logIn(flags = 0, plugin = 'mysql_native_password') {
      const fixed = Buffer.alloc(32);
      fixed.writeUInt32LE(BASIC_FLAGS | flags);
      write(fixed, 'root\0', [0], `${plugin}\0`);
      return read();
    },
    /** Sends a command and reads `count` packets. */
    async ask(command: number, body: Buffer | string | number[] = '', count = 1) {
      send(command, body);
      const packets: Buffer[] = [];
      while (packets.length < count) packets.push((await read())!);
      return packets;
    },
  };
}
