import type { ColumnDefinition, Properties } from './table';

/** What `CREATE TABLE` said of an internal table. The store keeps it as JSON, so a change here is a change of format. */
export interface TableDefinition {
  readonly columns: readonly ColumnDefinition[];
  readonly model: 'duplicate';
  readonly keys: readonly string[];
  readonly comment?: string;
  readonly properties: Properties;
}
