import { once } from 'node:events';
import { type AddressInfo, createServer, type Socket } from 'node:net';
import { Inject, Injectable } from '@nestjs/common';
import { ThetisError } from '@thetis/errors';
import { MysqlConnection, refuseConnection, type ServerHandler } from '@thetis/mysql-protocol';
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
import { MysqlSession } from './mysql-session';

/** Some drivers read a connection's id as a signed 32-bit number. */
const LAST_CONNECTION_ID = 2 ** 31 - 1;
const KEEP_ALIVE_MS = 60_000;

@Injectable()
export class MysqlListener implements Listener {
  private readonly server = createServer({ keepAlive: true, keepAliveInitialDelay: KEEP_ALIVE_MS }, (socket) =>
    this.accept(socket),
  );
  private readonly connections = new Map<number, MysqlConnection>();
  private readonly handler: ServerHandler;
  private lastId = 0;
  private closed: Promise<unknown> | undefined;

  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    @Inject(LOGGER) private readonly log: Logger,
    @Inject(LIFECYCLE) lifecycle: Lifecycle,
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
    await this.closed;
  }

  private accept(socket: Socket): void {
    const { maxConnections } = this.settings;
    if (this.connections.size >= maxConnections) {
      refuseConnection(socket, maxConnections);
      return;
    }
    const connection = new MysqlConnection(this.nextId(), socket, this.handler);
    this.connections.set(connection.id, connection);
    void connection.serve().then(() => this.connections.delete(connection.id));
  }

  private nextId(): number {
    do this.lastId = (this.lastId % LAST_CONNECTION_ID) + 1;
    while (this.connections.has(this.lastId));
    return this.lastId;
  }
}
