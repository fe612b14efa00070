import type { FileFormat } from '@thetis/formats';
import type { Expr } from '@thetis/query-tree';
import type { LoadSpec } from './load-spec';
import type { RowWrite, WriteTarget } from './store-service';

/**
 * How a record becomes a row. A `Column` in these expressions has the id of a slot. The slots are the `fields`, then the
 * `constants`, then what is `derived`, and last, for `where` alone, the `outputs` in the types of their columns.
 */
export interface FieldMapping {
  /** An expression reads each as text. */
  readonly fields: readonly string[];
  /** The values of the path's columns. */
  readonly constants: readonly (string | null)[];
  readonly precedingFilter?: Expr;
  /** Each reads only the slots before it. */
  readonly derived: readonly Expr[];
  /** The id of each column that is given, and the slot that fills it. */
  readonly outputs: readonly { readonly column: number; readonly slot: number }[];
  readonly where?: Expr;
}

/** What to make of one body of a load. */
export interface LoadPart
  extends
    WriteTarget,
    Pick<RowWrite, 'partial'>,
    Pick<LoadSpec, 'strict' | 'negative' | 'dateOrder' | 'decimalSeparator'> {
  /** A Parquet or ORC body is one file as it is. Any other is decoded blocks, as bytes. */
  readonly format: FileFormat['kind'];
  /** The calendar of an ORC file that tells none. */
  readonly proleptic?: boolean;
  /** Names a Parquet or ORC file, where a load has several. */
  readonly origin?: string;
  readonly mapping: FieldMapping;
  /** Each row of a block has a last field that marks the fields which its record lacked. Their columns get their defaults. */
  readonly marksMissing?: boolean;
  /** In a partial update, such a column keeps its stored value. */
  readonly flexible?: boolean;
}

/** A `LoadSpec`, bound to a table. */
export interface BoundLoad {
  /** Its constants are all NULL, until a file's path gives them. */
  readonly part: LoadPart;
  readonly format: FileFormat;
  /** Whether the user named the fields, so that a file's header need not. */
  readonly listsFields: boolean;
}
