import { isUtf8 } from 'node:buffer';
import type { IncomingMessage, OutgoingHttpHeaders, ServerResponse } from 'node:http';
import { finished, PassThrough } from 'node:stream';
import { ThetisError } from '@thetis/errors';

/** How long a client that has its answer may go on sending. */
const LINGER_MS = 300_000;

/** A request whose body is streamed, and which may be answered before all of it has come. */
export class Upload {
  /** Aborted when the client goes away before the end of its body. */
  readonly controller = new AbortController();

  constructor(
    private readonly request: IncomingMessage,
    private readonly response: ServerResponse,
  ) {
    finished(request, (error) => {
      if (error) this.controller.abort(new ThetisError('cancelled', 'The client went away before the end of its data'));
    });
  }

  /** All but the credentials. Node reads their bytes as Latin-1, though most clients mean UTF-8. */
  get headers(): Record<string, string> {
    const entries = Object.entries(this.request.headers).filter(([name]) => name !== 'authorization');
    return Object.fromEntries(
      entries.map(([name, value]) => {
        const bytes = Buffer.from(String(value), 'latin1');
        return [name, bytes.toString(isUtf8(bytes) ? 'utf8' : 'latin1')];
      }),
    );
  }

  /** Nothing is read until this is iterated. It has its own stream, since giving up on the request's ends the socket. */
  async *body(): AsyncGenerator<Uint8Array> {
    const { signal } = this.controller;
    signal.throwIfAborted();
    const body = new PassThrough();
    signal.addEventListener('abort', () => body.destroy(signal.reason as Error));
    yield* this.request.pipe(body);
  }

  /**
   * Sends the whole answer at once, then discards what the client still sends. Closing a socket with unread data resets
   * it, and a client that reads only after it has sent everything would never see why it failed.
   */
  async answer(status: number, reply: object, headers: OutgoingHttpHeaders = {}): Promise<void> {
    const { request, response } = this;
    const text = `${JSON.stringify(reply, undefined, 4)}\n`;
    response.writeHead(status, {
      ...headers,
      'content-type': 'application/json; charset=utf-8',
      'content-length': Buffer.byteLength(text),
    });
    response.write(text);

    const limit = setTimeout(() => request.destroy(), LINGER_MS);
    finished(request.unpipe().resume(), () => {
      clearTimeout(limit);
      response.end();
    });
    // Node holds a write back until the next tick; a shutdown must not close the socket before that.
    await new Promise(setImmediate);
  }
}
