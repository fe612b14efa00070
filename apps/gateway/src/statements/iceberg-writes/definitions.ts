import { bindIcebergTable, requireWritable, resolveTableName } from '@thetis/sql-binder';
import type { CreateTableAsStatement, CreateTableStatement, NameNode } from '@thetis/sql-parser';
import type { TableName } from '@thetis/types';
import type { StatementContext } from '../context';
import { bindContext, plan } from '../planning';
import type { Result } from '../result';
import { committed, icebergWriter, typeOfCatalog } from './writer';

export async function isIcebergCatalog(name: string, context: StatementContext): Promise<boolean> {
  return (await typeOfCatalog(name, context)) === 'iceberg';
}

/** Nothing, if the name is in a catalog of another type. `what` names the statement. */
export async function icebergName(
  node: NameNode,
  what: string,
  context: StatementContext,
): Promise<TableName | undefined> {
  const name = resolveTableName(node, context.session);
  requireWritable(name.database, what);
  return (await isIcebergCatalog(name.catalog, context)) ? name : undefined;
}

export async function createIcebergTable(
  table: TableName,
  statement: CreateTableStatement | CreateTableAsStatement,
  context: StatementContext,
): Promise<Result> {
  const { outline, query } = await bindIcebergTable(statement, await bindContext(context));
  const planned = query && (await plan(query, context));
  const request = { table, outline, ifNotExists: statement.ifNotExists, plan: planned };
  return committed(await icebergWriter(context, planned).createTable(request, context.call));
}
