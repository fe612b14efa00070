import { unsupported } from '@thetis/errors';
import { requireWritable, resolveDatabaseName } from '@thetis/sql-binder';
import type { AlterDatabaseStatement, CreateDatabaseStatement, DropDatabaseStatement } from '@thetis/sql-parser';
import type { Properties } from '@thetis/types';
import type { StatementContext } from '../context';
import { isIcebergCatalog } from '../iceberg-writes/definitions';
import { icebergWriter } from '../iceberg-writes/writer';
import { requireInternal } from '../names';
import { DONE, type Result } from '../result';

const REPLICATION_PROPERTIES = ['replication_allocation', 'replication_num'];

/** Refuses what Thetis would not honour, and gives the warnings for the rest. */
function checkProperties(properties: Properties): string[] {
  const keys = Object.keys(properties);
  const refused = keys.find((key) => !REPLICATION_PROPERTIES.includes(key));
  if (refused !== undefined) throw unsupported(`The database property '${refused}'`);
  return keys.map((key) => `${key} has no effect: Thetis stores one copy`);
}

export async function createDatabase(statement: CreateDatabaseStatement, context: StatementContext): Promise<Result> {
  const { ifNotExists, properties } = statement;
  const { catalog, database } = resolveDatabaseName(statement.name, context.session);
  requireWritable(database, 'CREATE DATABASE');
  if (await isIcebergCatalog(catalog, context)) {
    await icebergWriter(context).createDatabase({ catalog, database, properties, ifNotExists }, context.call);
    return DONE;
  }
  await requireInternal(catalog, 'CREATE DATABASE', context);
  const warnings = checkProperties(properties);
  await context.store.createDatabase({ name: database, properties, ifNotExists }, context.call);
  for (const warning of warnings) context.session.warn(warning);
  return DONE;
}

export async function alterDatabase(statement: AlterDatabaseStatement, context: StatementContext): Promise<Result> {
  const { session, store, call } = context;
  const { change } = statement;
  const { catalog, database } = resolveDatabaseName(statement.name, session);
  requireWritable(database, 'ALTER DATABASE');
  await requireInternal(catalog, 'ALTER DATABASE', context);
  if (change.kind === 'rename') {
    requireWritable(change.name, 'ALTER DATABASE');
    await store.alterDatabase({ name: database, to: { name: change.name } }, call);
    if (session.databases.get(catalog) === database) session.databases.set(catalog, change.name);
    return DONE;
  }
  const warnings = checkProperties(change.properties);
  const kept = (await store.listDatabases({}, call)).find(({ name }) => name === database)?.properties;
  await store.alterDatabase({ name: database, to: { properties: { ...kept, ...change.properties } } }, call);
  for (const warning of warnings) session.warn(warning);
  return DONE;
}

export async function dropDatabase(statement: DropDatabaseStatement, context: StatementContext): Promise<Result> {
  const { session, store, call } = context;
  const { ifExists, force } = statement;
  const { catalog, database } = resolveDatabaseName(statement.name, session);
  requireWritable(database, 'DROP DATABASE');
  if (await isIcebergCatalog(catalog, context)) {
    await icebergWriter(context).dropDatabase({ catalog, database, ifExists, force }, call);
  } else {
    await requireInternal(catalog, 'DROP DATABASE', context);
    await store.dropDatabase({ name: database, ifExists, force }, call);
  }
  if (session.databases.get(catalog) === database) session.databases.delete(catalog);
  return DONE;
}
