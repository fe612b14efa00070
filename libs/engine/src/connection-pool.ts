import duckdb from '@duckdb/node-bindings';
import { ThetisError } from '@thetis/errors';
import { toThetisError } from './engine-error';

const MOST_IDLE = 16;

/** Lends connections, each inside a transaction of its own. */
export class ConnectionPool {
  private readonly idle: duckdb.Connection[] = [];
  private readonly lent = new Set<duckdb.Connection>();
  private closed = false;

  constructor(private readonly database: duckdb.Database) {}

  async begin(): Promise<duckdb.Connection> {
    if (this.closed) throw new ThetisError('unavailable', 'The server is shutting down');
    const connection = this.idle.pop() ?? (await duckdb.connect(this.database));
    this.lent.add(connection);
    await this.runOrDiscard(connection, 'BEGIN');
    return connection;
  }

  /** Nothing interrupts a commit, so its outcome is always known. */
  async commit(connection: duckdb.Connection): Promise<void> {
    await this.runOrDiscard(connection, 'COMMIT');
    this.release(connection);
  }

  /** Also ends a result that was not read to its end. */
  async rollback(connection: duckdb.Connection): Promise<void> {
    // The rollback waits for the threads that still work ahead on that result.
    duckdb.interrupt(connection);
    await this.runOrDiscard(connection, 'ROLLBACK').then(
      () => this.release(connection),
      // Discarding the connection has rolled it back, and the caller has an error of its own to report.
      () => undefined,
    );
  }

  close(): void {
    this.closed = true;
    for (const connection of this.lent) duckdb.interrupt(connection);
    for (const connection of this.idle.splice(0)) duckdb.disconnect_sync(connection);
    duckdb.close_sync(this.database);
  }

  private async runOrDiscard(connection: duckdb.Connection, sql: string): Promise<void> {
    try {
      await duckdb.query(connection, sql);
    } catch (error) {
      this.lent.delete(connection);
      duckdb.disconnect_sync(connection);
      throw toThetisError(error);
    }
  }

  private release(connection: duckdb.Connection): void {
    this.lent.delete(connection);
    if (this.closed || this.idle.length >= MOST_IDLE) duckdb.disconnect_sync(connection);
    else this.idle.push(connection);
  }
}
