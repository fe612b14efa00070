import type { Column, Expr, Relation } from '@thetis/query-tree';
import type { ExpressionContext } from './context';
import { write } from './expression';

/** What writing a query block needs from its statement. */
export interface StatementContext extends ExpressionContext {
  /** From here on, the column is called this. */
  rename(column: Column, sql: string): void;
  /** Writes an item of a FROM clause, and names its columns. */
  relation(relation: Relation): string;
  narrowed(): StatementContext;
}

/** Column ids are unique in a statement, so these never clash, and no name of the user's reaches the engine. */
export const aliasOf = (column: Column): string => `_${column.id}`;

/** Makes a FROM item of a query whose outputs are `columns`, in order. */
export function derivedTable(sql: string, columns: readonly Column[], context: StatementContext): string {
  const alias = context.freshName();
  for (const column of columns) context.rename(column, `${alias}.${aliasOf(column)}`);
  return `(${sql}) AS ${alias}${columns.length === 0 ? '' : `(${columns.map(aliasOf).join(', ')})`}`;
}

export function writeConditions(keyword: string, conditions: readonly Expr[], context: ExpressionContext): string {
  if (conditions.length === 0) return '';
  return ` ${keyword} ${conditions.map((condition) => write(condition, context)).join(' AND ')}`;
}
