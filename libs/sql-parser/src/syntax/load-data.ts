import type { ExprNode } from './expression';
import type { NameNode, PartitionNamesNode, PropertiesNode } from './name';

/** `LOAD DATA LOCAL INFILE`. */
export interface LoadDataStatement {
  readonly kind: 'load-data';
  readonly file: string;
  readonly table: NameNode;
  readonly partitions?: PartitionNamesNode;
  readonly columnSeparator?: string;
  readonly lineDelimiter?: string;
  readonly skippedLines?: number;
  /** A name for each field of a line. That of a user variable keeps its `@`. */
  readonly fields?: readonly string[];
  readonly assignments: readonly { readonly column: string; readonly value: ExprNode }[];
  readonly properties: PropertiesNode;
}
