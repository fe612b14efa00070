import type { ScanRequest } from '@thetis/connector-api';
import type { Plan } from '@thetis/contracts';
import type { RowRange } from '@thetis/formats';
import type { Column } from '@thetis/query-tree';
import { INTERNAL, isNested } from '@thetis/types';

export interface BareScan extends RowRange {
  /** Its columns are the query's outputs, in their order. */
  readonly request: ScanRequest;
}

/** The scan, if the query only passes on some of an external table's rows as the source delivers them. */
export function bareScanOf({ query, timeZone }: Plan): BareScan | undefined {
  if (query.kind !== 'select' || query.from?.kind !== 'scan' || query.aggregation || query.distinct) return undefined;
  const { table, pushed, filters, columns: delivered } = query.from;
  const clauses = [filters, query.where, query.having, query.windows, query.qualify, query.orderBy];
  if (table.connector === INTERNAL || clauses.some((clause) => clause.length > 0)) return undefined;

  const columns: Column[] = [];
  for (const { expr } of query.outputs) {
    const column = expr.kind === 'column' ? delivered.find(({ id }) => id === expr.id) : undefined;
    if (column === undefined || columns.includes(column)) return undefined;
    // Only the engine can check a nested value's members, and write them as a client reads them.
    if (isNested(column.type)) return undefined;
    columns.push(column);
  }
  return { request: { table, columns, pushed, timeZone }, offset: query.offset, limit: query.limit };
}
