import { bindCreateTable, resolveTableName } from '@thetis/sql-binder';
import type { CreateTableAsStatement, CreateTableStatement, DropTableStatement } from '@thetis/sql-parser';
import type { StatementContext } from '../context';
import { requireInternal } from '../names';
import { bindContext, plan } from '../planning';
import { DONE, type Result, written } from '../result';
import { noteWrite } from '../dml/transaction';

export async function createTable(
  statement: CreateTableStatement | CreateTableAsStatement,
  context: StatementContext,
): Promise<Result> {
  const { session, store, call } = context;
  const { catalog, database, name } = resolveTableName(statement.name, session);
  await requireInternal(catalog, 'CREATE TABLE', context);
  const { definition, query, warnings } = await bindCreateTable(statement, await bindContext(context));
  const { ifNotExists } = statement;
  const rows = query && (await plan(query, context));
  const receipt = await store.createTable({ database, name, definition, ifNotExists, plan: rows }, call);
  for (const warning of warnings) session.warn(warning);
  if (receipt === undefined) return DONE;
  noteWrite(session);
  return written(receipt);
}

export async function dropTable(statement: DropTableStatement, context: StatementContext): Promise<Result> {
  const { catalog, database, name } = resolveTableName(statement.name, context.session);
  await requireInternal(catalog, 'DROP TABLE', context);
  await context.store.dropTable({ database, name, ifExists: statement.ifExists }, context.call);
  return DONE;
}
