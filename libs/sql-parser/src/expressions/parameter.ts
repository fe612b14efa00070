import type { Cursor } from '../cursor';
import type { ExprNode } from '../syntax/expression';

export function parameter(cursor: Cursor): ExprNode {
  cursor.advance();
  return { kind: 'parameter', index: cursor.nextParameterIndex() };
}
