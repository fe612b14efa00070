import type { NameNode } from './name';
import type { QueryNode } from './query';
import type { TypeNode } from './type';

/** Parentheses leave no node. */
export type ExprNode =
  | LiteralNode
  | ColumnNode
  | VariableNode
  | ParameterNode
  | DefaultNode
  | ColumnDefaultNode
  | UnaryNode
  | BinaryNode
  | ComparisonNode
  | LogicalNode
  | NotNode
  | IsNode
  | BetweenNode
  | InListNode
  | InQueryNode
  | QuantifiedNode
  | LikeNode
  | RegexpNode
  | CaseNode
  | CastNode
  | ExistsNode
  | SubqueryNode
  | IntervalNode
  | LambdaNode
  | CallNode;

export type LiteralNode =
  | { readonly kind: 'null' }
  | { readonly kind: 'boolean'; readonly value: boolean }
  | NumberNode
  | StringNode
  | HexNode
  | TemporalNode;

/** As written (`007`, `1.50`, `.5`, `1e3`) and never signed: `-1` is a `unary` over `1`. */
export interface NumberNode {
  readonly kind: 'number';
  readonly text: string;
}

export interface StringNode {
  readonly kind: 'string';
  readonly value: string;
}

/** `x'4142'`: an even number of hexadecimal digits. */
export interface HexNode {
  readonly kind: 'hex';
  readonly digits: string;
}

/** `DATE '…'` or `TIMESTAMP '…'`. The text is unchecked. */
export interface TemporalNode {
  readonly kind: 'temporal';
  readonly type: 'date' | 'datetime';
  readonly value: string;
}

export interface ColumnNode extends NameNode {
  readonly kind: 'column';
}

export type VariableScope = 'global' | 'session';

export type VariableNode =
  | { readonly kind: 'user-variable'; readonly name: string }
  /** The name is in lower case. */
  | { readonly kind: 'system-variable'; readonly name: string; readonly scope?: VariableScope };

/** `?`, counted from 0 within its statement. */
export interface ParameterNode {
  readonly kind: 'parameter';
  readonly index: number;
}

/** `DEFAULT`. It only ever stands as a whole cell of VALUES, or as the whole value of an assignment. */
export interface DefaultNode {
  readonly kind: 'default';
}

/** `DEFAULT(column)` */
export interface ColumnDefaultNode extends NameNode {
  readonly kind: 'column-default';
}

export interface UnaryNode {
  readonly kind: 'unary';
  readonly operator: '-' | '+' | '~';
  readonly operand: ExprNode;
}

/** `MOD` is `%`. */
export type BinaryOperatorName = '+' | '-' | '*' | '/' | '%' | 'div' | '&' | '|' | '^' | 'xor';

export interface BinaryNode {
  readonly kind: 'binary';
  readonly operator: BinaryOperatorName;
  readonly left: ExprNode;
  readonly right: ExprNode;
}

/** `!=` is `<>`. */
export type ComparisonOperatorName = '=' | '<>' | '<' | '<=' | '>' | '>=' | '<=>';

export interface ComparisonNode {
  readonly kind: 'comparison';
  readonly operator: ComparisonOperatorName;
  readonly left: ExprNode;
  readonly right: ExprNode;
}

/** A whole chain of one operator, with two operands or more. */
export interface LogicalNode {
  readonly kind: 'logical';
  readonly operator: 'and' | 'or';
  readonly operands: readonly ExprNode[];
  /** Written `||`, which `sql_mode` may make a concatenation. */
  readonly pipes?: true;
}

export interface NotNode {
  readonly kind: 'not';
  readonly operand: ExprNode;
}

interface Predicate<Kind extends string> {
  readonly kind: Kind;
  readonly operand: ExprNode;
  readonly negated: boolean;
}

export interface IsNode extends Predicate<'is'> {
  readonly test: 'null' | 'true' | 'false';
}

export interface BetweenNode extends Predicate<'between'> {
  readonly low: ExprNode;
  readonly high: ExprNode;
}

export interface InListNode extends Predicate<'in-list'> {
  readonly items: readonly ExprNode[];
}

export interface InQueryNode extends Predicate<'in-query'> {
  readonly query: QueryNode;
}

export interface LikeNode extends Predicate<'like'> {
  readonly pattern: ExprNode;
  readonly escape?: ExprNode;
}

export interface RegexpNode extends Predicate<'regexp'> {
  readonly pattern: ExprNode;
}

/** `x > ALL (query)`. `SOME` is `any`. */
export interface QuantifiedNode {
  readonly kind: 'quantified';
  readonly operator: ComparisonOperatorName;
  readonly quantifier: 'any' | 'all';
  readonly operand: ExprNode;
  readonly query: QueryNode;
}

export interface CaseNode {
  readonly kind: 'case';
  readonly operand?: ExprNode;
  readonly branches: readonly { readonly when: ExprNode; readonly then: ExprNode }[];
  readonly otherwise?: ExprNode;
}

/** `CAST(x AS type)` or `CONVERT(x, type)`. */
export interface CastNode {
  readonly kind: 'cast';
  readonly operand: ExprNode;
  readonly type: TypeNode;
}

export interface ExistsNode {
  readonly kind: 'exists';
  readonly query: QueryNode;
}

export interface SubqueryNode {
  readonly kind: 'subquery';
  readonly query: QueryNode;
}

export type IntervalUnit =
  'year' | 'quarter' | 'month' | 'week' | 'day' | 'hour' | 'minute' | 'second' | 'millisecond' | 'microsecond';

export type CompoundUnit =
  | 'year_month'
  | `day_${'hour' | 'minute' | 'second' | 'microsecond'}`
  | `hour_${'minute' | 'second' | 'microsecond'}`
  | `minute_${'second' | 'microsecond'}`
  | 'second_microsecond';

/** It parses wherever an expression does; the binder knows where it has a meaning. */
export interface IntervalNode {
  readonly kind: 'interval';
  readonly value: ExprNode;
  readonly unit: IntervalUnit | CompoundUnit;
}

/** `x -> body` or `(x, y) -> body`. It only ever stands as an argument of a call. */
export interface LambdaNode {
  readonly kind: 'lambda';
  readonly parameters: readonly string[];
  readonly body: ExprNode;
}

/**
 * Special forms arrive as ordinary calls:
 *
 *     EXTRACT(YEAR FROM x)             extract('year', x)
 *     TIMESTAMPDIFF(DAY, a, b)         timestampdiff('day', a, b), and likewise timestampadd
 *     SUBSTRING(x FROM a FOR b)        substring(x, a, b)
 *     TRIM(LEADING a FROM x)           ltrim(x, a); TRAILING is rtrim, BOTH is trim
 *     POSITION(a IN b)                 locate(a, b)
 *     GROUP_CONCAT(x SEPARATOR s)      group_concat(x, s)
 *     CURRENT_DATE                     current_date()
 *     [a, b]    {k: v}    {a, b}       array(a, b), map(k, v), struct(a, b)
 *     x[i]      x[i:n]    (x).f        element_at(x, i), array_slice(x, i, n), element_at(x, 'f')
 */
export interface CallNode {
  readonly kind: 'call';
  /** In lower case. */
  readonly name: string;
  /** The `db` of `db.f(x)`. */
  readonly database?: string;
  readonly args: readonly ExprNode[];
  /** `count(*)`, which has no `args`. */
  readonly star: boolean;
  readonly distinct: boolean;
  readonly orderBy: readonly OrderItemNode[];
  readonly ignoreNulls: boolean;
  readonly over?: WindowNode;
  readonly offset: number;
}

export interface OrderItemNode {
  readonly expr: ExprNode;
  readonly descending: boolean;
  readonly nulls?: 'first' | 'last';
}

export interface WindowNode {
  readonly partitionBy: readonly ExprNode[];
  readonly orderBy: readonly OrderItemNode[];
  readonly frame?: FrameNode;
}

export interface FrameNode {
  readonly unit: 'rows' | 'range';
  readonly start: FrameBoundNode;
  /** The current row, if only a start was written. */
  readonly end: FrameBoundNode;
}

export type FrameBoundNode =
  | { readonly kind: 'unbounded-preceding' | 'current-row' | 'unbounded-following' }
  | { readonly kind: 'preceding' | 'following'; readonly offset: ExprNode };
