import { wholeNumber } from '../../clauses/constant';
import { ifNotExists, tableAfter, tableName } from '../../clauses/name';
import { optionalPartitionNames } from '../../clauses/partition-names';
import type { Cursor, Phrases, Rule } from '../../cursor';
import type {
  AlterClauseNode,
  AlterJobTypeName,
  AlterTableStatement,
  CancelAlterStatement,
} from '../../syntax/alter-table';
import type { BuildIndexStatement, Statement } from '../../syntax/statement';
import { indexDefinition, indexName } from '../create-table/table-index';
import { optionalSetStats } from '../statistics';
import { COLUMN_CLAUSES } from './column-clauses';
import { PARTITION_CLAUSES } from './partition-clauses';
import { ROLLUP_CLAUSES } from './rollup-clauses';
import { dropIndex, TABLE_CLAUSES } from './table-clauses';

export const ALTER_TABLE_STATEMENTS: Phrases<Rule<Statement>> = {
  'ALTER TABLE': alterTable,
  'BUILD INDEX': buildIndex,
  'CREATE INDEX': createIndex,
  'DROP INDEX': (cursor) => ({ kind: 'alter-table', clauses: [dropIndex(cursor)], table: tableAfter(cursor, 'ON') }),
  'CANCEL ALTER TABLE': cancelAlter,
};

export const ALTER_JOB_TYPES: Phrases<AlterJobTypeName> = {
  COLUMN: 'column',
  ROLLUP: 'rollup',
  'MATERIALIZED VIEW': 'materialized-view',
};

const CLAUSES: Phrases<Rule<AlterClauseNode>> = {
  ...COLUMN_CLAUSES,
  ...PARTITION_CLAUSES,
  ...ROLLUP_CLAUSES,
  ...TABLE_CLAUSES,
};

const REFUSED_CLAUSES: Phrases<string> = Object.fromEntries(
  [
    'ADD CONSTRAINT',
    'DROP CONSTRAINT',
    'MODIFY ENGINE',
    'ADD PARTITION KEY',
    'DROP PARTITION KEY',
    'REPLACE PARTITION KEY',
    'CREATE BRANCH',
    'CREATE OR REPLACE',
    'DROP BRANCH',
    'CREATE TAG',
    'DROP TAG',
    'EXECUTE',
  ].map((phrase) => [phrase, `ALTER TABLE … ${phrase}`]),
);

function alterTable(cursor: Cursor): Statement {
  const table = tableName(cursor);
  return optionalSetStats(cursor, table) ?? { kind: 'alter-table', table, clauses: cursor.list(clause) };
}

function clause(cursor: Cursor): AlterClauseNode {
  cursor.refuse(REFUSED_CLAUSES);
  return cursor.expectOneOf(CLAUSES)(cursor);
}

function createIndex(cursor: Cursor): AlterTableStatement {
  const head = { kind: 'add-index', ifNotExists: ifNotExists(cursor) } as const;
  const name = indexName(cursor);
  const table = tableAfter(cursor, 'ON');
  return { kind: 'alter-table', table, clauses: [{ ...head, index: indexDefinition(cursor, name) }] };
}

function buildIndex(cursor: Cursor): BuildIndexStatement {
  const index = cursor.at('ON') ? undefined : indexName(cursor);
  return { kind: 'build-index', index, table: tableAfter(cursor, 'ON'), partitions: optionalPartitionNames(cursor) };
}

function cancelAlter(cursor: Cursor): CancelAlterStatement {
  return {
    kind: 'cancel-alter',
    type: cursor.expectOneOf(ALTER_JOB_TYPES),
    table: tableAfter(cursor, 'FROM'),
    ids: cursor.at('(') ? cursor.tuple(wholeNumber) : [],
  };
}
