import { string, wholeNumber } from '../clauses/constant';
import { anyWord, catalogName, databaseName, name, tableName } from '../clauses/name';
import type { Cursor, Phrases, Rule } from '../cursor';
import type { KillStatement, LockTablesStatement, Statement } from '../syntax/statement';

export const SESSION_STATEMENTS: Phrases<Rule<Statement>> = {
  USE: (cursor) => ({ kind: 'use', database: databaseName(cursor) }),
  SWITCH: (cursor) => ({ kind: 'switch', catalog: catalogName(cursor) }),
  KILL: kill,
  HELP: (cursor) => ({ kind: 'help', topic: anyWord(cursor, 'a topic') }),
  SYNC: () => ({ kind: 'sync' }),
  'LOCK TABLE': lockTables,
  'LOCK TABLES': lockTables,
  'UNLOCK TABLE': () => ({ kind: 'unlock-tables' }),
  'UNLOCK TABLES': () => ({ kind: 'unlock-tables' }),
};

const LOCK_MODES: Phrases<true> = { READ: true, 'READ LOCAL': true, WRITE: true, 'LOW_PRIORITY WRITE': true };

function lockTables(cursor: Cursor): LockTablesStatement {
  const tables = cursor.list(() => {
    const table = tableName(cursor);
    if (cursor.choose(LOCK_MODES)) return table;
    cursor.accept('AS');
    name(cursor, 'an alias');
    cursor.expectOneOf(LOCK_MODES);
    return table;
  });
  return { kind: 'lock-tables', tables };
}

function kill(cursor: Cursor): KillStatement {
  const target = cursor.choose({ CONNECTION: 'connection', QUERY: 'query' } as const) ?? 'connection';
  if (target === 'query' && cursor.token.kind === 'string') return { kind: 'kill', target, id: string(cursor) };
  return { kind: 'kill', target, id: wholeNumber(cursor) };
}
