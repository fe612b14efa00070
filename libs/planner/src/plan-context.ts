import type { Pushdown } from '@thetis/connector-api';
import type { Query } from '@thetis/query-tree';

export interface PlanContext {
  /** The session's `enable_pushdown`. Without it, sources are asked for columns and nothing else. */
  readonly pushdown: boolean;
  /** The session's `enable_materialized_view_rewrite`. Without it, no query reads a rollup. */
  readonly rollups: boolean;
  /** Whether several workers will read the splits of its scans. */
  readonly spread?: boolean;
  readonly timeZone: string;
  /** Never asked of the internal connector, whose tables the engine reads in place. */
  pushdownOf(connector: string): Pushdown;
  /** Runs a query that reads no table, and gives its rows as text. */
  evaluate(query: Query): Promise<readonly (readonly (string | null)[])[]>;
}

export type Pass = (query: Query, context: PlanContext) => Query | Promise<Query>;
