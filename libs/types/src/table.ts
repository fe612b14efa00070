import type { DataType } from './data-type';

/** The name of the catalog that Thetis stores itself, and of the connector that serves it. */
export const INTERNAL = 'internal';

export type Properties = Readonly<Record<string, string>>;

export interface TableName {
  readonly catalog: string;
  readonly database: string;
  readonly name: string;
}

/** Which state of a table that keeps its history. A `label` is a branch, a tag or a snapshot's id, whichever it has. */
export type TableVersion =
  | { readonly kind: 'snapshot' | 'branch' | 'tag' | 'label'; readonly text: string }
  | { readonly kind: 'time'; readonly text: string; readonly timeZone: string };

/** A table as a query asks for it. */
export interface TableReference extends TableName {
  readonly asOf?: TableVersion;
}

/** What is wanted of a table in place of its present rows. */
export interface TableFacet {
  readonly version?: TableVersion;
  /** A table of facts about it, such as the `snapshots` of `t$snapshots`. In lower case. */
  readonly part?: string;
}

export type ColumnDefault =
  | { readonly kind: 'literal'; readonly value: string | null }
  | { readonly kind: 'current-timestamp' }
  | { readonly kind: 'current-date' };

export interface ColumnDefinition {
  readonly name: string;
  readonly type: DataType;
  readonly nullable: boolean;
  readonly default?: ColumnDefault;
  readonly comment?: string;
}

export interface TableColumn extends ColumnDefinition {
  readonly key: boolean;
  /** Left out of `*` and of listings. */
  readonly hidden?: true;
  /** What the column is called where it is stored. */
  readonly sourceName: string;
  /** What DESCRIBE adds about an external column. */
  readonly extra?: string;
  /** What its connector must remember to read or filter it, such as the source's own type and collation. */
  readonly native?: Properties;
}

/** A table of any catalog, as queries see it. */
export interface Table extends TableReference {
  readonly connector: string;
  /** The parts of the table's name where it is stored. */
  readonly sourcePath: readonly string[];
  readonly columns: readonly TableColumn[];
  readonly estimatedRows?: number;
  /** What its connector must remember to read it, such as a snapshot. It travels in plans, so it holds no secret. */
  readonly native?: Properties;
  readonly comment?: string;
  /** What SHOW CREATE TABLE prints, if the source has words of its own. */
  readonly createText?: string;
}

export interface TableListing {
  readonly name: string;
  readonly kind: 'table' | 'view';
}

/** The files that a table function reads are in no catalog. */
export function formatTableName({ catalog, database, name }: TableName): string {
  return catalog === '' ? name : `${catalog}.${database}.${name}`;
}
