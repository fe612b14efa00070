import { unknownName } from '@thetis/errors';
import { isInternalTable } from '@thetis/schema';
import { choosePartitions, resolveDatabaseName, resolveTableName } from '@thetis/sql-binder';
import type { StatisticsStatement } from '@thetis/sql-parser';
import type { StatementContext } from './context';
import { lookUp } from './lookup';
import { DONE, type Result } from './result';
import { requireDatabase } from './use';

async function checkNames({ target }: StatisticsStatement, context: StatementContext): Promise<void> {
  if (target.kind === 'database') return requireDatabase(resolveDatabaseName(target.name, context.session), context);
  const table = await lookUp(context).table(resolveTableName(target.name, context.session));
  if (target.partitions && isInternalTable(table)) choosePartitions(table, target.partitions);
  const names = table.columns.map(({ name }) => name);
  const known = new Set(names.map((name) => name.toLowerCase()));
  const unknown = target.columns.find((name) => !known.has(name.toLowerCase()));
  if (unknown !== undefined) {
    throw unknownName('unknown-column', `Unknown column '${unknown}' in '${table.name}'`, unknown, names);
  }
}

/** ANALYZE, SET STATS and DROP STATS tune Doris's planner, and change no result. */
export async function statistics(statement: StatisticsStatement, context: StatementContext): Promise<Result> {
  await checkNames(statement, context);
  context.session.warn('No statistics are collected, set or dropped: the engine keeps its own as it writes');
  return DONE;
}
