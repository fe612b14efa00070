import type { ExprNode } from './expression';
import type { NameNode, PartitionNamesNode } from './name';
import type { HintNode, QueryNode, TableNode, TableRefNode, WithNode } from './query';

export interface InsertStatement {
  readonly kind: 'insert';
  /** `chosen` replaces `partitions`, or the whole table; `touched`, for `PARTITION (*)`, those that get a row. */
  readonly overwrite?: 'chosen' | 'touched';
  readonly table: NameNode;
  /** From `table@branch(name)`. */
  readonly branch?: string;
  readonly partitions?: PartitionNamesNode;
  /** From `PARTITION (column = value, …)`. */
  readonly partitionValues?: readonly { readonly column: string; readonly value: ExprNode }[];
  readonly label?: string;
  readonly columns?: readonly string[];
  readonly hints: readonly HintNode[];
  /** `VALUES …` is a query of the kind `values`. A WITH before INSERT is moved here. */
  readonly source: QueryNode;
}

export interface UpdateStatement {
  readonly kind: 'update';
  readonly with?: WithNode;
  readonly hints: readonly HintNode[];
  readonly target: TableNode;
  readonly assignments: readonly ColumnAssignmentNode[];
  readonly from?: TableRefNode;
  readonly where?: ExprNode;
}

export interface ColumnAssignmentNode {
  readonly column: NameNode;
  /** It may be a `default`. */
  readonly value: ExprNode;
}

export interface DeleteStatement {
  readonly kind: 'delete';
  readonly with?: WithNode;
  readonly hints: readonly HintNode[];
  readonly target: TableNode;
  readonly using?: TableRefNode;
  readonly where?: ExprNode;
  /** The condition as written; empty if there is none. */
  readonly whereText: string;
}

export interface TruncateStatement {
  readonly kind: 'truncate';
  readonly table: NameNode;
  readonly partitions?: PartitionNamesNode;
  readonly force: boolean;
}
