import { messageOf, OutcomeUnknown, Slots, ThetisError } from '@thetis/errors';
import type { Address, ThriftAccess } from '../metastore-properties';
import { list, MESSAGE, type Message, struct, TYPE, type Value } from './binary-protocol';
import { Connection } from './connection';
import { asStruct, asText } from './structs';

const MAX_READERS = 8;
const IDLE_MS = 60_000;
const UNKNOWN_METHOD = 1;

type Arguments = Readonly<Record<number, Value | undefined>>;

/** The metastore answered with an exception. */
export class Refusal extends ThetisError {
  constructor(
    message: string,
    /** Its place in the call's `throws`, which is all that tells its class. */
    readonly exception: number | 'unknown-method' | 'undeclared',
  ) {
    super('source-failed', message);
  }
}

export function isRefusal(error: unknown, ...exceptions: Refusal['exception'][]): error is Refusal {
  return error instanceof Refusal && exceptions.includes(error.exception);
}

/** Calls to whichever of a metastore's addresses answers. It stays with that one until it fails. */
export class ThriftClient {
  private preferred = 0;
  private closed = false;
  private readonly readers = new Slots(MAX_READERS);
  private readonly idle = new Map<Connection, NodeJS.Timeout>();

  constructor(
    private readonly catalog: string,
    private readonly access: ThriftAccess,
  ) {}

  /** For a call that does no harm if it is made twice. */
  async read(name: string, args: Arguments, signal: AbortSignal): Promise<Value | undefined> {
    await this.readers.take(signal);
    try {
      const ask = async (connection: Connection): Promise<Message> => {
        const reply = await connection.call(name, struct(args), signal);
        this.keep(connection);
        return reply;
      };
      // The server may have dropped a kept connection, which says nothing of a new one.
      const kept = this.takeIdle();
      const reply = kept && (await ask(kept).catch(() => undefined));
      return this.resultOf(reply ?? (await this.withFailover(ask, signal)));
    } finally {
      this.readers.give();
    }
  }

  /** Sent once, on a connection that has only just answered. */
  async change(name: string, args: Arguments, signal: AbortSignal): Promise<Value | undefined> {
    const connection = await this.withFailover(async (opened) => opened, signal);
    const reply = await connection.call(name, struct(args), signal).catch((error: unknown) => {
      const message = `${this.source} did not answer ${name}, which it may have applied: ${messageOf(error)}`;
      throw new OutcomeUnknown(message, { cause: error });
    });
    this.keep(connection);
    return this.resultOf(reply);
  }

  close(): void {
    this.closed = true;
    for (let kept = this.takeIdle(); kept; kept = this.takeIdle()) kept.close();
  }

  private get source(): string {
    return `The metastore of catalog '${this.catalog}'`;
  }

  private async withFailover<T>(work: (connection: Connection) => Promise<T>, signal: AbortSignal): Promise<T> {
    const { addresses, user } = this.access;
    const failures: string[] = [];
    for (const address of [...addresses.slice(this.preferred), ...addresses.slice(0, this.preferred)]) {
      signal.throwIfAborted();
      const connection = new Connection(address, this.access);
      try {
        // Any answer will do: a server that takes no user's name says so, and goes on.
        await connection.call('set_ugi', struct({ 1: user, 2: list(TYPE.string, []) }), signal);
        const result = await work(connection);
        this.preferred = addresses.indexOf(address);
        return result;
      } catch (error) {
        connection.close();
        signal.throwIfAborted();
        failures.push(`${uriOf(address)}: ${messageOf(error)}`);
      }
    }
    throw new ThetisError('source-failed', `${this.source} is out of reach (${failures.join('; ')})`);
  }

  private resultOf({ kind, name, body }: Message): Value | undefined {
    const refusal = (exception: Refusal['exception'], fields: Value): Refusal => {
      const words = asText(asStruct(fields).get(1)).split('\n', 1).join().slice(0, 1000);
      return new Refusal(`${this.source} refused ${name}: ${words}`, exception);
    };
    if (kind === MESSAGE.exception)
      throw refusal(body.get(2) === UNKNOWN_METHOD ? 'unknown-method' : 'undeclared', body);
    for (const [id, value] of body) if (id !== 0) throw refusal(id, value);
    return body.get(0);
  }

  private takeIdle(): Connection | undefined {
    for (const [connection, timer] of this.idle) {
      clearTimeout(timer);
      this.idle.delete(connection);
      if (connection.isOpen && connection.address === this.access.addresses[this.preferred]) return connection;
      connection.close();
    }
    return undefined;
  }

  private keep(connection: Connection): void {
    if (this.closed || this.idle.size >= MAX_READERS) return connection.close();
    const retire = (): void => {
      this.idle.delete(connection);
      connection.close();
    };
    this.idle.set(connection, setTimeout(retire, IDLE_MS).unref());
  }
}

function uriOf({ host, port }: Address): string {
  return `thrift://${host.includes(':') ? `[${host}]` : host}:${port}`;
}
