import { createHash, randomInt } from 'node:crypto';
import { createServer, type Server } from 'node:net';
import { setTimeout } from 'node:timers/promises';
import { HOST } from './server';

/** One caller at a time. The lock is an abstract socket, which the kernel releases however its holder ends. */
export async function exclusively<T>(key: string, work: () => Promise<T>): Promise<T> {
  const address = `\0thetis-testbed-${createHash('sha256').update(key).digest('hex')}`;
  let lock: Server | undefined;
  while (!(lock = await tryListen(address))) await setTimeout(200);
  try {
    return await work();
  } finally {
    lock.close();
  }
}

/**
 * A port that stays this process's, even while nothing listens on it, so that a server can be started on it again.
 * It is below those that the kernel hands out, and locked against other callers of this function.
 */
export async function reservePort(): Promise<number> {
  for (;;) {
    const port = randomInt(10_000, 20_000);
    const lock = await tryListen(`\0thetis-testbed-port-${port}`);
    lock?.unref();
    if (lock && (await isPortFree(HOST, port))) return port;
  }
}

export async function isPortFree(host: string, port: number): Promise<boolean> {
  const listener = await tryListen({ host, port });
  if (listener) await new Promise((done) => listener.close(done));
  return listener !== undefined;
}

function tryListen(address: string | { host: string; port: number }): Promise<Server | undefined> {
  return new Promise((done, fail) => {
    const listener = createServer((socket) => socket.destroy());
    listener.on('error', (error: NodeJS.ErrnoException) => {
      if (error.code === 'EADDRINUSE') done(undefined);
      else fail(error);
    });
    listener.listen(address, () => {
      done(listener);
    });
  });
}
