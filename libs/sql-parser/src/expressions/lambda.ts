import { isName, name } from '../clauses/name';
import type { Cursor } from '../cursor';
import type { ExprNode } from '../syntax/expression';
import { expression } from './expression';

const MOST_PARAMETERS = 32;

function atLambda(cursor: Cursor): boolean {
  if (cursor.token.key !== '(') return isName(cursor.token) && cursor.peek(1).key === '->';
  for (let distance = 1; distance < 2 * MOST_PARAMETERS && isName(cursor.peek(distance)); distance += 2) {
    const { key } = cursor.peek(distance + 1);
    if (key !== ',') return key === ')' && cursor.peek(distance + 2).key === '->';
  }
  return false;
}

export function lambdaOrExpression(cursor: Cursor): ExprNode {
  if (!atLambda(cursor)) return expression(cursor);
  const parameters = cursor.at('(') ? cursor.tuple(name) : [name(cursor)];
  cursor.expect('->');
  return { kind: 'lambda', parameters, body: expression(cursor) };
}
