import { ifExists, tableName } from '../clauses/name';
import { optionalPartitionNames } from '../clauses/partition-names';
import type { Phrases, Rule } from '../cursor';
import type { Statement } from '../syntax/statement';
import { createTable } from './create-table/create-table';

export const TABLE_STATEMENTS: Phrases<Rule<Statement>> = {
  'CREATE TABLE': createTable,
  'DROP TABLE': (cursor) => ({
    kind: 'drop-table',
    ifExists: ifExists(cursor),
    name: tableName(cursor),
    force: cursor.accept('FORCE'),
  }),
  'TRUNCATE TABLE': (cursor) => ({
    kind: 'truncate',
    table: tableName(cursor),
    partitions: optionalPartitionNames(cursor),
    force: cursor.accept('FORCE'),
  }),
  'REFRESH TABLE': (cursor) => ({ kind: 'refresh-table', name: tableName(cursor) }),
};
