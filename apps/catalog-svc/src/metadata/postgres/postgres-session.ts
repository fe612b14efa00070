import { messageOf, OutcomeUnknown, ThetisError } from '@thetis/errors';
import { Kysely, PostgresDialect, type PostgresPool, type PostgresPoolClient } from 'kysely';
import pg from 'pg';
import type { MetadataDatabase } from '../schema';
import { fromStoredText, toStoredText } from './stored-text';

const CONNECT_LIMIT_MS = 3000;

const { INT8, NUMERIC, TEXT } = pg.types.builtins;
/** Values read as they do from SQLite. */
const TYPES = new pg.TypeOverrides();
TYPES.setTypeParser(INT8, Number);
TYPES.setTypeParser(NUMERIC, Number);
TYPES.setTypeParser(TEXT, fromStoredText);

/** SQLSTATEs that pass: of the connection, of resources, of an operator's intervention, of I/O, and of a standby. */
const PASSING_STATES = /^(08|53|57|58|25006)/;
const NETWORK_FAILURE =
  /^(E(CONN|HOST|NET|PIPE|TIMEDOUT|NOTFOUND|AI_AGAIN|ADDRNOTAVAIL)|Connection terminated|timeout expired)/;

/** Names the database in messages, without the secrets of its URL. */
export function describeUrl(url: string): string {
  const { host, pathname, search, hash } = new URL(url);
  if (`${pathname}${hash}`.includes('@') || (search.includes('@') && !/^\?\w+=/.test(search))) {
    throw new ThetisError('startup', "In --metadata-url, write a password's '/', '?' and '#' as %2F, %3F and %23");
  }
  return `metadata database at ${host}${pathname}`;
}

export function kyselyOver(connect: () => Promise<PostgresPoolClient>): MetadataDatabase {
  const pool: PostgresPool = { connect, end: () => Promise.resolve() };
  return new Kysely({ dialect: new PostgresDialect({ pool }) });
}

/** One connection. Its failures that may pass are `unavailable`, and after the first of the network's it stays lost. */
export class PostgresSession {
  /** For one user at a time. */
  readonly database = kyselyOver(() => Promise.resolve(this.lend(() => undefined)));
  /** How long a statement may go unanswered before the connection is given up. */
  patienceMs = 60_000;
  lost: string | undefined;
  private inTransaction = false;

  private constructor(
    private readonly client: pg.Client,
    private readonly place: string,
  ) {
    client.on('error', (error) => this.abandon(error.message));
  }

  static async open(url: string, applicationName: string): Promise<PostgresSession> {
    const client = new pg.Client({
      connectionString: url,
      connectionTimeoutMillis: CONNECT_LIMIT_MS,
      application_name: applicationName,
      types: TYPES,
    });
    const session = new PostgresSession(client, describeUrl(url));
    try {
      await client.connect();
      return session;
    } catch (error) {
      const code = error instanceof Error && 'code' in error ? String(error.code) : '';
      const cause = messageOf(error) || code;
      session.abandon(cause);
      const passing =
        error instanceof pg.DatabaseError ? PASSING_STATES.test(code) : NETWORK_FAILURE.test(code || cause);
      throw passing ? session.unavailable(cause) : new Error(cause);
    }
  }

  lend(release: () => void): PostgresPoolClient {
    const query = (sql: string, values: readonly unknown[]): Promise<unknown> => this.query(sql, values);
    return { query, release } as PostgresPoolClient;
  }

  async rows<Row>(sql: string, ...values: unknown[]): Promise<Row[]> {
    return (await this.query(sql, values)).rows as Row[];
  }

  /** Frees the session's locks before it resolves, if the server still answers. */
  async close(): Promise<void> {
    if (this.lost !== undefined) return;
    const timer = setTimeout(() => this.abandon('the connection was closed'), CONNECT_LIMIT_MS);
    await this.client.end().finally(() => clearTimeout(timer));
    this.abandon('the connection was closed');
  }

  private async query(sql: string, values: readonly unknown[]): Promise<Pick<pg.QueryResult, 'rows'>> {
    // The server rolls back what a lost connection began, and the first error is the one to tell.
    if (this.lost !== undefined && sql === 'rollback') return { rows: [] };
    if (this.lost !== undefined) throw this.unavailable(this.lost);
    const commits = sql === 'commit' || (!this.inTransaction && /^(insert|update|delete|with)/i.test(sql));
    if (['begin', 'commit', 'rollback'].includes(sql)) this.inTransaction = sql === 'begin';
    let answered = false;
    // If this process was the one that stalled, the answer is already there, and is read before an immediate runs.
    const giveUp = (): unknown => setImmediate(() => answered || this.abandon('it does not answer'));
    const timer = setTimeout(giveUp, this.patienceMs);
    try {
      const stored = values.map((value) => (typeof value === 'string' ? toStoredText(value) : value));
      return await this.client.query(sql, stored);
    } catch (error) {
      throw this.failure(error, commits);
    } finally {
      answered = true;
      clearTimeout(timer);
    }
  }

  /** The driver's error is not kept as the cause: its detail may quote a row. */
  private failure(error: unknown, commits: boolean): Error {
    const cause = this.lost ?? messageOf(error);
    if (error instanceof pg.DatabaseError && !PASSING_STATES.test(error.code ?? '')) return new Error(error.message);
    // Starting afresh also finds the new primary after a failover.
    this.abandon(cause);
    const lost = this.unavailable(cause);
    return commits ? new OutcomeUnknown(`${lost.message}. Whether the change was made is unknown`) : lost;
  }

  private abandon(cause: string): void {
    this.lost ??= cause;
    this.client.connection.stream.destroy();
  }

  private unavailable(cause: string): ThetisError {
    return new ThetisError('unavailable', `The ${this.place} is unavailable: ${cause}`);
  }
}
