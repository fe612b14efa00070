import type { ColumnDefinitionNode, DistributionNode, IndexNode, PartitionNode, RollupNode } from './create-table';
import type { NameNode, PropertiesNode } from './name';

/** CREATE INDEX and DROP INDEX arrive as this too. It has at least one clause. */
export interface AlterTableStatement {
  readonly kind: 'alter-table';
  readonly table: NameNode;
  readonly clauses: readonly AlterClauseNode[];
}

export type AlterClauseNode = ColumnClauseNode | PartitionClauseNode | RollupClauseNode | TableClauseNode;

export type ColumnPositionNode = { readonly kind: 'first' } | { readonly kind: 'after'; readonly column: string };

interface ColumnClause<Kind extends string> {
  readonly kind: Kind;
  readonly properties: PropertiesNode;
}

interface RollupColumnClause<Kind extends string> extends ColumnClause<Kind> {
  /** The name after TO, IN or FROM. It may be the table's own. */
  readonly rollup?: string;
}

export type ColumnClauseNode =
  | (RollupColumnClause<'add-columns'> & {
      readonly columns: readonly ColumnDefinitionNode[];
      /** Only with a single column. */
      readonly position?: ColumnPositionNode;
    })
  | (RollupColumnClause<'drop-column'> & { readonly name: string })
  | (RollupColumnClause<'modify-column'> & {
      readonly column: ColumnDefinitionNode;
      readonly position?: ColumnPositionNode;
    })
  | (ColumnClause<'modify-column-comment'> & { readonly name: string; readonly comment: string })
  | (ColumnClause<'rename-column'> & { readonly name: string; readonly newName: string })
  | (RollupColumnClause<'order-columns'> & { readonly columns: readonly string[] });

export type PartitionClauseNode =
  | {
      readonly kind: 'add-partition';
      readonly temporary: boolean;
      readonly ifNotExists: boolean;
      /** `ADD PARTITIONS FROM … TO … INTERVAL …` is a `batch`. */
      readonly partition: PartitionNode;
      readonly distribution?: DistributionNode;
      /** Those at the end of the clause. Any that directly follow a partition's values are in `partition`. */
      readonly properties: PropertiesNode;
    }
  | {
      readonly kind: 'drop-partition';
      readonly temporary: boolean;
      readonly ifExists: boolean;
      readonly name: string;
      readonly force: boolean;
    }
  | {
      readonly kind: 'modify-partitions';
      readonly temporary: boolean;
      /** `(*)` is `all`. */
      readonly names: readonly string[] | 'all';
      readonly properties: PropertiesNode;
    }
  | { readonly kind: 'rename-partition'; readonly name: string; readonly newName: string }
  | {
      readonly kind: 'replace-partitions';
      readonly names: readonly string[];
      readonly temporaryNames: readonly string[];
      readonly force: boolean;
      readonly properties: PropertiesNode;
    };

export interface AddedRollupNode extends RollupNode {
  readonly from?: string;
}

export type RollupClauseNode =
  | { readonly kind: 'add-rollups'; readonly rollups: readonly AddedRollupNode[] }
  | { readonly kind: 'drop-rollups'; readonly names: readonly string[]; readonly properties: PropertiesNode }
  | { readonly kind: 'rename-rollup'; readonly name: string; readonly newName: string };

export type TableClauseNode =
  | { readonly kind: 'rename-table'; readonly newName: string }
  | {
      readonly kind: 'replace-table';
      /** The other table, in the same database. */
      readonly name: string;
      readonly properties: PropertiesNode;
      readonly force: boolean;
    }
  | { readonly kind: 'set-properties'; readonly properties: PropertiesNode }
  | { readonly kind: 'modify-comment'; readonly comment: string }
  | { readonly kind: 'modify-distribution'; readonly distribution: DistributionNode }
  | { readonly kind: 'add-index'; readonly ifNotExists: boolean; readonly index: IndexNode }
  | { readonly kind: 'drop-index'; readonly ifExists: boolean; readonly name: string }
  /** The feature is as written. */
  | { readonly kind: 'enable-feature'; readonly feature: string; readonly properties: PropertiesNode };

export type AlterJobTypeName = 'column' | 'rollup' | 'materialized-view';

export interface CancelAlterStatement {
  readonly kind: 'cancel-alter';
  readonly type: AlterJobTypeName;
  readonly table: NameNode;
  /** Empty for all of the table's jobs. */
  readonly ids: readonly number[];
}
