import type { ScanMeasures } from '@thetis/contracts';
import { LAKE_PUSHDOWN } from '@thetis/lake';
import type { PlanContext } from '@thetis/planner';
import { isExternal, type Query, scansIn } from '@thetis/query-tree';
import { takesWork } from '@thetis/service-kit';
import { askAnyWorker, knownNodes } from './any-worker';
import type { StatementContext } from './context';

/** In Doris's words, which tools look for. */
function linesOf({ partitions, files, bytes, deletes }: ScanMeasures): string[] {
  const total = partitions?.total === undefined ? '' : `/${partitions.total}`;
  return [
    `inputSplitNum=${files}, totalFileSize=${bytes}${deletes > 0 ? `, deleteFileNum=${deletes}` : ''}`,
    ...(partitions ? [`partition=${partitions.read}${total}`] : []),
  ];
}

/** By the id of each scan of a lake's files, what it would read. */
export async function lakeFacts(
  query: Query,
  planning: PlanContext,
  context: StatementContext,
): Promise<Map<number, string[]>> {
  const facts = new Map<number, string[]>();
  for (const { id, table, columns, pushed } of scansIn(query).filter(isExternal)) {
    if (planning.pushdownOf(table.connector) !== LAKE_PUSHDOWN || table.native?.part !== undefined) continue;
    const request = { table, columns, pushed, timeZone: planning.timeZone };
    const workers = (await knownNodes(context)).filter(takesWork);
    facts.set(id, linesOf(await askAnyWorker(workers, context, (worker) => worker.measureScan(request, context.call))));
  }
  return facts;
}
