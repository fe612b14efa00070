import type { ThetisError } from '@thetis/errors';
import type { RowBatch } from '@thetis/formats';
import type { DataType } from '@thetis/types';

export interface ResultColumn {
  readonly name: string;
  readonly type: DataType;
  /** The stored column whose values these are. */
  readonly origin?: { readonly database: string; readonly table: string; readonly column: string };
}

export type Result =
  | { readonly kind: 'ok'; readonly affectedRows: number; readonly info: string }
  | { readonly kind: 'rows'; readonly columns: readonly ResultColumn[]; readonly batches: AsyncIterable<RowBatch> };

/** Resolves once the whole result is written. Rows stop, with the signal's reason thrown, when `signal` aborts. */
export type Deliver = (result: Result, signal: AbortSignal) => Promise<void>;

export interface PendingStatement {
  readonly last: boolean;
  readonly run: (deliver: Deliver) => Promise<void>;
}

/** What a client gives for a `?`. Numbers and moments are in the text that SQL would spell them with. */
export type Parameter =
  | { readonly kind: 'null' }
  | { readonly kind: 'exact' | 'float' | 'double' | 'date' | 'datetime' | 'time' | 'text'; readonly text: string }
  /** Only what is not UTF-8. */
  | { readonly kind: 'bytes'; readonly bytes: Buffer };

export interface PreparedStatement {
  readonly parameterCount: number;
  /** Empty if it gives no rows, or if only running it can tell. */
  readonly columns: readonly ResultColumn[];
  run(parameters: readonly Parameter[], deliver: Deliver): Promise<void>;
}

/** The other end of a connection. */
export interface Client {
  readonly id: number;
  readonly host: string;
  readonly port: number;
  /** Aborted, with a `ThetisError`, when the client drops or `close` is called. */
  readonly signal: AbortSignal;
  close(reason: ThetisError): void;
  /** A file of the client's, which is asked for when the iteration starts. Throws if the client does not offer files. */
  readFile(name: string): AsyncIterable<Uint8Array>;
}

export interface Login {
  readonly client: Client;
  readonly user: string;
  /** Whether the client knows the password that has this hash. */
  readonly proves: (passwordHash: string) => boolean;
}

/** What a logged-in client can ask for. A method that throws answers its command with an error. */
export interface SessionHandler {
  /** Raised by the last statement itself: drivers answer any count with SHOW WARNINGS, so that must have none. */
  readonly warningCount: number;
  readonly inTransaction: boolean;
  /** Drivers send no `SET autocommit` if the status says that it already holds. */
  readonly autocommit: boolean;
  readonly idleTimeoutMs: number;
  readonly maxPacketBytes: number;
  /** The statements of a query, none of them run. The iteration throws when it reaches a faulty one. */
  split(sql: string): Iterable<PendingStatement>;
  prepare(sql: string): Promise<PreparedStatement>;
  /** `name` is `database` or `catalog.database`. */
  useDatabase(name: string): Promise<void>;
  listColumns(table: string): Promise<readonly ResultColumn[]>;
  kill(connectionId: number): Promise<void>;
  reset(): Promise<void>;
  /** Starts afresh as another user. If it throws, the connection is closed. */
  changeUser(login: Login): Promise<void>;
  statistics(): string;
}

export interface ServerHandler {
  /** Throws to refuse the client. */
  logIn(login: Login): Promise<SessionHandler>;
  /** Records an exception that is no `ThetisError`. The client learns only that there was one. */
  reportFault(error: unknown): void;
}
