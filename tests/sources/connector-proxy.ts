import { once } from 'node:events';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';

/** Stands between a connector and its real source, to cause the faults of a network. */
export async function startProxy(targetPort: number) {
  const sockets = new Set<Socket>();
  let silent = false;
  const track = (socket: Socket) => {
    sockets.add(socket);
    return socket.on('error', () => socket.destroy()).on('close', () => sockets.delete(socket));
  };
  const server = createServer((client) => {
    track(client);
    if (silent) return;
    const source = track(connect(targetPort, '127.0.0.1'));
    client.pipe(source).pipe(client);
    client.on('close', () => source.destroy());
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');

  const cut = () => sockets.forEach((socket) => socket.destroy());
  return {
    port: (server.address() as AddressInfo).port,
    connections: () => sockets.size,
    /** Ends every connection, as a restart of the source does. */
    cut,
    /** Leaves every connection open and passes nothing on, as a firewall that forgot them does. */
    freeze: () => sockets.forEach((socket) => socket.unpipe().pause()),
    /** Accepts new connections and never answers them. */
    silence: () => void (silent = true),
    async stop() {
      cut();
      await new Promise((resolve) => server.close(resolve));
    },
  };
}
