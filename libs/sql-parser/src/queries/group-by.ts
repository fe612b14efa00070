import type { Cursor } from '../cursor';
import { expression } from '../expressions/expression';
import type { ExprNode } from '../syntax/expression';
import type { GroupByNode } from '../syntax/query';

export function optionalGroupBy(cursor: Cursor): GroupByNode | undefined {
  if (!cursor.accept('GROUP', 'BY')) return undefined;
  if (cursor.skip('GROUPING', 'SETS')) return { kind: 'grouping-sets', sets: cursor.tuple(groupingSet) };
  if (cursor.at('ROLLUP', '(') || cursor.at('CUBE')) {
    const kind = cursor.advance().key === 'CUBE' ? 'cube' : 'rollup';
    return { kind, exprs: cursor.tupleOrEmpty(expression) };
  }
  const keys = cursor.list(groupingKey);
  const isOrdered = keys.some(({ descending }) => descending !== undefined);
  return {
    kind: cursor.accept('WITH', 'ROLLUP') ? 'rollup' : 'plain',
    exprs: keys.map(({ expr }) => expr),
    order: isOrdered ? keys.map(({ expr, descending = false }) => ({ expr, descending })) : undefined,
  };
}

function groupingSet(cursor: Cursor): ExprNode[] {
  return cursor.at('(') ? cursor.tupleOrEmpty(expression) : [expression(cursor)];
}

function groupingKey(cursor: Cursor): { expr: ExprNode; descending?: boolean } {
  const expr = expression(cursor);
  return { expr, descending: cursor.skip('DESC') || (cursor.skip('ASC') ? false : undefined) };
}
