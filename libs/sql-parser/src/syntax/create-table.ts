import type { ExprNode, IntervalUnit, OrderItemNode } from './expression';
import type { NameNode, PropertiesNode } from './name';
import type { QueryNode } from './query';
import type { TypeNode } from './type';

/** What follows the columns, in both forms of CREATE TABLE. */
export interface TableClauses {
  /** In lower case. */
  readonly engine?: string;
  readonly keys?: TableKeysNode;
  /** From an ORDER BY that follows no keys. */
  readonly sortOrder?: readonly OrderItemNode[];
  readonly comment?: string;
  readonly partitioning?: PartitioningNode;
  readonly distribution?: DistributionNode;
  readonly rollups: readonly RollupNode[];
  readonly properties: PropertiesNode;
}

export interface CreateTableStatement extends TableClauses {
  readonly kind: 'create-table';
  readonly name: NameNode;
  readonly ifNotExists: boolean;
  readonly columns: readonly ColumnDefinitionNode[];
  readonly indexes: readonly IndexNode[];
}

export interface CreateTableAsStatement extends TableClauses {
  readonly kind: 'create-table-as';
  readonly name: NameNode;
  readonly ifNotExists: boolean;
  readonly columnNames?: readonly string[];
  readonly query: QueryNode;
}

export interface CreateTableLikeStatement {
  readonly kind: 'create-table-like';
  readonly name: NameNode;
  readonly ifNotExists: boolean;
  readonly source: NameNode;
  /** The rollups to copy: `all` for a bare WITH ROLLUP, and empty without it. */
  readonly rollups: readonly string[] | 'all';
}

export type AggregationName =
  | 'sum'
  | 'min'
  | 'max'
  | 'replace'
  | 'replace_if_not_null'
  | 'hll_union'
  | 'bitmap_union'
  | 'quantile_union'
  | 'generic';

/** An expression of a definition, with the text by which it is stored and shown. */
export interface WrittenExprNode {
  readonly expr: ExprNode;
  readonly text: string;
}

export interface ColumnDefinitionNode {
  readonly name: string;
  readonly type: TypeNode;
  readonly key: boolean;
  readonly aggregation?: AggregationName;
  /** Absent if neither NULL nor NOT NULL was written. */
  readonly nullable?: boolean;
  readonly autoIncrement?: { readonly start?: string };
  /** A literal, a signed number, or a call such as `current_timestamp(3)`. */
  readonly default?: WrittenExprNode;
  readonly onUpdate?: WrittenExprNode;
  readonly generated?: WrittenExprNode;
  readonly comment?: string;
  readonly offset: number;
}

export interface IndexNode {
  readonly name: string;
  readonly columns: readonly string[];
  /** In lower case: `inverted`, `bitmap`, `ngram_bf`. */
  readonly using?: string;
  readonly properties: PropertiesNode;
  readonly comment?: string;
}

export interface TableKeysNode {
  readonly model: 'duplicate' | 'unique' | 'aggregate';
  readonly columns: readonly string[];
  readonly clusterBy: readonly string[];
}

export interface PartitioningNode {
  /** An Iceberg table needs none. */
  readonly method?: 'range' | 'list';
  readonly auto: boolean;
  /** Columns, or calls such as `date_trunc(day, 'month')`. */
  readonly by: readonly ExprNode[];
  readonly partitions: readonly PartitionNode[];
  /** The whole clause as written. */
  readonly text: string;
}

export type PartitionValueNode =
  { readonly kind: 'value'; readonly text: string } | { readonly kind: 'null' | 'maxvalue' };

/** One value for each partitioning column. */
export type PartitionKeyNode = readonly PartitionValueNode[];

interface NamedPartition<Kind extends string> {
  readonly kind: Kind;
  readonly name: string;
  readonly properties: PropertiesNode;
}

export type PartitionNode =
  | (NamedPartition<'less-than'> & { readonly upper: PartitionKeyNode })
  | (NamedPartition<'fixed'> & { readonly lower: PartitionKeyNode; readonly upper: PartitionKeyNode })
  /** Without keys it is the default partition. */
  | (NamedPartition<'in'> & { readonly keys: readonly PartitionKeyNode[] })
  | {
      readonly kind: 'batch';
      readonly lower: PartitionKeyNode;
      readonly upper: PartitionKeyNode;
      readonly step: number;
      readonly unit?: IntervalUnit;
    };

export interface DistributionNode {
  readonly method: 'hash' | 'random';
  readonly columns: readonly string[];
  readonly buckets?: number | 'auto';
}

export interface RollupNode {
  readonly name: string;
  readonly columns: readonly string[];
  readonly duplicateKeys: readonly string[];
  readonly properties: PropertiesNode;
}
