import type { Column, Cte, Expr, Query } from '@thetis/query-tree';
import type { QueryNode, TableFunctionNode, TableNode } from '@thetis/sql-parser';
import type { DataType, Table } from '@thetis/types';
import type { BindContext } from './bind-context';
import type { Field, Scope } from './scope';

export interface OutputField extends Field {
  readonly expr: Column;
}

/** A query, with a field for each of its columns. */
export interface BoundBlock {
  readonly relation: Query;
  readonly fields: readonly OutputField[];
}

export interface VisibleCte extends Pick<Cte, 'id' | 'name'> {
  readonly fields: readonly OutputField[];
}

/** The state that all blocks of one statement share. */
export interface StatementState {
  readonly context: BindContext;
  table(node: TableNode): Table;
  /** The table that a call such as `catalogs()` stands for. Absent where only one table can be read. */
  tableFunction?(node: TableFunctionNode): Table;
  /** Sees what is compared before it is converted. Only a view in another dialect has it. */
  checkCompared?(operands: readonly Expr[]): void;
  nextId(): number;
  /** Queries hold expressions and expressions hold queries. This is the way back up. */
  bindBlock(node: QueryNode, environment: Environment): BoundBlock;
}

/** What a query block sees of its surroundings. */
export interface Environment {
  readonly statement: StatementState;
  /** Innermost first. */
  readonly ctes: readonly VisibleCte[];
  /** The columns of the enclosing blocks, for a correlated subquery. */
  readonly outer?: Scope;
}

export function newColumn({ statement }: Environment, name: string, type: DataType): Column {
  return { kind: 'column', id: statement.nextId(), name, type };
}
