import { databaseName, ifExists, ifNotExists } from '../clauses/name';
import { optionalProperties } from '../clauses/properties';
import type { Cursor, Phrases, Rule } from '../cursor';
import type { CreateDatabaseStatement, DropDatabaseStatement, Statement } from '../syntax/statement';

export const DATABASE_STATEMENTS: Phrases<Rule<Statement>> = {
  'CREATE DATABASE': createDatabase,
  'CREATE SCHEMA': createDatabase,
  'DROP DATABASE': dropDatabase,
  'DROP SCHEMA': dropDatabase,
  'REFRESH DATABASE': (cursor) => ({
    kind: 'refresh-database',
    name: databaseName(cursor),
    properties: optionalProperties(cursor),
  }),
};

function createDatabase(cursor: Cursor): CreateDatabaseStatement {
  return {
    kind: 'create-database',
    ifNotExists: ifNotExists(cursor),
    name: databaseName(cursor),
    properties: optionalProperties(cursor),
  };
}

function dropDatabase(cursor: Cursor): DropDatabaseStatement {
  return {
    kind: 'drop-database',
    ifExists: ifExists(cursor),
    name: databaseName(cursor),
    force: cursor.accept('FORCE'),
  };
}
