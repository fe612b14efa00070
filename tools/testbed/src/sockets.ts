import { createHash } from 'node:crypto';
import { createServer, type Server } from 'node:net';
import { setTimeout } from 'node:timers/promises';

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
