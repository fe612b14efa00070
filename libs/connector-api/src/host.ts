import type { Column, Expr } from '@thetis/query-tree';
import type { StorageSettings } from '@thetis/storage';

/** Filters, and rows to try them on, such as the values of a table's partitions. */
export interface RowTrial {
  /** All that the filters mention. None is nested. */
  readonly columns: readonly Column[];
  readonly filters: readonly Expr[];
  /** For each column, its value as a client would see it. */
  readonly rows: readonly (readonly (string | null)[])[];
}

/** What the service that opens a connector does for it. */
export interface ConnectorHost {
  readonly settings: StorageSettings;
  /** On a worker: the indexes, in order, of the rows that the engine finds to pass every filter. */
  readonly passingRows?: (trial: RowTrial, signal: AbortSignal) => Promise<number[]>;
  /**
   * In the catalog service, unless the connector is opened only to be checked: forgets what is cached of a table, a
   * database or the whole catalog, as REFRESH does. Only a connector that is given this has cause to watch its source.
   */
  readonly changed?: (database?: string, table?: string) => void;
  /** For a fault in the background, which no statement is there to report. */
  readonly warn: (error: unknown, message: string) => void;
}
