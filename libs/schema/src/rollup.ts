import type { Expr, SetFunction } from '@thetis/query-tree';
import type { DataType, Properties } from '@thetis/types';

/** Rows of a table, aggregated by fewer keys. Its expressions are stored ones: see `StoredColumn.generated`. */
export interface Summary {
  readonly where: readonly Expr[];
  /** At least one. */
  readonly keys: readonly { readonly name: string; readonly expr: Expr }[];
  /** Each is `sum`, `count`, `min`, `max`, `bitmap_union` or `hll_union`, with no DISTINCT. */
  readonly measures: readonly { readonly name: string; readonly call: SetFunction }[];
}

/** A rollup's column, as `DESC t ALL` lists it. */
export interface RollupColumn {
  readonly name: string;
  readonly type: DataType;
  readonly key: boolean;
  readonly aggregation?: string;
  /** The id of the table's column, if it is one. */
  readonly column?: number;
  /** A materialized view's select item, as written. */
  readonly expression?: string;
}

/** What `ADD ROLLUP` or a synchronous `CREATE MATERIALIZED VIEW` made. */
export interface Rollup {
  readonly id: number;
  readonly name: string;
  /** The ids of the columns that it reads. For `ADD ROLLUP`, in the order that was written. */
  readonly columns: readonly number[];
  /** A materialized view's query, as written. */
  readonly query?: string;
  /** The parts of `query` that `DESC t ALL` shows. */
  readonly written?: { readonly where?: string; readonly columns: readonly RollupColumn[] };
  /** The first of `columns`, if a DUPLICATE KEY named them. */
  readonly duplicateKeys?: readonly number[];
  readonly properties: Properties;
  /** Absent if it merges no rows. Then nothing is stored for it, as the table's own columns serve as well. */
  readonly summary?: Summary;
}

/** The aggregate that makes one value of a measure's partial values. */
export function mergingFunction({ name }: SetFunction): string {
  return name === 'count' ? 'sum' : name;
}
