import type { Cursor, Phrases } from '../cursor';
import type { Token } from '../lexer/token';
import { optionalWith, queryAfter, startsQuery } from '../queries/query';
import type { WithNode } from '../syntax/query';
import type { ExplainStatement } from '../syntax/statement';
import { insert } from './insert';
import { refuseUnsupportedStatement } from './unsupported';
import { deleteFrom, update } from './update-delete';

type QueryOrChange = ExplainStatement['statement'];

const CHANGES: Phrases<(cursor: Cursor, withClause: WithNode | undefined) => QueryOrChange> = {
  INSERT: insert,
  UPDATE: update,
  DELETE: deleteFrom,
};

export function startsQueryOrChange(token: Token): boolean {
  return startsQuery(token) || token.key in CHANGES;
}

/** Each may open with WITH, so only what follows that tells them apart. */
export function queryOrChange(cursor: Cursor): QueryOrChange {
  const withClause = optionalWith(cursor);
  const change = CHANGES[cursor.token.key];
  if (change) return change(cursor, withClause);
  if (!startsQuery(cursor.token)) refuseUnsupportedStatement(cursor);
  return { kind: 'query', query: queryAfter(cursor, withClause) };
}
