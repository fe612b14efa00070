import { randomUUID } from 'node:crypto';
import { Inject, Injectable } from '@nestjs/common';
import { CATALOG_SERVICE, type CatalogService, type ConnectionInfo, type KillRequest } from '@thetis/contracts';
import { ThetisError } from '@thetis/errors';
import { hashPassword, type Login } from '@thetis/mysql-protocol';
import type { Properties } from '@thetis/types';
import { Session } from './session';

/** Checked in place of an unknown user's hash, so that the time taken does not tell which users exist. */
const DECOY_HASH = hashPassword(randomUUID());

export interface GatewayStatus {
  readonly uptimeSeconds: number;
  readonly connections: number;
  readonly statements: number;
}

/** The sessions of this gateway. One ends when its client's signal aborts. */
@Injectable()
export class SessionRegistry {
  private readonly sessions = new Map<number, Session>();
  private statements = 0;

  constructor(@Inject(CATALOG_SERVICE) private readonly catalogs: CatalogService) {}

  /** Gives the variables that the user's session starts with. */
  async authenticate({ client, user, proves }: Login): Promise<Properties> {
    const call = { queryId: randomUUID(), signal: client.signal };
    const account = await this.catalogs.findAccount({ user }, call);
    if (!proves(account?.passwordHash ?? DECOY_HASH) || account === undefined) {
      throw new ThetisError('access-denied', `Access denied for user '${user}'@'${client.host}'`);
    }
    return this.catalogs.getGlobalVariables({}, call);
  }

  async logIn(login: Login): Promise<Session> {
    const { client, user } = login;
    const { signal } = client;
    const session = new Session(client, user, await this.authenticate(login));
    signal.throwIfAborted();
    this.sessions.set(client.id, session);
    signal.addEventListener('abort', () => {
      session.activity?.controller.abort(signal.reason);
      this.sessions.delete(client.id);
    });
    return session;
  }

  describe(textLength: number): ConnectionInfo[] {
    return [...this.sessions.values()].map((session) => session.describe(textLength));
  }

  /** Gives whether the connection or the query is here. */
  kill({ target, id }: KillRequest): boolean {
    const victim =
      typeof id === 'number'
        ? this.sessions.get(id)
        : [...this.sessions.values()].find(({ activity }) => activity?.queryId === id);
    if (target === 'connection') victim?.client.close(new ThetisError('cancelled', 'The connection was killed'));
    else victim?.activity?.controller.abort(new ThetisError('cancelled', 'The statement was cancelled by KILL QUERY'));
    return victim !== undefined;
  }

  countStatement(): void {
    this.statements++;
  }

  status(): GatewayStatus {
    const { sessions, statements } = this;
    return { uptimeSeconds: Math.floor(process.uptime()), connections: sessions.size, statements };
  }
}
