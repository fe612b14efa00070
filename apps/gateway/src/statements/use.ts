import { INFORMATION_SCHEMA, isInformationSchema, resolveDatabaseName } from '@thetis/sql-binder';
import type { SwitchStatement, UseStatement } from '@thetis/sql-parser';
import type { StatementContext } from './context';
import { lookUp } from './lookup';
import type { DatabaseName } from './names';
import { DONE, type Result } from './result';

/** Asks for its tables, because a cached list of databases would miss one that is new at the source. */
export async function requireDatabase(name: DatabaseName, context: StatementContext): Promise<void> {
  await lookUp(context).tables(name);
}

export async function useDatabase(name: DatabaseName, context: StatementContext): Promise<void> {
  await requireDatabase(name, context);
  context.session.catalog = name.catalog;
  context.session.databases.set(name.catalog, isInformationSchema(name.database) ? INFORMATION_SCHEMA : name.database);
}

export async function use({ database }: UseStatement, context: StatementContext): Promise<Result> {
  await useDatabase(resolveDatabaseName(database, context.session), context);
  return DONE;
}

export async function switchCatalog({ catalog }: SwitchStatement, context: StatementContext): Promise<Result> {
  const { name } = await context.catalogs.getCatalog({ name: catalog }, context.call);
  context.session.catalog = name;
  return DONE;
}
