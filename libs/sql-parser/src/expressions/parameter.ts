import type { Cursor } from '../cursor';
import type { ExprNode } from '../syntax/expression';

/** The value that was given for a `?`. It joins the tree as a node, and is never read as SQL. */
export function parameter(cursor: Cursor): ExprNode {
  const value = cursor.parameter();
  if (!value) throw cursor.unexpected('?');
  return value.expr;
}
