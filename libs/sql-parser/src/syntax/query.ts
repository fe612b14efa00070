import type { CallNode, ExprNode, OrderItemNode } from './expression';
import type { NameNode, PartitionNamesNode, PropertiesNode } from './name';

export type QueryNode = SelectNode | SetOperationNode | ValuesNode | NestedQueryNode;

/** What any query may have around it. */
export interface QueryClauses {
  readonly with?: WithNode;
  readonly orderBy: readonly OrderItemNode[];
  readonly limit?: LimitNode;
}

export interface WithNode {
  readonly recursive: boolean;
  readonly ctes: readonly CteNode[];
}

export interface CteNode {
  readonly name: string;
  readonly columns?: readonly string[];
  readonly query: QueryNode;
}

/** Safe integers: a larger number, which no result can reach, is lowered to `Number.MAX_SAFE_INTEGER`. */
export interface LimitNode {
  readonly count: number;
  readonly offset: number;
}

export interface SelectNode extends QueryClauses {
  readonly kind: 'select';
  readonly hints: readonly HintNode[];
  readonly distinct: boolean;
  readonly items: readonly SelectItemNode[];
  /** Absent for `FROM DUAL` too. */
  readonly from?: TableRefNode;
  readonly where?: ExprNode;
  readonly groupBy?: GroupByNode;
  readonly having?: ExprNode;
  readonly qualify?: ExprNode;
}

/** A chain of one operator, with two operands or more, applied from left to right. `MINUS` is `except`. */
export interface SetOperationNode extends QueryClauses {
  readonly kind: 'set-operation';
  readonly operator: 'union' | 'intersect' | 'except';
  readonly all: boolean;
  readonly operands: readonly QueryNode[];
}

export interface ValuesNode extends QueryClauses {
  readonly kind: 'values';
  readonly rows: readonly (readonly ExprNode[])[];
}

/** Only where clauses stand both inside and outside parentheses, as in `(SELECT … LIMIT 5) ORDER BY 1`. */
export interface NestedQueryNode extends QueryClauses {
  readonly kind: 'nested';
  readonly query: QueryNode;
}

export type SelectItemNode = ExprItemNode | StarItemNode;

export interface ExprItemNode {
  readonly kind: 'expr';
  readonly expr: ExprNode;
  readonly alias?: string;
  /** The expression as written, which labels the column if there is no alias. */
  readonly text: string;
}

export interface StarItemNode {
  readonly kind: 'star';
  /** Empty for a bare `*`. */
  readonly qualifier: readonly string[];
  readonly except: readonly NameNode[];
  readonly replace: readonly { readonly expr: ExprNode; readonly column: string }[];
  readonly offset: number;
}

/** `GROUP BY a, b WITH ROLLUP` is `rollup`. `order` is there if a key has ASC or DESC. */
export type GroupByNode =
  | {
      readonly kind: 'plain' | 'rollup' | 'cube';
      readonly exprs: readonly ExprNode[];
      readonly order?: readonly OrderItemNode[];
    }
  | { readonly kind: 'grouping-sets'; readonly sets: readonly (readonly ExprNode[])[] };

/** One entry of a hint comment. */
export type HintNode =
  /** Names are in lower case; a value is the text of its number, word or string. */
  | { readonly kind: 'set-var'; readonly settings: readonly { readonly name: string; readonly value: string }[] }
  | { readonly kind: 'hint'; readonly name: string; readonly args: readonly string[] };

export type TableRefNode = TableNode | DerivedTableNode | TableFunctionNode | UnnestNode | LateralViewNode | JoinNode;

export interface TableAliasNode {
  readonly name: string;
  readonly columns?: readonly string[];
}

export interface TableNode {
  readonly kind: 'table';
  readonly name: NameNode;
  readonly version?: TableVersionNode;
  readonly partitions?: PartitionNamesNode;
  readonly alias?: TableAliasNode;
  readonly sample?: SampleNode;
}

/** A `label` is the string of FOR VERSION AS OF. */
export interface TableVersionNode {
  readonly by: 'snapshot' | 'branch' | 'tag' | 'label' | 'time';
  readonly text: string;
}

export interface SampleNode {
  readonly size: number;
  readonly unit: 'rows' | 'percent';
  readonly seed?: number;
}

export interface DerivedTableNode {
  readonly kind: 'derived';
  readonly query: QueryNode;
  readonly alias?: TableAliasNode;
  readonly offset: number;
}

export interface TableFunctionNode {
  readonly kind: 'table-function';
  /** In lower case. */
  readonly name: string;
  readonly properties: PropertiesNode;
  readonly alias?: TableAliasNode;
  readonly offset: number;
}

export interface UnnestNode {
  readonly kind: 'unnest';
  readonly args: readonly ExprNode[];
  readonly ordinality: boolean;
  readonly alias?: TableAliasNode;
  readonly offset: number;
}

/** `input LATERAL VIEW [OUTER] generator name AS columns` */
export interface LateralViewNode {
  readonly kind: 'lateral-view';
  readonly input: TableRefNode;
  readonly outer: boolean;
  readonly generator: Pick<CallNode, 'name' | 'args' | 'offset'>;
  readonly alias: Required<TableAliasNode>;
}

export type JoinTypeName =
  'inner' | 'cross' | 'left' | 'right' | 'full' | 'left-semi' | 'left-anti' | 'right-semi' | 'right-anti';

/** A comma is a `cross` join that binds more loosely than JOIN. At most one of `natural`, `on` and `using` is set. */
export interface JoinNode {
  readonly kind: 'join';
  readonly type: JoinTypeName;
  readonly left: TableRefNode;
  readonly right: TableRefNode;
  readonly natural: boolean;
  readonly on?: ExprNode;
  readonly using?: readonly string[];
  /** The `MATCH_CONDITION` of an ASOF join, whose type is `inner` or `left`. */
  readonly closest?: ExprNode;
  readonly hint?: 'broadcast' | 'shuffle';
  readonly offset: number;
}
