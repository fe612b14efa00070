import { ThetisError, unknownName } from '@thetis/errors';
import { isInternalTable } from '@thetis/schema';
import { choosePartitions, resolveTableName } from '@thetis/sql-binder';
import type { BuildIndexStatement } from '@thetis/sql-parser';
import type { StatementContext } from './context';
import { lookUp } from './lookup';
import { DONE, type Result } from './result';

/** An index clause is only kept, and no result depends on it. */
export async function buildIndex(statement: BuildIndexStatement, context: StatementContext): Promise<Result> {
  const { index, partitions } = statement;
  const table = await lookUp(context).table(resolveTableName(statement.table, context.session));
  if (!isInternalTable(table)) throw new ThetisError('invalid-argument', `'${table.name}' is not an internal table`);
  if (partitions) choosePartitions(table, partitions);
  const names = table.definition.indexes.map(({ name }) => name);
  if (index !== undefined && !names.some((name) => name.toLowerCase() === index.toLowerCase())) {
    throw unknownName('invalid-argument', `Unknown index '${index}' in '${table.name}'`, index, names);
  }
  context.session.warn('No index is built: queries give the same rows without one');
  return DONE;
}
