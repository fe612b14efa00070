import type { Cursor } from '../cursor';
import { isQueryKeyword, query, queryFrom } from '../queries/query';
import type { ExprNode } from '../syntax/expression';
import type { QueryNode } from '../syntax/query';
import { expression } from './expression';

/**
 * Reads `(query)` or `(expression, …)`. In `((SELECT 1) …` only what follows the inner query tells which it is, so
 * that is read as an expression and, if it stands alone, goes on as a query. Nothing is read twice.
 */
export function queryOrList(cursor: Cursor): QueryNode | ExprNode[] {
  return cursor.parenthesized(() => {
    if (isQueryKeyword(cursor.token)) return query(cursor);
    const items = cursor.list(expression);
    const [first] = items;
    return items.length === 1 && first?.kind === 'subquery'
      ? cursor.nested(() => queryFrom(cursor, first.query))
      : items;
  });
}

export function parenthesizedExpression(cursor: Cursor): ExprNode {
  const offset = cursor.token.start;
  const inside = queryOrList(cursor);
  if (!Array.isArray(inside)) return { kind: 'subquery', query: inside };
  const [first] = inside;
  if (first && inside.length === 1) return first;
  throw cursor.unsupported(cursor.at('->') ? 'A lambda' : 'A row of several values as an expression', offset);
}
