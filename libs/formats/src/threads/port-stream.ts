import type { MessagePort } from 'node:worker_threads';
import { type ErrorCode, messageOf, ThetisError } from '@thetis/errors';

/** So many items may be on their way, or waiting, at once. */
const WINDOW = 8;

type Parcel<T> = { item: T } | { done: true } | { code: ErrorCode; message: string };

/**
 * Sends `items` as fast as the other end takes them, and stops when the port closes. A failure of theirs is sent too.
 * `detach` gives an item whose bytes are its own, and those bytes, which move to the other thread.
 */
export async function sendAll<T>(
  port: MessagePort,
  items: AsyncIterable<T> | Iterable<T>,
  detach: (item: T) => [unknown, ArrayBuffer],
): Promise<void> {
  const state = { room: WINDOW, closed: false, wake: (): void => undefined };
  port.on('message', () => {
    state.room++;
    state.wake();
  });
  port.on('close', () => {
    state.closed = true;
    state.wake();
  });
  try {
    for await (const shared of items) {
      const [item, bytes] = detach(shared);
      port.postMessage({ item } satisfies Parcel<unknown>, [bytes]);
      if (--state.room === 0 && !state.closed) await new Promise<void>((resolve) => (state.wake = resolve));
      if (state.closed) return;
    }
    port.postMessage({ done: true } satisfies Parcel<T>);
  } catch (error) {
    const code = error instanceof ThetisError ? error.code : 'internal';
    port.postMessage({ code, message: messageOf(error) } satisfies Parcel<T>);
  }
}

/** What `sendAll` sends to the port's other end. It closes the port when it ends, for whatever reason. */
export async function* receiveAll<T>(port: MessagePort, signal: AbortSignal): AsyncGenerator<T> {
  const parcels: Parcel<T>[] = [];
  let wake = (): void => undefined;
  const arrive = (parcel: Parcel<T>): void => {
    parcels.push(parcel);
    wake();
  };
  const onAbort = (): void => wake();
  port.on('message', arrive);
  port.on('close', () => arrive({ code: 'internal', message: 'A thread that decodes data has stopped' }));
  signal.addEventListener('abort', onAbort);
  try {
    for (;;) {
      signal.throwIfAborted();
      const parcel = parcels.shift();
      if (parcel === undefined) {
        await new Promise<void>((resolve) => (wake = resolve));
      } else if ('item' in parcel) {
        port.postMessage(null);
        yield parcel.item;
      } else if ('done' in parcel) {
        return;
      } else {
        throw new ThetisError(parcel.code, parcel.message);
      }
    }
  } finally {
    signal.removeEventListener('abort', onAbort);
    port.close();
  }
}
