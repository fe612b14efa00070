import type { Socket } from 'node:net';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { ThetisError } from '@thetis/errors';
import { Capability } from './capabilities';
import { Channel } from './channel';
import { runCommand } from './commands';
import { type Conversation, statusOf } from './conversation';
import { ProtocolError } from './error-numbers';
import { type PacketLimit, wasSkipped } from './framing';
import type { Client, ServerHandler, SessionHandler } from './handler';
import { type Claim, shakeHands } from './handshake';
import { fileRequest, LocalFile } from './local-file';
import { StatementTable } from './prepared/statement-table';
import { errorPacket, Replies } from './replies';

export const MAX_PACKET_BYTES = 64 * 1024 * 1024;

const HANDSHAKE_TIMEOUT_MS = 10_000;
/** How long a connection that is being closed has to read its last reply. */
const LINGER_MS = 1000;
const LONGEST_TIMER_MS = 2 ** 31 - 1;

function packetLimit({ maxPacketBytes }: SessionHandler): PacketLimit {
  return { bytes: Math.min(maxPacketBytes, MAX_PACKET_BYTES), skipExcess: true };
}

function destroySoon(socket: Socket): void {
  if (socket.destroyed) return;
  const timer = setTimeout(() => socket.destroy(), LINGER_MS);
  socket.once('close', () => clearTimeout(timer));
}

/** Answers with an error in place of a greeting. */
export function refuseConnection(socket: Socket, error: ThetisError | ProtocolError): void {
  socket.on('error', () => socket.destroy());
  const channel = new Channel(socket);
  channel.write(errorPacket(error));
  channel.end();
  destroySoon(socket);
}

/** One client's connection, from the greeting to the close. */
export class MysqlConnection implements Client {
  readonly host: string;
  readonly port: number;
  private readonly channel: Channel;
  private readonly closing = new AbortController();
  /** Set once a client that offers its files has logged in. */
  private readFilePacket: (() => Promise<Buffer>) | undefined;
  private file: LocalFile | undefined;

  constructor(
    readonly id: number,
    private readonly socket: Socket,
    private readonly handler: ServerHandler,
  ) {
    this.host = socket.remoteAddress ?? '';
    this.port = socket.remotePort ?? 0;
    this.channel = new Channel(socket);
    for (const event of ['end', 'error', 'close']) socket.on(event, () => this.leave());
  }

  get signal(): AbortSignal {
    return this.closing.signal;
  }

  /** Resolves when the connection's work has ended. It never rejects. */
  async serve(handshakeTimeoutMs = HANDSHAKE_TIMEOUT_MS): Promise<void> {
    try {
      const conversation = await this.logIn(handshakeTimeoutMs);
      while (!this.signal.aborted) await this.answerCommand(conversation);
    } catch (error) {
      if (!this.signal.aborted) this.sendError(error);
    }
    this.leave();
    this.channel.end();
  }

  close(reason: ThetisError): void {
    if (this.signal.aborted) return;
    this.closing.abort(reason);
    destroySoon(this.socket);
  }

  readFile(name: string): AsyncIterable<Uint8Array> {
    const { readFilePacket } = this;
    if (!readFilePacket) {
      const options = 'mysql --local-infile, or allowLoadLocalInfile=true for JDBC';
      throw new ThetisError('local-files-off', `The client has not enabled LOAD DATA LOCAL (${options})`);
    }
    return {
      [Symbol.asyncIterator]: () => {
        this.channel.write(fileRequest(name));
        this.file = new LocalFile(readFilePacket);
        return this.file.chunks();
      },
    };
  }

  private leave(): void {
    this.close(new ThetisError('cancelled', 'The client closed the connection'));
  }

  private async logIn(timeoutMs: number): Promise<Conversation> {
    const { channel } = this;
    const handshake = await this.within(timeoutMs, shakeHands(channel, this.id, this.signal));
    const { capabilities, user, database, proves } = handshake;
    const session = await this.handler.logIn({ client: this, user, proves });
    if (database !== '') await session.useDatabase(database);
    const replies = new Replies(channel, capabilities);
    replies.ok(statusOf(session));
    if (capabilities & Capability.LOCAL_FILES) {
      this.readFilePacket = () => this.within(session.idleTimeoutMs, channel.read(packetLimit(session), this.signal));
    }
    return {
      session,
      replies,
      statements: new StatementTable(),
      multipleStatements: (capabilities & Capability.MULTI_STATEMENTS) !== 0,
      pause: () => this.within(session.idleTimeoutMs, this.pause()),
      changeUser: (body) => this.changeUser(session, async () => this.within(timeoutMs, handshake.readChange(body))),
      quit: () => this.leave(),
    };
  }

  /** As in MySQL, a connection that fails to change its user ends, so it serves for no guessing of passwords. */
  private async changeUser(session: SessionHandler, readClaim: () => Promise<Claim>): Promise<void> {
    try {
      const { user, database, proves } = await readClaim();
      await session.changeUser({ client: this, user, proves });
      if (database !== '') await session.useDatabase(database);
    } catch (error) {
      this.leave();
      throw error;
    }
  }

  private async answerCommand(conversation: Conversation): Promise<void> {
    const { session } = conversation;
    let received = false;
    try {
      const packet = await this.within(session.idleTimeoutMs, this.nextCommand(packetLimit(session)));
      received = true;
      await runCommand(conversation, packet);
    } catch (error) {
      if (!received && !wasSkipped(error)) throw error;
      await this.file?.skipRest();
      this.sendError(error);
    }
    this.file = undefined;
    this.channel.flush();
  }

  private async nextCommand(limit: PacketLimit): Promise<Buffer> {
    await this.pause();
    return this.channel.readCommand(limit, this.signal);
  }

  /** Without the turn, a long run of commands that need no I/O would keep every other client waiting. */
  private async pause(): Promise<void> {
    await nextTurn();
    await this.channel.keepPace(this.signal);
  }

  /** Closes the connection if the client keeps `wait` waiting for too long. */
  private async within<T>(timeoutMs: number, wait: Promise<T>): Promise<T> {
    const giveUp = (): void => this.close(new ThetisError('timeout', 'The client was idle for too long'));
    const timer = setTimeout(giveUp, Math.min(timeoutMs, LONGEST_TIMER_MS));
    try {
      return await wait;
    } finally {
      clearTimeout(timer);
    }
  }

  private sendError(error: unknown): void {
    const expected = error instanceof ThetisError || error instanceof ProtocolError;
    if (!expected) this.handler.reportFault(error);
    this.channel.write(
      errorPacket(expected ? error : new ThetisError('internal', "Internal error. The server's log has the details")),
    );
  }
}
