import type { Column, Expr, ScanWork } from '@thetis/query-tree';
import type { Table } from '@thetis/types';

/** All that a connector needs to know to read a table. */
export interface ScanRequest {
  readonly table: Table;
  /** In the order of delivery. With none, each row is the single field `1`. */
  readonly columns: readonly Column[];
  readonly pushed: ScanWork;
  /** The session's zone, as an offset (`+08:00`) or an IANA name. Instants are read as its wall clock. */
  readonly timeZone: string;
  /** The worker's file cache is neither read nor filled. */
  readonly bypassesCache?: true;
}

/** What a connector answers when it is offered work. */
export interface PushdownResult {
  /** What the source will do. A filter here may be weaker than the one offered, but never drops a row that it keeps. */
  readonly accepted: ScanWork;
  /** The offered filters that the engine must still apply: those declined, and those to be rechecked. */
  readonly remainder: readonly Expr[];
  /** Whether the scan yields no more rows than the limit. A source that applies it to each split does not promise that. */
  readonly limitGuaranteed: boolean;
}

/** The part of a connector that the planner consults. It does no I/O and loads no driver. */
export interface Pushdown {
  /** Its rows are sent with the plan, so they have no splits. */
  readonly travelsInPlan?: true;
  /** The filters mention only the table's columns, and hold no subquery and nothing volatile. */
  offer(table: Table, work: ScanWork): PushdownResult;
  /** What the source will be asked, for `EXPLAIN`. */
  describe(request: ScanRequest): string;
}
