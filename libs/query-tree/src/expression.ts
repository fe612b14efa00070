import type { DataType } from '@thetis/types';
import type { Query } from './relation';

/** A typed scalar expression. Every conversion is a `cast` node, and every node is plain JSON. */
export type Expr =
  | Literal
  | Column
  | Cast
  | Call
  | Comparison
  | Between
  | InList
  | IsNull
  | Not
  | Logical
  | Case
  | ScalarSubquery
  | Exists
  | Quantified
  | Lambda
  | LambdaParameter;

interface Typed<Kind extends string> {
  readonly kind: Kind;
  readonly type: DataType;
}

/** `value` is the text that a client would see: `1` or `0` for a boolean, `2024-01-31` for a date. */
export interface Literal extends Typed<'literal'> {
  readonly value: string | null;
}

/** Both defines a column and refers to it. `id` is unique in a statement, so no reference needs a scope. */
export interface Column extends Typed<'column'> {
  readonly id: number;
  /** For a column of a scan, its exact name in the table. Elsewhere only a label. */
  readonly name: string;
}

/** Doris's conversion: a value that has no counterpart in `type` becomes NULL. */
export interface Cast extends Typed<'cast'> {
  readonly operand: Expr;
}

/** A scalar function or an arithmetic operator, under its canonical name in the function tables. */
export interface Call extends Typed<'call'> {
  readonly name: string;
  readonly args: readonly Expr[];
  /** Two evaluations may differ, so the call is never repeated, folded or moved. */
  readonly volatile?: true;
}

export type ComparisonOperator = '=' | '<>' | '<' | '<=' | '>' | '>=' | '<=>';

/** The operands of this and the next two nodes have one type, text lengths aside. Text compares by its bytes. */
export interface Comparison extends Typed<'comparison'> {
  readonly operator: ComparisonOperator;
  readonly left: Expr;
  readonly right: Expr;
}

export interface Between extends Typed<'between'> {
  readonly operand: Expr;
  readonly low: Expr;
  readonly high: Expr;
}

export interface InList extends Typed<'in-list'> {
  readonly operand: Expr;
  readonly values: readonly Expr[];
}

export interface IsNull extends Typed<'is-null'> {
  readonly operand: Expr;
}

export interface Not extends Typed<'not'> {
  readonly operand: Expr;
}

export interface Logical extends Typed<'logical'> {
  readonly operator: 'and' | 'or';
  readonly operands: readonly Expr[];
}

/** With an `operand`, each `when` is a value to compare it with. Without one, each is a condition. */
export interface Case extends Typed<'case'> {
  readonly operand?: Expr;
  readonly branches: readonly { readonly when: Expr; readonly result: Expr }[];
  readonly otherwise: Expr;
}

export interface ScalarSubquery extends Typed<'scalar-subquery'> {
  readonly query: Query;
}

export interface Exists extends Typed<'exists'> {
  readonly query: Query;
}

/** `x IN (SELECT …)` is `x = ANY (SELECT …)`. */
export interface Quantified extends Typed<'quantified'> {
  readonly operand: Expr;
  readonly operator: Exclude<ComparisonOperator, '<=>'>;
  readonly quantifier: 'any' | 'all';
  readonly query: Query;
}

/**
 * Only ever the first argument of a call, and of the type of its body. A template applies it to one value: with several
 * parameters, to a struct that has a field for each.
 */
export interface Lambda extends Typed<'lambda'> {
  /** How many lambdas are around it. Two equal texts thus give equal trees. */
  readonly depth: number;
  readonly parameterCount: number;
  readonly body: Expr;
}

/** A parameter of the nearest enclosing lambda of this depth. */
export interface LambdaParameter extends Typed<'lambda-parameter'> {
  readonly depth: number;
  /** Its position, from 0, if the lambda has several. */
  readonly position?: number;
}

export interface SortKey {
  readonly expr: Expr;
  readonly descending: boolean;
  readonly nullsFirst: boolean;
}

/** An aggregate or a window function. It is no `Expr`: a block computes it once, and expressions refer to its column. */
export interface SetFunction {
  readonly name: string;
  readonly type: DataType;
  readonly args: readonly Expr[];
  readonly distinct: boolean;
  readonly orderBy: readonly SortKey[];
}

export type FrameBound =
  | { readonly kind: 'unbounded-preceding' | 'current-row' | 'unbounded-following' }
  | { readonly kind: 'preceding' | 'following'; readonly offset: Literal };

export interface WindowFrame {
  readonly unit: 'rows' | 'range';
  readonly start: FrameBound;
  readonly end: FrameBound;
}

export interface WindowSpec {
  readonly partitionBy: readonly Expr[];
  readonly orderBy: readonly SortKey[];
  readonly frame?: WindowFrame;
}
