import type { Expr, SetFunction, WindowSpec } from '@thetis/query-tree';
import type { ColumnNode, ExprNode } from '@thetis/sql-parser';
import type { Environment } from '../environment';
import type { Scope } from '../scope';

/** Takes the calls that a block computes as a whole, and gives the column that will hold each result. */
export interface AggregateSink {
  aggregate(call: SetFunction): Expr;
  grouping(keys: readonly Expr[]): Expr;
}

export interface WindowSink {
  window(call: SetFunction, over: WindowSpec): Expr;
}

/** Where an expression stands, which decides what its names mean and what it may call. */
export interface Clause {
  /** For errors: `WHERE`, `the select list`. */
  readonly name: string;
  readonly environment: Environment;
  readonly scope: Scope;
  readonly aggregates?: AggregateSink;
  readonly windows?: WindowSink;
  readonly aliases?: Aliases;
  /** Takes the array of an `unnest()` in the select list, and gives the column of its elements. */
  readonly unnest?: (array: Expr) => Expr;
  /** The parameters of the lambdas around it, by their names in lower case, the innermost lambda first. */
  readonly lambdas?: readonly ReadonlyMap<string, Expr>[];
}

/** The names of the select list, for the clauses that see them. */
export interface Aliases {
  readonly names: readonly string[];
  /** Whether an alias hides an input column of the same name. */
  hides(input: Expr): boolean;
  /** Whether an input column is the one meant, where several have a name. */
  prefers?(input: Expr): boolean;
  find(node: ColumnNode, clause: Clause): Expr | undefined;
  /** How the same names resolve in the arguments of an aggregate or a window function. */
  readonly inArguments?: Aliases;
}

export type Bind = (node: ExprNode, clause: Clause) => Expr;
