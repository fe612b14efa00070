import type { Readable } from 'node:stream';
import type { ScanRequest, SourceTable } from '@thetis/connector-api';
import type { Dialect } from '@thetis/sql-writer';
import type { Table, TableColumn, TableListing } from '@thetis/types';
import type { JdbcUrl } from './jdbc-url';
import type { Slicer } from './slicer';
import type { SourceColumn } from './source-column';

export type Row = Readonly<Record<string, string | null>>;
export type RunQuery = (sql: string) => Promise<Row[]>;

export type TlsMode = 'disable' | 'prefer' | 'require' | 'verify-ca' | 'verify-full';

export interface TlsRequest {
  readonly mode: TlsMode;
  /** A PEM file of the authorities to trust, in place of Node's. */
  readonly caFile?: string;
}

export interface Tls {
  readonly verifyChain: boolean;
  readonly verifyHost: boolean;
  readonly ca?: string;
}

export interface Endpoint {
  readonly host: string;
  readonly port: number;
  readonly database?: string;
  readonly user: string;
  readonly password: string;
}

/** One session at a source, running one statement at a time. */
export interface SqlConnection {
  /** For small results. Every cell is text. Of several statements, where it takes them, the last gives the rows. */
  readonly query: RunQuery;
  /** For a source that cannot check a table's columns in the request that scans it. They then hold until `scan` ends. */
  readonly holdColumns?: (table: Table) => Promise<void>;
  /** The rows of a SELECT, as the CSV of a split. It or `holdColumns` fails with `changeOf` the table, if any. */
  scan(sql: string, request: ScanRequest): Readable;
  /** Asks the source, over another connection, to stop the running statement. */
  cancel(signal: AbortSignal): Promise<void>;
  /** Never waits for the source, and fails whatever is running. */
  close(): void;
}

/** All that sets one kind of SQL source apart from the others. */
export interface SqlSource {
  readonly name: string;

  /** What follows `jdbc:` in its URLs. */
  readonly schemes: readonly string[];
  readonly defaultPort: number;
  /** The URL parameters that it takes, in lower case, each with the values that it takes. */
  readonly urlParameters: Readonly<Record<string, RegExp>>;
  /** Milliseconds in one unit of the URL's `connectTimeout`. */
  readonly connectTimeoutUnit: number;
  tlsOf(url: JdbcUrl): TlsRequest;
  /** The database that `only_specified_database` keeps. */
  specifiedDatabase(url: JdbcUrl): string | undefined;

  readonly dialect: Dialect;
  /** Whether a test is exact must not depend on `timeZone`, which is unknown when filters are offered. */
  column(column: TableColumn, timeZone: string): SourceColumn;

  /** Without one, a scan is one split: one statement reads one snapshot, which several would not. */
  readonly slicer?: Slicer;

  isSystemDatabase(name: string): boolean;
  listDatabases(query: RunQuery): Promise<string[]>;
  listTables(query: RunQuery, database: string): Promise<TableListing[]>;
  getTable(query: RunQuery, database: string, name: string): Promise<SourceTable | undefined>;

  /** Loads the driver and opens a session. `signal` ends the attempt, and has no effect afterwards. */
  connect(endpoint: Endpoint, tls: Tls | undefined, signal: AbortSignal): Promise<SqlConnection>;
  /** Whether `connect` failed because the server offers no TLS. */
  lacksTls(error: unknown): boolean;
}
