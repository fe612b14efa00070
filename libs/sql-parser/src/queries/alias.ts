import { columnNames, isName, name, nameOrString } from '../clauses/name';
import type { Cursor } from '../cursor';
import type { TableAliasNode } from '../syntax/query';

/** They are not reserved, but taken for an alias they would change what the query means. */
const CLAUSE_WORDS = new Set(['QUALIFY', 'ASOF', 'MATCH_CONDITION']);

export function optionalColumnAlias(cursor: Cursor): string | undefined {
  const present = cursor.accept('AS') || cursor.token.kind === 'string' || atBareAlias(cursor);
  return present ? nameOrString(cursor, 'an alias') : undefined;
}

export function optionalTableAlias(cursor: Cursor): TableAliasNode | undefined {
  if (!cursor.accept('AS') && !atBareAlias(cursor)) return undefined;
  return { name: name(cursor, 'an alias'), columns: cursor.at('(') ? columnNames(cursor) : undefined };
}

function atBareAlias(cursor: Cursor): boolean {
  const { token } = cursor;
  return isName(token) && !CLAUSE_WORDS.has(token.key) && !atProperties(cursor);
}

/** They may follow the query of a materialized view. */
function atProperties(cursor: Cursor): boolean {
  return cursor.at('PROPERTIES', '(') && cursor.peek(3).key === '=';
}
