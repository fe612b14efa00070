import { once } from 'node:events';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';

const BYTES_BEFORE_HOLDING = 20_000;

/** Stands before PostgreSQL, and can stop each COPY after its first rows, so that a test acts in the middle of a scan. */
export async function startHoldingProxy(targetPort: number) {
  const sockets = new Set<Socket>();
  const held = new Set<Socket>();
  let holding = false;
  const server = createServer({ noDelay: true }, (client) => {
    const source = connect({ port: targetPort, host: '127.0.0.1', noDelay: true });
    let sinceRequest = 0;
    client.on('data', () => (sinceRequest = 0)).pipe(source);
    source.on('data', (chunk) => {
      const room = holding ? BYTES_BEFORE_HOLDING - sinceRequest : Infinity;
      sinceRequest += chunk.length;
      client.write(chunk.subarray(0, Math.max(0, room)));
      if (chunk.length <= room) return;
      held.add(source.pause());
      source.unshift(chunk.subarray(Math.max(0, room)));
    });
    for (const socket of [client, source]) {
      sockets.add(socket);
      socket.on('error', () => socket.destroy());
      socket.on('close', () => [client, source].forEach((each) => each.destroy()));
    }
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    port: (server.address() as AddressInfo).port,
    hold: () => void (holding = true),
    countHeld: () => held.size,
    release() {
      holding = false;
      for (const socket of held) socket.resume();
      held.clear();
    },
    async stop() {
      for (const socket of sockets) socket.destroy();
      await new Promise((resolve) => server.close(resolve));
    },
  };
}
