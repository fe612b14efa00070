import { bindWriteTarget } from '@thetis/sql-binder';
import type { TruncateStatement } from '@thetis/sql-parser';
import type { StatementContext } from '../context';
import { bindContext } from '../planning';
import { DONE, type Result } from '../result';

export async function truncate({ table, partitions }: TruncateStatement, context: StatementContext): Promise<Result> {
  const target = await bindWriteTarget('TRUNCATE', table, partitions, await bindContext(context));
  await context.store.truncateTable(target, context.call);
  return DONE;
}
