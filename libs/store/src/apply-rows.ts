import type { Rows, Session } from '@thetis/engine';
import { physicalColumn, physicalTable, type TableRecord } from './physical';

/** Stores rows that are converted and checked, as the table's model says. Resolves to their number. */
export function applyRows(session: Session, table: TableRecord, rows: Rows): Promise<number> {
  const columns = rows.types.map((_, index) => physicalColumn(table, index));
  return session.run(`INSERT INTO ${physicalTable(table)} (${columns.join(', ')}) SELECT * FROM ${rows.from}`);
}
