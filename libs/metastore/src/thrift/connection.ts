import { connect, type Socket } from 'node:net';
import type { Address, ThriftAccess } from '../metastore-properties';
import { encodeMessage, MESSAGE, type Message, type Struct } from './binary-protocol';
import { MessageDecoder } from './message-decoder';

/** A socket to a metastore, for one call at a time. Whatever fails a call ends the connection. */
export class Connection {
  private readonly socket: Socket;
  private sequence = 0;
  private failure?: Error;
  private pending?: { readonly take: (chunk: Buffer) => void; readonly fail: (error: unknown) => void };

  constructor(
    readonly address: Address,
    private readonly access: Pick<ThriftAccess, 'timeoutMs' | 'isFramed'>,
  ) {
    // The timer of a call keeps the process alive; an idle socket does not.
    this.socket = connect({ ...address, noDelay: true }).unref();
    this.socket.on('data', (chunk) => (this.pending ? this.pending.take(chunk) : this.close()));
    this.socket.on('error', (error: NodeJS.ErrnoException) => this.end(new Error(error.code ?? error.message)));
    this.socket.on('close', () => this.end(new Error('it closed the connection')));
  }

  get isOpen(): boolean {
    return this.failure === undefined;
  }

  async call(name: string, body: Struct, signal: AbortSignal): Promise<Message> {
    signal.throwIfAborted();
    if (this.failure) throw this.failure;
    const { timeoutMs, isFramed } = this.access;
    const sequence = ++this.sequence;
    const decoder = new MessageDecoder(isFramed);
    const abort = (): void => this.pending?.fail(signal.reason);
    const timer = setTimeout(() => this.end(new Error(`no answer within ${timeoutMs / 1000} s`)), timeoutMs);
    signal.addEventListener('abort', abort);
    try {
      const reply = await new Promise<Message>((resolve, fail) => {
        const take = (chunk: Buffer): void => {
          timer.refresh();
          try {
            const message = decoder.push(chunk);
            if (message) resolve(message);
          } catch (error) {
            fail(error);
          }
        };
        this.pending = { take, fail };
        this.socket.write(encodeMessage({ kind: MESSAGE.call, name, sequence, body }, isFramed));
      });
      if (reply.sequence !== sequence || reply.kind === MESSAGE.call) throw new Error('it answered another call');
      return reply;
    } catch (error) {
      this.close();
      throw error;
    } finally {
      this.pending = undefined;
      clearTimeout(timer);
      signal.removeEventListener('abort', abort);
    }
  }

  close(): void {
    this.end(new Error('the connection was closed'));
  }

  private end(failure: Error): void {
    this.failure ??= failure;
    this.pending?.fail(failure);
    this.socket.destroy();
  }
}
