import { unsupported } from '@thetis/errors';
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
