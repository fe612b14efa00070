import type { Table } from '@thetis/types';
import type { Column, Expr, SetFunction, SortKey, WindowSpec } from './expression';

/** What can be written as a statement of its own. */
export type Query = Select | SetOperation | Values | With | Recursion;

/** What can stand in a FROM clause. */
export type Relation = Query | Scan | Join | AsofJoin | CteReference | Numbers | LateralView | Sample;

export interface Projection {
  readonly column: Column;
  readonly expr: Expr;
}

export interface AggregateColumn {
  readonly column: Column;
  readonly call: SetFunction;
}

export interface WindowColumn extends AggregateColumn {
  readonly over: WindowSpec;
}

/** `grouping_id(keys…)`: a bit for each key that the row's grouping set leaves out, the last key lowest. */
export interface GroupingColumn {
  readonly column: Column;
  readonly keys: readonly number[];
}

/** Above an aggregation, its own columns are all that the block can see. Keys are named by their index in `keys`. */
export interface Aggregation {
  readonly keys: readonly Projection[];
  /** Absent for a plain GROUP BY. As in Doris and MySQL, several sets yield no row from no input, not even a grand total. */
  readonly sets?: readonly (readonly number[])[];
  readonly groupings: readonly GroupingColumn[];
  readonly aggregates: readonly AggregateColumn[];
}

/** One query block. Its clauses take effect in the order of these fields. Each list of conditions is a conjunction. */
export interface Select {
  readonly kind: 'select';
  readonly from?: Relation;
  readonly where: readonly Expr[];
  readonly aggregation?: Aggregation;
  readonly having: readonly Expr[];
  readonly windows: readonly WindowColumn[];
  readonly qualify: readonly Expr[];
  readonly outputs: readonly Projection[];
  readonly distinct: boolean;
  /** A key is a column of `outputs`, or, without `distinct`, any expression that could be an output. */
  readonly orderBy: readonly SortKey[];
  readonly offset?: number;
  readonly limit?: number;
  /** Its reader is as content with the block's rows for each split of its one scan as with those for the whole. */
  readonly perSplit?: true;
}

/** Each operand has the types of `columns`, by position. */
export interface SetOperation {
  readonly kind: 'set-operation';
  readonly operator: 'union' | 'intersect' | 'except';
  readonly all: boolean;
  readonly operands: readonly Query[];
  readonly columns: readonly Column[];
}

export interface Values {
  readonly kind: 'values';
  readonly rows: readonly (readonly Expr[])[];
  readonly columns: readonly Column[];
}

export interface Cte {
  readonly id: number;
  readonly name: string;
  readonly query: Query;
}

export interface With {
  readonly kind: 'with';
  readonly ctes: readonly Cte[];
  readonly body: Query;
}

/**
 * The rows of `anchor`, then those of `step` again and again until it gives none. A reference to `id` in `step` reads
 * the rows of the round before. Both have the types of `columns`, by position.
 */
export interface Recursion {
  readonly kind: 'recursion';
  readonly id: number;
  readonly name: string;
  readonly anchor: Query;
  readonly step: Query;
  /** Without it, a row that was already given is dropped. */
  readonly all: boolean;
  /** A row from a later round than this is an error. */
  readonly mostRounds: number;
  readonly columns: readonly Column[];
}

/** Each of `columns` renames one column of the common table expression. */
export interface CteReference {
  readonly kind: 'cte-reference';
  readonly cte: number;
  readonly name: string;
  readonly columns: readonly { readonly column: Column; readonly source: Column }[];
}

/** Conditions, then a limit on the rows that meet them. */
export interface ScanWork {
  readonly filters: readonly Expr[];
  readonly limit?: number;
}

/** The source does `pushed` and delivers `columns`. The engine then applies `filters`. */
export interface Scan {
  readonly kind: 'scan';
  /** Unique in a statement. */
  readonly id: number;
  readonly table: Table;
  readonly pushed: ScanWork;
  readonly columns: readonly Column[];
  readonly filters: readonly Expr[];
}

/** A cross join is an inner join with no condition. Semi and anti joins yield the columns of `left` alone. */
export type JoinType = 'inner' | 'left' | 'right' | 'full' | 'semi' | 'anti';

export interface Join {
  readonly kind: 'join';
  readonly type: JoinType;
  readonly left: Relation;
  readonly right: Relation;
  readonly on: readonly Expr[];
  /** How a cluster should distribute the join. It never changes the rows. */
  readonly hint?: 'broadcast' | 'shuffle';
}

/** Each row of `left` with the one row of `right` that meets `on` and comes closest in `closest`. */
export interface AsofJoin {
  readonly kind: 'asof-join';
  /** A row that has no match is kept. */
  readonly outer: boolean;
  readonly left: Relation;
  readonly right: Relation;
  readonly on: readonly Expr[];
  readonly closest: Expr;
}

/** The BIGINTs from 0 to just under `count`. */
export interface Numbers {
  readonly kind: 'numbers';
  /** Decimal digits. */
  readonly count: string;
  readonly column: Column;
}

/** Each row of `input`, once for each value that `source` gives for it. */
export interface LateralView {
  readonly kind: 'lateral-view';
  readonly input: Relation;
  readonly source: Expr;
  /**
   * The elements of an array, in one column; the fields of an array's structs, in a column each; or the numbers from 0 to
   * just under an integer.
   */
  readonly gives: 'elements' | 'fields' | 'numbers';
  /** A row for which there is no value is kept, with NULL in `columns`. */
  readonly outer: boolean;
  readonly columns: readonly Column[];
}

/** Some rows of `input`, chosen at random. */
export interface Sample {
  readonly kind: 'sample';
  readonly input: Relation;
  readonly size: number;
  readonly unit: 'rows' | 'percent';
  readonly seed?: number;
}
