import type { Expr } from '@thetis/query-tree';
import type { ColumnDefinition, Properties } from '@thetis/types';
import type { Partitioning } from './partitioning';
import type { Rollup } from './rollup';
import type { AsyncView } from './view';

export type ColumnAggregation =
  'sum' | 'min' | 'max' | 'replace' | 'replace_if_not_null' | 'hll_union' | 'bitmap_union' | 'quantile_union';

/** The aggregation that merges each kind of sketch. */
export const SKETCH_UNIONS = { bitmap: 'bitmap_union', hll: 'hll_union', quantile_state: 'quantile_union' } as const;

export interface StoredColumn extends ColumnDefinition {
  /** Positive, and never used twice in a table. It survives renaming, reordering and a change of type. */
  readonly id: number;
  readonly key: boolean;
  /** Set for each value column of an Aggregate table, and for no other. */
  readonly aggregation?: ColumnAggregation;
  readonly autoIncrement?: { readonly start: string };
  /** `ON UPDATE CURRENT_TIMESTAMP` */
  readonly stampedOnUpdate?: true;
  /** In a stored expression, each `Column.id` is the id of one of the table's columns: here, of no later generated one. */
  readonly generated?: { readonly text: string; readonly expr: Expr };
  /** Left out of `*`, `DESC` and an INSERT that names no columns. */
  readonly hidden?: true;
}

/**
 * All that the DDL has said of an internal table. The store keeps it as JSON, so a change to these types, or to the
 * expressions in them, is a change of format.
 */
export interface TableDefinition {
  readonly model: 'duplicate' | 'unique' | 'aggregate';
  /** The keys come first. */
  readonly columns: readonly StoredColumn[];
  /** The greatest id ever given to a column or a rollup of this table. */
  readonly lastId: number;
  /** Of two rows with one key, that with the greater value in this column wins. */
  readonly sequenceColumn?: number;
  readonly partitioning?: Partitioning;
  /** With no columns, the distribution is random. */
  readonly distribution?: { readonly columns: readonly number[]; readonly buckets?: number | 'auto' };
  readonly indexes: readonly IndexDefinition[];
  readonly rollups: readonly Rollup[];
  readonly comment?: string;
  readonly properties: Properties;
  /** Set if the table holds the rows of an asynchronous materialized view. */
  readonly asyncView?: AsyncView;
}

export interface IndexDefinition {
  readonly name: string;
  readonly columns: readonly number[];
  readonly using?: string;
  readonly properties: Properties;
  readonly comment?: string;
}

/** The hidden column that `function_column.sequence_type` adds. */
export const SEQUENCE_COLUMN = '__DORIS_SEQUENCE_COL__';

/** A write to a Unique table may give it. A row in which it is neither 0 nor NULL deletes its key. It is not stored. */
export const DELETE_SIGN = { id: 0, name: '__DORIS_DELETE_SIGN__' } as const;

export function columnWithId({ columns }: Pick<TableDefinition, 'columns'>, id: number): StoredColumn {
  const column = columns.find((each) => each.id === id);
  if (!column) throw new Error(`The table has no column with the id ${id}`);
  return column;
}

/** The columns that a load, or an INSERT that names none, gives values for. */
export function loadedColumns({ columns }: TableDefinition): StoredColumn[] {
  return columns.filter(({ hidden, generated }) => !hidden && !generated);
}
