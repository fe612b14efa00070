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
  const exprs = cursor.list(groupingKey);
  return { kind: cursor.accept('WITH', 'ROLLUP') ? 'rollup' : 'plain', exprs };
}

function groupingSet(cursor: Cursor): ExprNode[] {
  return cursor.at('(') ? cursor.tupleOrEmpty(expression) : [expression(cursor)];
}

function groupingKey(cursor: Cursor): ExprNode {
  const key = expression(cursor);
  cursor.refuse({ ASC: 'ASC in GROUP BY', DESC: 'DESC in GROUP BY' });
  return key;
}
