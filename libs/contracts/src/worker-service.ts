import type { RowBatch, TextRow } from '@thetis/formats';
import type { Query } from '@thetis/query-tree';
import type { Table } from '@thetis/types';
import type { CallContext } from './call';

export const WORKER_SERVICE = 'worker';

export interface Plan {
  readonly query: Query;
  /** An offset (`+08:00`) or an IANA name. */
  readonly timeZone: string;
}

/** Served by `scan-workers`. */
export interface WorkerService {
  /** Work starts with the first read, goes at the reader's pace, and ends with the iteration. A failure throws. */
  execute(plan: Plan, context: CallContext): AsyncIterable<RowBatch>;
}

/** The connector of `information_schema` and of the metadata table functions, whose rows the gateway knows. */
export const SYSTEM = 'system';

/** A table whose rows travel in the plan. Each row has a cell for each of `columns`. */
export interface SuppliedTable extends Table {
  readonly rows: readonly TextRow[];
}

export const isSupplied = (table: Table): table is SuppliedTable => 'rows' in table;
