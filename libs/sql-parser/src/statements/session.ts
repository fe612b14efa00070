import { wholeNumber } from '../clauses/constant';
import { catalogName, databaseName } from '../clauses/name';
import type { Cursor, Phrases, Rule } from '../cursor';
import type { KillStatement, Statement } from '../syntax/statement';

export const SESSION_STATEMENTS: Phrases<Rule<Statement>> = {
  USE: (cursor) => ({ kind: 'use', database: databaseName(cursor) }),
  SWITCH: (cursor) => ({ kind: 'switch', catalog: catalogName(cursor) }),
  KILL: kill,
};

function kill(cursor: Cursor): KillStatement {
  const target = cursor.choose({ CONNECTION: 'connection', QUERY: 'query' } as const) ?? 'connection';
  if (target === 'query' && cursor.token.kind === 'string') throw cursor.unsupported('KILL QUERY with a query id');
  return { kind: 'kill', target, id: wholeNumber(cursor) };
}
