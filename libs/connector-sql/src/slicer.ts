import type { SplitPart } from '@thetis/connector-api';
import type { Table } from '@thetis/types';
import type { RunQuery } from './sql-source';

/** How a source lets several sessions read parts of one table, all as of one moment. */
export interface Slicer {
  /**
   * Parts of `table` for `readers` workers, if the scan that `sql` makes is worth cutting. They last as long as the
   * transaction that this leaves open. If it gives none, it leaves none open.
   */
  cut(query: RunQuery, table: Table, sql: string, readers: number): Promise<SplitPart[]>;
  /** Begins a transaction that sees what `cut` saw, or fails. It never waits for a lock: the cutter would wait for it. */
  enter(query: RunQuery, table: Table, part: SplitPart): Promise<void>;
  /** What stands in FROM for the part, given the table's name as SQL. */
  from(name: string, part: SplitPart): string;
  /** Ends the transaction, or fails if the rows may have been others than the part's. */
  leave(query: RunQuery, table: Table, part: SplitPart): Promise<void>;
}
