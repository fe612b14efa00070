import type { ColumnDefinition, Properties } from '@thetis/types';
import type { Transform } from '../values/transform';

// What a statement and the worker that writes tell each other. It is plain JSON.

export interface TableOutline {
  readonly columns: readonly ColumnDefinition[];
  /** `column` counts in `columns`. */
  readonly partitioning: readonly { readonly column: number; readonly transform: Transform }[];
  readonly sortOrder: readonly {
    readonly column: number;
    readonly descending: boolean;
    readonly nulls: 'first' | 'last';
  }[];
  readonly comment?: string;
  readonly properties: Properties;
}

/** The table as a statement found it, before it read anything. */
export interface WriteBase {
  readonly uuid?: string;
  readonly schemaId: number;
  readonly specId: number;
  readonly branch: string;
  readonly snapshotId?: string;
}

export interface TargetColumn extends ColumnDefinition {
  /** The table is partitioned by its very values, so a PARTITION clause may name it. */
  readonly partitions: boolean;
  /** It has a default that no literal can spell. */
  readonly needsValue: boolean;
}

export interface WriteTarget {
  readonly base: WriteBase;
  readonly columns: readonly TargetColumn[];
}

/** Where a column's values come from: an output of the query, or the text of one value for all rows. */
export type ColumnSource = { readonly output: number } | { readonly constant: string | null };

export interface Overwrite {
  /** The whole table; the partitions that get a row; or those that have the constants of these columns. */
  readonly scope: 'table' | 'touched' | readonly number[];
  /** The statement reads the table, so running it again takes in what was committed meanwhile. */
  readonly readsTable: boolean;
}
