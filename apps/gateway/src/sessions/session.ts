import type { ConnectionInfo } from '@thetis/contracts';
import type { ErrorCode } from '@thetis/errors';
import type { Client } from '@thetis/mysql-protocol';
import { INTERNAL, type Properties } from '@thetis/types';
import { Variables } from '../variables/variables';

/** A row of SHOW WARNINGS. */
export interface Condition {
  readonly level: 'Warning' | 'Error';
  readonly code: ErrorCode;
  readonly message: string;
}

/** What a session is doing now. */
export interface Activity {
  readonly command: string;
  readonly queryId: string;
  readonly controller: AbortController;
  /** The statement as others may see it. */
  shownText(): string;
}

/** From BEGIN to COMMIT or ROLLBACK. */
export interface Transaction {
  readonly id: string;
  readonly label: string;
  /** How many writes the store has staged for it. */
  writes: number;
  /** Has the store forget them. It never fails. */
  readonly discard: () => Promise<void>;
}

/** The row of SHOW LAST INSERT. */
export interface LastInsert {
  readonly transactionId: number;
  readonly label: string;
  readonly database: string;
  readonly table: string;
  readonly rows: number;
}

const MAX_CONDITIONS = 64;

export class Session {
  readonly loginTime = Date.now();
  variables: Variables;
  conditions: Condition[] = [];
  activity: Activity | undefined;
  /** When `activity` last began or ended. */
  since = this.loginTime;
  transaction: Transaction | undefined;
  /** Writes that are committed though the client may expect to roll them back. */
  irrevocableWrites = 0;
  lastQueryId: string | undefined;
  lastInsert: LastInsert | undefined;
  catalog = INTERNAL;
  /** As in Doris, each catalog remembers its current database. */
  readonly databases = new Map<string, string>();

  constructor(
    readonly client: Client,
    public user: string,
    globals: Properties,
  ) {
    this.variables = Variables.from(globals);
    client.signal.addEventListener('abort', () => void this.transaction?.discard());
  }

  get database(): string | undefined {
    return this.databases.get(this.catalog);
  }

  describe(textLength: number): ConnectionInfo {
    const { client, user, loginTime, catalog, database, activity } = this;
    return {
      id: client.id,
      user,
      address: `${client.host}:${client.port}`,
      loginTime,
      catalog,
      database,
      seconds: Math.floor((Date.now() - this.since) / 1000),
      activity: activity && {
        command: activity.command,
        queryId: activity.queryId,
        cancelling: activity.controller.signal.aborted,
        text: activity.shownText().slice(0, textLength),
      },
    };
  }

  warn(message: string, code: ErrorCode = 'unsupported'): void {
    if (this.conditions.length < MAX_CONDITIONS) this.conditions.push({ level: 'Warning', code, message });
  }

  endTransaction(): void {
    this.transaction = undefined;
    this.irrevocableWrites = 0;
  }

  startAs(user: string, globals: Properties): void {
    this.reset(globals);
    this.user = user;
    this.catalog = INTERNAL;
    this.databases.clear();
  }

  /** As in MySQL, the current database stays. */
  reset(globals: Properties): void {
    this.variables = Variables.from(globals);
    this.conditions = [];
    this.lastQueryId = undefined;
    this.lastInsert = undefined;
    void this.transaction?.discard();
    this.endTransaction();
  }
}
