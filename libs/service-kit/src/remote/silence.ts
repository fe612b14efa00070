import type { Socket } from 'node:net';

/**
 * Calls `onTick` at each interval until the socket closes, with the number of them in which nothing has come. Gives the
 * function that stops it sooner.
 */
export function watchSilence(socket: Socket, everyMs: number, onTick: (silentTicks: number) => void): () => void {
  let heard = socket.bytesRead;
  let silentTicks = 0;
  const timer = setInterval(() => {
    silentTicks = socket.bytesRead === heard ? silentTicks + 1 : 0;
    heard = socket.bytesRead;
    onTick(silentTicks);
  }, everyMs).unref();
  const stop = (): void => clearInterval(timer);
  socket.once('close', stop);
  return stop;
}
