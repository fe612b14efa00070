import { once } from 'node:events';
import { type AddressInfo, createServer, type Socket } from 'node:net';
import { Inject, Injectable } from '@nestjs/common';
import { hasCode, ThetisError } from '@thetis/errors';
import { MysqlConnection, ProtocolError, refuseConnection, type ServerHandler } from '@thetis/mysql-protocol';
import {
  LIFECYCLE,
  type Lifecycle,
  type Listener,
  LOGGER,
  type Logger,
  SETTINGS,
  type Settings,
} from '@thetis/service-kit';
import { SessionRegistry } from '../sessions/session-registry';
import { StatementRunner } from '../statements/statement-runner';
import { ConnectionIds } from './connection-ids';
import { MysqlSession } from './mysql-session';

const KEEP_ALIVE_MS = 60_000;

@Injectable()
export class MysqlListener implements Listener {
  private readonly server = createServer(
    { keepAlive: true, keepAliveInitialDelay: KEEP_ALIVE_MS },
    (socket) => void this.accept(socket),
  );
  private readonly connections = new Map<number, MysqlConnection>();
  private readonly handler: ServerHandler;
  /** Accepted, and waiting for an id. */
  private readonly waiting = new Set<Socket>();
  private closed: Promise<unknown> | undefined;

  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    @Inject(LOGGER) private readonly log: Logger,
    @Inject(LIFECYCLE) lifecycle: Lifecycle,
    @Inject(ConnectionIds) private readonly ids: ConnectionIds,
    @Inject(SessionRegistry) sessions: SessionRegistry,
    @Inject(StatementRunner) runner: StatementRunner,
  ) {
    this.handler = {
      logIn: async (login) => new MysqlSession(await sessions.logIn(login), sessions, runner),
      reportFault: (error) => log.error({ err: error }, 'A MySQL connection met an unexpected error'),
    };
    lifecycle.addListener('mysql', this);
  }

  async listen(host: string, port: number): Promise<number> {
    await once(this.server.listen({ host, port }), 'listening');
    this.server.on('error', (error) => this.log.error({ err: error }, 'Cannot accept a MySQL connection'));
    return (this.server.address() as AddressInfo).port;
  }

  stopAccepting(): void {
    this.closed ??= new Promise((resolve) => this.server.close(resolve));
  }

  async close(): Promise<void> {
    const reason = new ThetisError('unavailable', 'The server is shutting down');
    for (const connection of this.connections.values()) connection.close(reason);
    for (const socket of this.waiting) socket.destroy();
    await this.closed;
  }

  private async accept(socket: Socket): Promise<void> {
    const { maxConnections } = this.settings;
    if (this.connections.size + this.waiting.size >= maxConnections) {
      const message = `Too many connections: the limit is ${maxConnections}`;
      refuseConnection(socket, new ProtocolError('too-many-connections', message));
      return;
    }
    this.waiting.add(socket.on('error', () => socket.destroy()));
    try {
      const id = await this.ids.next();
      if (!socket.destroyed) this.serve(new MysqlConnection(id, socket, this.handler));
    } catch (error) {
      if (!hasCode(error, 'unavailable')) this.handler.reportFault(error);
      const cause = error instanceof ThetisError ? error.message : "the server's log has the details";
      refuseConnection(socket, new ThetisError('unavailable', `Cannot open a connection: ${cause}`));
    } finally {
      this.waiting.delete(socket);
    }
  }

  private serve(connection: MysqlConnection): void {
    this.connections.set(connection.id, connection);
    void connection.serve().then(() => this.connections.delete(connection.id));
  }
}
