import { nameOrString } from '../clauses/name';
import type { Cursor, Phrases, Rule } from '../cursor';
import type { Statement, TransactionStatement } from '../syntax/statement';

export const TRANSACTION_STATEMENTS: Phrases<Rule<Statement>> = {
  BEGIN: begin,
  'BEGIN WORK': begin,
  'START TRANSACTION': begin,
  COMMIT: (cursor) => finish(cursor, 'commit'),
  ROLLBACK: (cursor) => finish(cursor, 'rollback'),
};

function begin(cursor: Cursor): TransactionStatement {
  cursor.refuse({ 'WITH CONSISTENT': 'WITH CONSISTENT SNAPSHOT', 'READ ONLY': 'A READ ONLY transaction' });
  cursor.skip('READ', 'WRITE');
  return { kind: 'begin', label: cursor.accept('WITH', 'LABEL') ? nameOrString(cursor, 'a label') : undefined };
}

function finish(cursor: Cursor, kind: 'commit' | 'rollback'): TransactionStatement {
  cursor.skip('WORK');
  cursor.skip('AND', 'NO', 'CHAIN');
  cursor.skip('NO', 'RELEASE');
  cursor.refuse({ 'AND CHAIN': 'AND CHAIN', RELEASE: 'RELEASE', TO: 'ROLLBACK TO a savepoint' });
  return { kind };
}
