import { optionalOrderBy } from '../clauses/order-by';
import type { Cursor } from '../cursor';
import type { CallNode, ExprNode } from '../syntax/expression';
import { expression } from './expression';
import { lambdaOrExpression } from './lambda';
import { optionalWindow } from './window';

export type CallHead = Pick<CallNode, 'name' | 'database' | 'offset'>;

export function plainCall(head: CallHead, args: readonly ExprNode[]): CallNode {
  const { name, database, offset } = head;
  return { kind: 'call', name, database, args, star: false, distinct: false, orderBy: [], ignoreNulls: false, offset };
}

/** Reads a call from its opening parenthesis to the end of its window. */
export function call(cursor: Cursor, head: CallHead): CallNode {
  const node = cursor.parenthesized(() => callArguments(cursor, head));
  const ignoreNulls = ignoresNulls(cursor) || node.ignoreNulls;
  const over = optionalWindow(cursor);
  return over || ignoreNulls ? { ...node, ignoreNulls, over } : node;
}

function callArguments(cursor: Cursor, head: CallHead): CallNode {
  if (cursor.at(')')) return plainCall(head, []);
  const distinct = cursor.skip('DISTINCT');
  if (!distinct) cursor.skip('ALL');
  if (!distinct && cursor.skip('*')) return { ...plainCall(head, []), star: true };
  const args = cursor.list(lambdaOrExpression);
  if (cursor.at('USING')) throw cursor.unsupported('USING a character set');
  const ignoreNulls = ignoresNulls(cursor);
  const orderBy = cursor.at('ORDER') ? optionalOrderBy(cursor) : [];
  if (head.name === 'group_concat' && args.length === 1 && cursor.accept('SEPARATOR')) args.push(expression(cursor));
  const node = plainCall(head, args);
  return distinct || ignoreNulls || orderBy.length > 0 ? { ...node, distinct, orderBy, ignoreNulls } : node;
}

function ignoresNulls(cursor: Cursor): boolean {
  return !cursor.skip('RESPECT', 'NULLS') && cursor.skip('IGNORE', 'NULLS');
}
