import { hasCode, ThetisError } from '@thetis/errors';
import { type InternalTable, type InternalView, isView } from '@thetis/schema';
import { bindCreateTable, definitionLike, requireWritable, resolveTableName } from '@thetis/sql-binder';
import type {
  CreateTableAsStatement,
  CreateTableLikeStatement,
  CreateTableStatement,
  DropTableStatement,
  NameNode,
} from '@thetis/sql-parser';
import type { TableName } from '@thetis/types';
import type { StatementContext } from '../context';
import { createIcebergTable, icebergName } from '../iceberg-writes/definitions';
import { icebergWriter } from '../iceberg-writes/writer';
import { requireInternal } from '../names';
import { bindContext, clockOf, plan } from '../planning';
import { DONE, type Result, written } from '../result';

/** `what` names the statement, which is refused in any other catalog. */
export async function internalName(node: NameNode, what: string, context: StatementContext): Promise<TableName> {
  const name = resolveTableName(node, context.session);
  requireWritable(name.database, what);
  await requireInternal(name.catalog, what, context);
  return name;
}

/** Refuses a view of either kind, and names the statement that is for it. */
export function requireTable(table: InternalTable | InternalView, verb: 'ALTER' | 'DROP'): InternalTable {
  if (!isView(table) && !table.definition.asyncView) return table;
  const kind = isView(table) ? 'view' : 'materialized view';
  throw new ThetisError('invalid-query', `'${table.name}' is a ${kind}. Use ${verb} ${kind.toUpperCase()}`);
}

export async function createTable(
  statement: CreateTableStatement | CreateTableAsStatement,
  context: StatementContext,
): Promise<Result> {
  const { session, store, call } = context;
  const iceberg = await icebergName(statement.name, 'CREATE TABLE', context);
  if (iceberg) return createIcebergTable(iceberg, statement, context);
  const { database, name } = await internalName(statement.name, 'CREATE TABLE', context);
  const { definition, query, warnings } = await bindCreateTable(statement, await bindContext(context));
  const request = { database, name, definition, ifNotExists: statement.ifNotExists, clock: clockOf(context) };
  const receipt = await store.createTable({ ...request, plan: query && (await plan(query, context)) }, call);
  for (const warning of warnings) session.warn(warning);
  return receipt ? written(receipt) : DONE;
}

export async function createTableLike(statement: CreateTableLikeStatement, context: StatementContext): Promise<Result> {
  const { session, catalogs, store, call } = context;
  const { ifNotExists, rollups } = statement;
  const { database, name } = await internalName(statement.name, 'CREATE TABLE LIKE', context);
  const source = await catalogs.getTable(resolveTableName(statement.source, session), call);
  const definition = definitionLike(source, name, rollups);
  await store.createTable({ database, name, definition, ifNotExists, clock: clockOf(context) }, call);
  return DONE;
}

export async function dropTable(statement: DropTableStatement, context: StatementContext): Promise<Result> {
  const { store, call } = context;
  const { ifExists, force } = statement;
  const table = await icebergName(statement.name, 'DROP TABLE', context);
  if (table) {
    await icebergWriter(context).dropTable({ table, ifExists }, call);
    return DONE;
  }
  const { database, name } = await internalName(statement.name, 'DROP TABLE', context);
  try {
    requireTable(await store.getTable({ database, name }, call), 'DROP');
  } catch (error) {
    if (!hasCode(error, 'unknown-table')) throw error;
  }
  await store.dropTable({ database, name, ifExists, force }, call);
  return DONE;
}
