import { wholeNumber } from '../clauses/constant';
import { databaseName, tableAfter, tableName, unqualifiedName } from '../clauses/name';
import { partitionName } from '../clauses/partition-names';
import type { Cursor, Phrases, Rule } from '../cursor';
import type { RecoverStatement, Statement } from '../syntax/statement';

export const RECOVER_STATEMENTS: Phrases<Rule<Statement>> = {
  'RECOVER DATABASE': (cursor) => ({
    kind: 'recover',
    target: { kind: 'database', name: databaseName(cursor) },
    ...idAndNewName(cursor),
  }),
  'RECOVER TABLE': (cursor) => ({
    kind: 'recover',
    target: { kind: 'table', name: tableName(cursor) },
    ...idAndNewName(cursor),
  }),
  'RECOVER PARTITION': recoverPartition,
};

function recoverPartition(cursor: Cursor): RecoverStatement {
  const name = partitionName(cursor);
  const rest = idAndNewName(cursor);
  return { kind: 'recover', target: { kind: 'partition', name, table: tableAfter(cursor, 'FROM') }, ...rest };
}

function idAndNewName(cursor: Cursor): Pick<RecoverStatement, 'id' | 'newName'> {
  return {
    id: cursor.token.kind === 'number' ? wholeNumber(cursor) : undefined,
    newName: cursor.accept('AS') ? unqualifiedName(cursor, 'a new name') : undefined,
  };
}
