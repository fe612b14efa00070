import type { ScheduledInsert, TaskInfo, WriteReceipt } from '@thetis/contracts';
import { ThetisError } from '@thetis/errors';
import type { RunningTask } from '@thetis/jobs';
import { parseStatement } from '@thetis/sql-parser';
import { planWrite } from '../dml/write';
import { applyHints } from '../hints';
import { openText } from '../sealed-text';
import type { Services } from '../services';
import { asWrite, commitOnce, contextFor } from './task-context';

/** In Doris's form. */
export const labelOf = ({ id, job }: TaskInfo): string => `${job?.id ?? 0}_${id}`;

export async function runInsert(
  insert: ScheduledInsert,
  running: RunningTask<ScheduledInsert>,
  services: Services,
): Promise<WriteReceipt | undefined> {
  const { receipt } = await commitOnce(running, services.store, async (task) => {
    const { sql } = await openText(insert, { catalogs: services.catalogs, call: running });
    const statement = parseStatement(sql);
    if (statement.kind !== 'insert') throw new ThetisError('internal', "A job's statement is not an INSERT");
    const opened = await contextFor(insert, sql, services, running);
    return asWrite(
      { ...opened, variables: applyHints(statement, opened.session), readsAfresh: true },
      async (context) => {
        const request = { write: await planWrite(statement, context), label: labelOf(running.info), task };
        return { receipt: await context.store.write(request, context.call) };
      },
    );
  });
  return receipt;
}
