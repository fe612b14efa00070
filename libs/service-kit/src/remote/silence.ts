import type { Socket } from 'node:net';

/** Calls `onTick` at each interval until the socket closes, with the number of them in which nothing has come. */
export function watchSilence(socket: Socket, everyMs: number, onTick: (silentTicks: number) => void): void {
  let heard = socket.bytesRead;
  let silentTicks = 0;
  const timer = setInterval(() => {
    silentTicks = socket.bytesRead === heard ? silentTicks + 1 : 0;
    heard = socket.bytesRead;
    onTick(silentTicks);
  }, everyMs).unref();
  socket.once('close', () => clearInterval(timer));
}
