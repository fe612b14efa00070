import { type Query, rewriteRelations, type Scan, type Select } from '@thetis/query-tree';
import { isInternalTable } from '@thetis/schema';
import { inlineCtes } from '../inline-ctes';
import { type NewColumn, newColumnsFor } from '../new-columns';
import { exposeScans } from './expose-scans';
import { readSummary } from './read-summary';
import { SummaryReader } from './summary-reader';

/** A summary covers the whole table, so it cannot serve a scan of some partitions. */
export function hasSummaries({ table, filters }: Scan): boolean {
  return isInternalTable(table) && filters.length === 0 && table.definition.rollups.some(({ summary }) => summary);
}

/**
 * Lets a block that groups, or is DISTINCT, read a table's rollup in place of the table.
 *
 *     SELECT city, count(*) FROM visits WHERE day > '2024-01-01' GROUP BY city
 *     SELECT city, sum(n) FROM (the rollup: day, city, count(*) AS n) WHERE day > '2024-01-01' GROUP BY city
 */
export function chooseRollups(query: Query): Query {
  const newColumn = newColumnsFor(query);
  const chosen: Select[] = [];
  const rewritten = rewriteRelations(inlineCtes(query), (relation) => {
    const select = relation.kind === 'select' ? overBestSummary(relation, newColumn) : undefined;
    if (select) chosen.push(select);
    return select ?? relation;
  });
  return chosen.length > 0 ? rewritten : query;
}

function overBestSummary(select: Select, newColumn: NewColumn): Select | undefined {
  const mergesRows = select.aggregation !== undefined || (select.distinct && select.windows.length === 0);
  if (!mergesRows || !select.from) return undefined;
  const candidates = exposeScans(select.from, hasSummaries).flatMap((exposed) => {
    const { table } = exposed.scan;
    if (!isInternalTable(table)) return [];
    return table.definition.rollups.flatMap((rollup) =>
      rollup.summary ? [{ exposed, table, rollup, summary: rollup.summary }] : [],
    );
  });
  // Fewer keys, and then more conditions, stand for fewer rows.
  candidates.sort(({ summary: a }, { summary: b }) => a.keys.length - b.keys.length || b.where.length - a.where.length);
  for (const { exposed, table, rollup, summary } of candidates) {
    const reader = new SummaryReader(exposed.scan, table, rollup, summary, newColumn);
    const rewritten = readSummary(select, exposed, reader, newColumn);
    if (rewritten) return rewritten;
  }
  return undefined;
}
