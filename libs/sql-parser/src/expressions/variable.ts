import { anyWord } from '../clauses/name';
import type { Cursor, Phrases } from '../cursor';
import type { VariableNode, VariableScope } from '../syntax/expression';

export const SCOPES: Phrases<VariableScope> = { GLOBAL: 'global', SESSION: 'session', LOCAL: 'session' };

/** `@name` or `@@[scope.]name` */
export function variable(cursor: Cursor): VariableNode {
  if (cursor.skip('@')) return { kind: 'user-variable', name: anyWord(cursor, 'a variable name') };
  cursor.expect('@@');
  const scope = cursor.peek(1).key === '.' ? cursor.expectOneOf(SCOPES) : undefined;
  if (scope) cursor.expect('.');
  return { kind: 'system-variable', name: anyWord(cursor, 'a variable name').toLowerCase(), scope };
}
