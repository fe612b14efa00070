import type { ColumnDefinition, DataType, TableName } from '@thetis/types';

/** A table or a view, as it was when a query that reads it was stored. */
export interface QuerySource extends TableName {
  /** In their order. The query goes on seeing these alone, so its `*` and its names keep their meaning. */
  readonly columns: readonly string[];
  /** Whether a `*` or a NATURAL JOIN depends on all of them. */
  readonly whole: boolean;
}

/** SQL that is kept, and may be shown. */
export interface StoredText {
  /** With its secrets masked. */
  readonly sql: string;
  /** The text as it was written, if that is another. Only the catalog service can open it. */
  readonly sealed?: string;
}

/** A query kept as text, with the place from which its short names are resolved. */
export interface StoredQuery extends StoredText {
  readonly catalog: string;
  readonly database?: string;
  readonly sources: readonly QuerySource[];
}

/** The store keeps it as JSON, and does not look inside. */
export interface ViewDefinition {
  readonly query: StoredQuery;
  readonly columns: readonly ColumnDefinition[];
  readonly comment?: string;
  /** Of a view that another system keeps, in its own SQL. */
  readonly dialect?: 'hive';
  /** Why such a view cannot be read, whatever its text. */
  readonly refusal?: string;
  /** For each column of such a view, what its query called it when the view was made. */
  readonly outputNames?: readonly string[];
}

export interface RefreshSchedule {
  readonly every: number;
  readonly unit: 'second' | 'minute' | 'hour' | 'day' | 'week';
  /** As written, in the view's time zone. */
  readonly starts?: string;
  /** When the first refresh is due. Milliseconds since 1970, as are the other times here. */
  readonly firstAt: number;
}

export interface RefreshOutcome {
  readonly startedAt: number;
  /** Absent if it succeeded. */
  readonly error?: string;
}

/** It decides the schedule of the view's job, which follows it. */
export interface AsyncView {
  readonly query: StoredQuery;
  /** Those of the query's outputs when the view was made. */
  readonly types: readonly DataType[];
  /** Each refresh runs as this user, in this time zone. */
  readonly user: string;
  readonly timeZone: string;
  readonly build: 'immediate' | 'deferred';
  readonly method: 'complete' | 'auto';
  /** Without one, it is refreshed by hand alone. */
  readonly schedule?: RefreshSchedule;
  readonly paused?: boolean;
  /** Those that only a materialized view has. */
  readonly properties: Readonly<Record<string, string>>;
  readonly lastRefresh?: RefreshOutcome;
  /** When the refresh began whose rows the view holds. */
  readonly rowsAsOf?: number;
  /** The task that made the view with its first rows. */
  readonly builtBy?: { readonly id: number; readonly createdAt: number };
}
