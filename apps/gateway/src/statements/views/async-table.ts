import { ThetisError } from '@thetis/errors';
import { type AsyncTable, isAsyncTable } from '@thetis/schema';
import type { NameNode } from '@thetis/sql-parser';
import { formatTableName } from '@thetis/types';
import type { StatementContext } from '../context';
import { internalName } from './view';

/** `what` names the statement. */
export async function asyncTableNamed(node: NameNode, what: string, context: StatementContext): Promise<AsyncTable> {
  const table = await context.store.getTable(await internalName(node, what, context), context.call);
  if (isAsyncTable(table)) return table;
  throw new ThetisError('invalid-query', `'${formatTableName(table)}' is not an asynchronous materialized view`);
}
