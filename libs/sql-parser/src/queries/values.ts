import type { Cursor } from '../cursor';
import { expression } from '../expressions/expression';
import type { ExprNode } from '../syntax/expression';
import type { ValuesNode } from '../syntax/query';

export function values(cursor: Cursor): ValuesNode {
  cursor.expect('VALUES');
  return { kind: 'values', rows: cursor.list(row), orderBy: [] };
}

function row(cursor: Cursor): ExprNode[] {
  return cursor.tupleOrEmpty(expressionOrDefault);
}

export function expressionOrDefault(cursor: Cursor): ExprNode {
  if (cursor.token.key !== 'DEFAULT' || cursor.peek(1).key === '(') return expression(cursor);
  cursor.advance();
  return { kind: 'default' };
}
