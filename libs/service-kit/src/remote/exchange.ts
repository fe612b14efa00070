import { once } from 'node:events';
import { type ClientRequest, type IncomingMessage, request } from 'node:http';
import { framesOf, writeFrame } from './frames';
import type { Link } from './link';
import { explainConnectFailure } from './link-security';
import {
  type Call,
  type Ending,
  failureOf,
  NoAnswer,
  NotSent,
  type RequestFrame,
  type ResponseFrame,
} from './protocol';

/** After its link is lost, a response is read for as long as it keeps coming: its sender may have finished. */
const STALL_CHECK_MS = 500;

/** The caller's side of one call over HTTP. */
export class Exchange {
  private readonly request: ClientRequest;
  private readonly frames: Promise<AsyncIterator<ResponseFrame, undefined>>;
  private readonly closing = new AbortController();
  private sent = false;
  private waiting = false;
  private stallCheck: NodeJS.Timeout | undefined;

  constructor(
    private readonly link: Link,
    call: Call,
    private readonly body?: AsyncIterable<Uint8Array>,
  ) {
    if (link.lost.aborted) throw new NotSent((link.lost.reason as Error).message);
    this.request = request({ agent: link.streams, method: 'POST', path: `/${call.contract}/${call.method}` });
    this.request.once('socket', (socket) => {
      if (this.request.reusedSocket) this.sent = true;
      else socket.once('secureConnect', () => (this.sent = true));
    });
    this.frames = new Promise((resolve, reject) => {
      this.request.on('error', reject).once('response', (reply: IncomingMessage) => resolve(framesOf(reply)));
    });
    this.frames.catch(() => undefined);
    link.lost.addEventListener('abort', () => this.watchForStall(), { signal: this.closing.signal });
    this.write({ kind: 'call', link: link.name, call });
    if (body === undefined) this.request.end();
  }

  /** The reply's next item, or its ending. Throws `NotSent` or `NoAnswer`. */
  async next(): Promise<IteratorResult<unknown, Ending>> {
    for (;;) {
      const frame = await this.read();
      if (frame instanceof Uint8Array) return { value: frame };
      if (frame.kind === 'item') return { value: frame.item };
      if (frame.kind === 'body-wanted') {
        void this.upload();
        continue;
      }
      // A connection goes back to the pool only once both its request and its response have ended.
      await (await this.frames).next().catch(() => undefined);
      this.close();
      return { done: true, value: frame.ending };
    }
  }

  /** Cuts the connection, unless it has gone back to the pool. */
  close(): void {
    this.closing.abort();
    clearInterval(this.stallCheck);
    this.request.destroy();
  }

  private async read(): Promise<ResponseFrame> {
    this.waiting = true;
    try {
      const { value } = await (await this.frames).next();
      if (value === undefined) throw new Error('cut short');
      return value;
    } catch (error) {
      const { lost } = this.link;
      this.close();
      if (!this.sent) throw new NotSent(explainConnectFailure(error));
      throw lost.aborted ? lost.reason : new NoAnswer('the connection was lost', { cause: error });
    } finally {
      this.waiting = false;
    }
  }

  private write(frame: RequestFrame): boolean {
    return writeFrame(this.request, frame);
  }

  private async upload(): Promise<void> {
    const { signal } = this.closing;
    try {
      for await (const bytes of this.body ?? []) {
        if (signal.aborted) return;
        if (!this.write(bytes)) await once(this.request, 'drain', { signal });
      }
      this.endBody({ kind: 'body-end' });
    } catch (error) {
      this.endBody({ kind: 'body-end', failure: failureOf(error) });
    }
  }

  private endBody(frame: RequestFrame): void {
    if (this.request.destroyed) return;
    this.write(frame);
    this.request.end();
  }

  private watchForStall(): void {
    let heard: number | undefined = -1;
    this.stallCheck = setInterval(() => {
      const now = this.request.socket?.bytesRead;
      if (this.waiting && now === heard) this.close();
      heard = this.waiting ? now : -1;
    }, STALL_CHECK_MS);
  }
}
