import { ThetisError, unsupported } from '@thetis/errors';
import { type InternalTable, isView } from '@thetis/schema';
import { resolveTableName } from '@thetis/sql-binder';
import type { NameNode } from '@thetis/sql-parser';
import { INTERNAL, type TableName } from '@thetis/types';
import type { StatementContext } from './context';

export type DatabaseName = Omit<TableName, 'name'>;

export function quoteName(name: string): string {
  return `\`${name.replaceAll('`', '``')}\``;
}

/** `what` names the statement. An unknown catalog is reported as such. */
export async function requireInternal(catalog: string, what: string, context: StatementContext): Promise<void> {
  if (catalog === INTERNAL) return;
  await context.catalogs.getCatalog({ name: catalog }, context.call);
  throw unsupported(`${what} in the external catalog '${catalog}'`);
}

/** `what` names the statement. */
export async function internalTableNamed(
  node: NameNode,
  what: string,
  context: StatementContext,
): Promise<InternalTable> {
  const { catalog, database, name } = resolveTableName(node, context.session);
  await requireInternal(catalog, what, context);
  const table = await context.store.getTable({ database, name }, context.call);
  if (isView(table)) throw new ThetisError('invalid-query', `'${name}' is a view, and ${what} is for tables`);
  return table;
}
