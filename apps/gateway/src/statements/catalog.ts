import type { AlterCatalogStatement, CreateCatalogStatement, DropCatalogStatement } from '@thetis/sql-parser';
import { INTERNAL } from '@thetis/types';
import type { StatementContext } from './context';
import { DONE, type Result } from './result';

export async function createCatalog(statement: CreateCatalogStatement, context: StatementContext): Promise<Result> {
  const { name, comment = '', properties, ifNotExists } = statement;
  await context.catalogs.createCatalog({ name, comment, properties, ifNotExists }, context.call);
  return DONE;
}

export async function alterCatalog(statement: AlterCatalogStatement, context: StatementContext): Promise<Result> {
  const { name, change } = statement;
  const { session, catalogs, call } = context;
  await catalogs.alterCatalog(
    { name, change: change.kind === 'modify-comment' ? { kind: 'set-comment', comment: change.comment } : change },
    call,
  );
  if (change.kind === 'rename') {
    const database = session.databases.get(name);
    session.databases.delete(name);
    if (database !== undefined) session.databases.set(change.name, database);
    if (session.catalog === name) session.catalog = change.name;
  }
  return DONE;
}

export async function dropCatalog(statement: DropCatalogStatement, context: StatementContext): Promise<Result> {
  const { name, ifExists } = statement;
  const { session, catalogs, call } = context;
  await catalogs.dropCatalog({ name, ifExists }, call);
  // With no database left current, a table's bare name cannot come to mean an internal table.
  if (session.catalog === name) {
    session.catalog = INTERNAL;
    session.databases.delete(INTERNAL);
  }
  session.databases.delete(name);
  return DONE;
}
