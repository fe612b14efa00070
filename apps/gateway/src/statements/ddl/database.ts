import { unsupported } from '@thetis/errors';
import { resolveDatabaseName } from '@thetis/sql-binder';
import type { CreateDatabaseStatement, DropDatabaseStatement } from '@thetis/sql-parser';
import type { StatementContext } from '../context';
import { requireInternal } from '../names';
import { DONE, type Result } from '../result';

const REPLICATION_PROPERTIES = ['replication_allocation', 'replication_num'];

export async function createDatabase(statement: CreateDatabaseStatement, context: StatementContext): Promise<Result> {
  const { ifNotExists, properties } = statement;
  const { catalog, database } = resolveDatabaseName(statement.name, context.session);
  await requireInternal(catalog, 'CREATE DATABASE', context);
  const keys = Object.keys(properties);
  const refused = keys.find((key) => !REPLICATION_PROPERTIES.includes(key));
  if (refused !== undefined) throw unsupported(`The database property '${refused}'`);
  await context.store.createDatabase({ name: database, properties, ifNotExists }, context.call);
  for (const key of keys) context.session.warn(`${key} has no effect: Thetis stores one copy`);
  return DONE;
}

export async function dropDatabase(statement: DropDatabaseStatement, context: StatementContext): Promise<Result> {
  const { session, store, call } = context;
  const { catalog, database } = resolveDatabaseName(statement.name, session);
  await requireInternal(catalog, 'DROP DATABASE', context);
  await store.dropDatabase({ name: database, ifExists: statement.ifExists }, call);
  if (session.databases.get(catalog) === database) session.databases.delete(catalog);
  return DONE;
}
