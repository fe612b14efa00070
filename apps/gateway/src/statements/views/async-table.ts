import type { CallContext, StoredTableName, StoreService } from '@thetis/contracts';
import { ThetisError } from '@thetis/errors';
import { type InternalTable, isInternalTable } from '@thetis/schema';
import type { AsyncViewDefinition } from '@thetis/sql-binder';
import type { NameNode } from '@thetis/sql-parser';
import { formatTableName, type Table } from '@thetis/types';
import type { StatementContext } from '../context';
import { absent, internalName } from './view';

/** The table that holds an asynchronous materialized view's rows. */
export interface AsyncTable extends InternalTable {
  readonly definition: AsyncViewDefinition;
}

export interface StoreAccess {
  readonly store: StoreService;
  readonly call: CallContext;
}

export function isAsyncTable(table: Table): table is AsyncTable {
  return isInternalTable(table) && table.definition.asyncView !== undefined;
}

/** `what` names the statement. */
export async function asyncTableNamed(node: NameNode, what: string, context: StatementContext): Promise<AsyncTable> {
  const table = await context.store.getTable(await internalName(node, what, context), context.call);
  if (isAsyncTable(table)) return table;
  throw new ThetisError('invalid-query', `'${formatTableName(table)}' is not an asynchronous materialized view`);
}

export async function findAsyncTable(
  { database, name }: StoredTableName,
  { store, call }: StoreAccess,
): Promise<AsyncTable | undefined> {
  const table = await store.getTable({ database, name }, call).catch(absent);
  return table && isAsyncTable(table) ? table : undefined;
}

/** The same view as it is now, unless it has been dropped or renamed. */
export async function lookUpAgain(table: AsyncTable, access: StoreAccess): Promise<AsyncTable | undefined> {
  const current = await findAsyncTable(table, access);
  return current?.id === table.id ? current : undefined;
}

export function redefine(table: AsyncTable, definition: AsyncViewDefinition, access: StoreAccess): Promise<void> {
  const clock = { now: Date.now() * 1000, timeZone: definition.asyncView.timeZone };
  return access.store.alterTable({ table, definition, clock }, access.call);
}
