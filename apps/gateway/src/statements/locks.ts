import { resolveTableName } from '@thetis/sql-binder';
import type { LockTablesStatement } from '@thetis/sql-parser';
import type { StatementContext } from './context';
import { lookUp } from './lookup';
import { DONE, type Result } from './result';

/** Dump files hold it, and Doris accepts it and locks nothing. So does Thetis, but it says so. */
export async function lockTables({ tables }: LockTablesStatement, context: StatementContext): Promise<Result> {
  for (const table of tables) await lookUp(context).table(resolveTableName(table, context.session));
  context.session.warn('LOCK TABLES takes no lock: other sessions can still read and change these tables');
  return DONE;
}
