import type { RowBatch } from '@thetis/formats';
import type { Query } from '@thetis/query-tree';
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
