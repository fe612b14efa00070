import type { ColumnDefinition, Properties } from './table';

/** What `CREATE TABLE` said of an internal table. The store keeps it as JSON, so a change here is a change of format. */
export interface TableDefinition {
  readonly columns: readonly ColumnDefinition[];
  readonly model: 'duplicate';
  readonly keys: readonly string[];
  readonly comment?: string;
  /** The whole PARTITION BY clause, as written. */
  readonly partitioning?: string;
  /** With no columns, the distribution is random. */
  readonly distribution?: { readonly columns: readonly string[]; readonly buckets?: number | 'auto' };
  readonly indexes?: readonly IndexDefinition[];
  readonly rollups?: readonly RollupDefinition[];
  readonly properties: Properties;
}

export interface IndexDefinition {
  readonly name: string;
  readonly columns: readonly string[];
  readonly using?: string;
  readonly properties: Properties;
  readonly comment?: string;
}

export interface RollupDefinition {
  readonly name: string;
  readonly columns: readonly string[];
  readonly duplicateKeys: readonly string[];
  readonly properties: Properties;
}
