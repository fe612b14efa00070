import { Redis } from 'ioredis';
import { findProgram } from '../programs';
import { type Command, HOST, type Server, testbedPort } from '../server';

const PACKAGE = 'redis-server';

export interface RedisAccess {
  /** `ioredis` takes this as it is. */
  readonly login: { readonly host: string; readonly port: number; readonly password: string };
  readonly url: string;
}

export function redisAccess(port: number, password: string): RedisAccess {
  return { login: { host: HOST, port, password }, url: `redis://:${password}@${HOST}:${port}` };
}

export const REDIS = redisAccess(testbedPort(26379), 'testbed-secret');

/** A Redis that keeps nothing on disk, and so starts empty. */
export function redisCommand({ login: { host, port, password } }: RedisAccess): Command {
  return {
    program: findProgram('redis-server', PACKAGE),
    args: ['--bind', host, '--port', String(port), '--requirepass', password, '--save', ''],
  };
}

/** Sends one command on a connection of its own. */
export async function askRedis({ login }: RedisAccess, command: string, ...args: string[]): Promise<unknown> {
  const client = new Redis({ ...login, lazyConnect: true, retryStrategy: () => null });
  // The failure rejects `connect` as well; unheard, the event would be printed.
  client.on('error', () => undefined);
  try {
    await client.connect();
    return await client.call(command, ...args);
  } finally {
    client.disconnect();
  }
}

export const redis: Server = {
  port: REDIS.login.port,
  debianPackage: PACKAGE,
  systemUser: 'redis',
  stopSignal: 'SIGTERM',
  initialize: () => Promise.resolve(),
  prepare: () => redisCommand(REDIS),

  async probe() {
    await askRedis(REDIS, 'PING');
  },

  instructions: [`REDISCLI_AUTH=${REDIS.login.password} redis-cli -h ${HOST} -p ${REDIS.login.port}`, REDIS.url],
};
