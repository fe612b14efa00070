import { addAbortSignal } from 'node:stream';
import type { Connector, ScanRequest, SourceTable, Split, SplitData } from '@thetis/connector-api';
import { hasCode, messageOf, ThetisError } from '@thetis/errors';
import type { TableListing } from '@thetis/types';
import { abortable } from './abortable';
import type { CatalogSettings } from './catalog-settings';
import { dialer } from './dialer';
import { type Lease, Pool } from './pool';
import { writeScan } from './sql-pushdown';
import type { RunQuery, SqlSource } from './sql-source';

export class SqlConnector implements Connector {
  private readonly pool: Pool;

  constructor(
    private readonly source: SqlSource,
    private readonly catalog: string,
    private readonly settings: CatalogSettings,
  ) {
    this.pool = new Pool(dialer(source, settings.endpoint, settings.tls), settings.pool);
  }

  async check(signal: AbortSignal): Promise<void> {
    const lease = await this.acquire(signal);
    lease.release();
  }

  async listDatabases(signal: AbortSignal): Promise<string[]> {
    const names = await this.ask('list its databases', signal, (query) => this.source.listDatabases(query));
    return names.filter((name) => this.settings.shows(name)).sort();
  }

  async listTables(database: string, signal: AbortSignal): Promise<TableListing[]> {
    if (!this.settings.shows(database) || database.includes('\0')) return [];
    const list = (query: RunQuery): Promise<TableListing[]> => this.source.listTables(query, database);
    const tables = await this.ask(`list the tables of ${database}`, signal, list);
    return tables.sort((a, b) => (a.name < b.name ? -1 : 1));
  }

  async getTable(database: string, name: string, signal: AbortSignal): Promise<SourceTable | undefined> {
    if (!this.settings.shows(database) || (database + name).includes('\0')) return undefined;
    return this.ask(`describe ${database}.${name}`, signal, (query) => this.source.getTable(query, database, name));
  }

  /** One statement reads one snapshot, which several would not. */
  splits(request: ScanRequest): Promise<Split[]> {
    return Promise.resolve([{ request }]);
  }

  read({ request }: Split, signal: AbortSignal): SplitData {
    return { format: 'csv', chunks: this.scan(request, signal) };
  }

  close(): Promise<void> {
    return this.pool.close();
  }

  private async *scan(request: ScanRequest, signal: AbortSignal): AsyncGenerator<Uint8Array> {
    const sql = writeScan(this.source, request);
    const lease = await this.acquire(signal);
    // The reader may be stalled, and never resume this generator.
    signal.addEventListener('abort', lease.abandon);
    try {
      signal.throwIfAborted();
      const { holdColumns } = lease.connection;
      if (holdColumns) await abortable(holdColumns(request.table), signal);
      yield* addAbortSignal(signal, lease.connection.scan(sql, request));
      lease.release();
    } catch (error) {
      // Its statement may be running still.
      if (hasCode(error, 'table-changed')) throw error;
      lease.discard();
      throw this.failure(`read ${request.table.sourcePath.join('.')}`, error, signal);
    } finally {
      signal.removeEventListener('abort', lease.abandon);
      lease.abandon();
    }
  }

  private async ask<T>(action: string, signal: AbortSignal, work: (query: RunQuery) => Promise<T>): Promise<T> {
    const lease = await this.acquire(signal);
    try {
      const result = await abortable(work(lease.connection.query), signal);
      lease.release();
      return result;
    } catch (error) {
      if (signal.aborted) lease.abandon();
      else lease.discard();
      throw this.failure(action, error, signal);
    }
  }

  private async acquire(signal: AbortSignal): Promise<Lease> {
    const { host, port } = this.settings.endpoint;
    try {
      return await this.pool.acquire(signal);
    } catch (error) {
      throw this.failure(`get a connection to ${host}:${port}`, error, signal);
    }
  }

  /** Keeps only the driver's message: its error objects may refer to the connection's settings. */
  private failure(action: string, error: unknown, signal: AbortSignal): unknown {
    if (signal.aborted) return signal.reason;
    // A host with several addresses fails with one error for each, and no message of its own.
    const cause = error instanceof AggregateError ? error.errors.map(messageOf).join('; ') : messageOf(error);
    return new ThetisError('source-failed', `Catalog '${this.catalog}' could not ${action}: ${cause}`);
  }
}
