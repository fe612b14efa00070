import { databaseName, ifExists, ifNotExists, unqualifiedName } from '../clauses/name';
import { optionalProperties, propertyList } from '../clauses/properties';
import type { Cursor, Phrases, Rule } from '../cursor';
import type {
  AlterDatabaseStatement,
  CreateDatabaseStatement,
  DropDatabaseStatement,
  Statement,
} from '../syntax/statement';

export const DATABASE_STATEMENTS: Phrases<Rule<Statement>> = {
  'CREATE DATABASE': createDatabase,
  'CREATE SCHEMA': createDatabase,
  'ALTER DATABASE': alterDatabase,
  'ALTER SCHEMA': alterDatabase,
  'DROP DATABASE': dropDatabase,
  'DROP SCHEMA': dropDatabase,
  'REFRESH DATABASE': (cursor) => ({
    kind: 'refresh-database',
    name: databaseName(cursor),
    properties: optionalProperties(cursor),
  }),
};

type Change = AlterDatabaseStatement['change'];

const CHANGES: Phrases<Rule<Change>> = {
  RENAME: rename,
  'RENAME TO': rename,
  'SET PROPERTIES': (cursor) => ({ kind: 'set-properties', properties: propertyList(cursor) }),
};

const QUOTAS: Phrases<string> = {
  'SET DATA QUOTA': 'ALTER DATABASE … SET DATA QUOTA',
  'SET REPLICA QUOTA': 'ALTER DATABASE … SET REPLICA QUOTA',
  'SET TRANSACTION QUOTA': 'ALTER DATABASE … SET TRANSACTION QUOTA',
};

function createDatabase(cursor: Cursor): CreateDatabaseStatement {
  return {
    kind: 'create-database',
    ifNotExists: ifNotExists(cursor),
    name: databaseName(cursor),
    properties: optionalProperties(cursor),
  };
}

function alterDatabase(cursor: Cursor): AlterDatabaseStatement {
  const name = databaseName(cursor);
  cursor.refuse(QUOTAS);
  return { kind: 'alter-database', name, change: cursor.expectOneOf(CHANGES)(cursor) };
}

function rename(cursor: Cursor): Change {
  return { kind: 'rename', name: unqualifiedName(cursor, 'a database name') };
}

function dropDatabase(cursor: Cursor): DropDatabaseStatement {
  return {
    kind: 'drop-database',
    ifExists: ifExists(cursor),
    name: databaseName(cursor),
    force: cursor.accept('FORCE'),
  };
}
