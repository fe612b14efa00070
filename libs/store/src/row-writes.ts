import type { Plan } from '@thetis/contracts';
import { type Rows, rowsOfQuery, type ScanSources, type Session } from '@thetis/engine';
import { type Query, relationsIn } from '@thetis/query-tree';
import { applyRows } from './apply-rows';
import { assignRows } from './assignment';
import type { Applied } from './committer';
import type { TableRecord } from './physical';

const NULL_COUNTER = 'nulled_values';

/** Whether the rows are those of a VALUES list, in its order, so that their numbers mean something to the user. */
function isListed(query: Query): boolean {
  if (query.kind === 'values') return true;
  if (query.kind !== 'select' || query.from?.kind !== 'values') return false;
  return query.where.length === 0 && query.orderBy.length === 0 && !query.aggregation && !query.distinct;
}

export function readsNoTable(query: Query): boolean {
  return relationsIn(query).every(({ kind }) => kind === 'values' || kind === 'select');
}

/** Any value that does not fit fails the write. */
export async function insertRows(
  session: Session,
  table: TableRecord,
  { query, timeZone }: Plan,
  sources: ScanSources,
): Promise<Applied> {
  const assigned = assignRows(rowsOfQuery(query, sources), table.definition.columns, {
    numbered: isListed(query),
    timeZone,
  });
  return { rows: await applyRows(session, table, assigned), nulledValues: 0 };
}

/** A value that does not convert becomes NULL, in a column that allows it. */
export async function loadRows(session: Session, table: TableRecord, text: Rows, timeZone: string): Promise<Applied> {
  await session.run(`CREATE OR REPLACE TEMPORARY SEQUENCE ${NULL_COUNTER}`);
  const assigned = assignRows(text, table.definition.columns, { numbered: false, nullCounter: NULL_COUNTER, timeZone });
  const rows = await applyRows(session, table, assigned);
  const [[nulled] = []] = await session.rows(`SELECT nextval('${NULL_COUNTER}') - 1`);
  return { rows, nulledValues: Number(nulled) };
}

/** Reads the rows of a failed load once more, in order, and throws its error with the row's number. */
export async function locateBadRow(session: Session, table: TableRecord, text: Rows, timeZone: string): Promise<void> {
  await session.run(`CREATE OR REPLACE TEMPORARY SEQUENCE ${NULL_COUNTER}`);
  const assigned = assignRows(text, table.definition.columns, { numbered: true, nullCounter: NULL_COUNTER, timeZone });
  await session.run(`EXPLAIN ANALYZE SELECT * FROM ${assigned.from}`);
}
