import type { RowWrite, Write } from '@thetis/contracts';
import { rowsOfQuery, type ScanSources } from '@thetis/engine';
import type { Query } from '@thetis/query-tree';
import type { Change } from '../objects/change';
import { applyRows, removeRows } from './apply-rows';
import type { AssignmentRules } from './assignment';
import type { GivenRows } from './convert-rows';

/** Whether the rows are those of a VALUES list, in its order, so that their numbers mean something to the user. */
const isListed = (query: Query): boolean => query.kind === 'values';

export function plannedRows(
  { plan, columns }: RowWrite,
  sources: ScanSources,
): { given: GivenRows; rules: AssignmentRules } {
  return {
    given: { ...rowsOfQuery(plan.query, sources), columns },
    rules: { numbered: isListed(plan.query), timeZone: plan.timeZone },
  };
}

/** The plan runs in the write's own transaction, so what it reads of the table cannot change before the commit. */
export function applyWrite(change: Change, write: Write, sources: ScanSources): Promise<number> {
  if (write.kind === 'removal') return removeRows(change, write, rowsOfQuery(write.plan.query, sources));
  const { given, rules } = plannedRows(write, sources);
  return applyRows(change, write, given, rules);
}
