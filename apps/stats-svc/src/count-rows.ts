import { type Column, project, type Query } from '@thetis/query-tree';
import { BIGINT, type Table } from '@thetis/types';

/** `SELECT count(*) FROM table`, as the binder would give it. */
export function countRows(table: Table): Query {
  const column = (id: number): Column => ({ kind: 'column', id, name: 'count', type: BIGINT });
  const [count, output] = [column(2), column(3)];
  const call = { name: 'count', type: BIGINT, args: [], distinct: false, orderBy: [] };
  return {
    ...project({ kind: 'scan', id: 1, table, pushed: { filters: [] }, columns: [], filters: [] }, [
      { column: output, expr: count },
    ]),
    aggregation: { keys: [], groupings: [], aggregates: [{ column: count, call }] },
  };
}
