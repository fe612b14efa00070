import { optionalOrderBy } from '../clauses/order-by';
import type { Cursor } from '../cursor';
import type { FrameBoundNode, FrameNode, WindowNode } from '../syntax/expression';
import { expression, valueExpression } from './expression';

export function optionalWindow(cursor: Cursor): WindowNode | undefined {
  if (!cursor.skip('OVER')) return undefined;
  return cursor.parenthesized(() => ({
    partitionBy: cursor.accept('PARTITION', 'BY') ? cursor.list(expression) : [],
    orderBy: optionalOrderBy(cursor),
    frame: optionalFrame(cursor),
  }));
}

function optionalFrame(cursor: Cursor): FrameNode | undefined {
  const unit = cursor.choose({ ROWS: 'rows', RANGE: 'range' } as const);
  if (!unit) return undefined;
  if (!cursor.accept('BETWEEN')) return { unit, start: frameBound(cursor), end: { kind: 'current-row' } };
  const start = frameBound(cursor);
  cursor.expect('AND');
  return { unit, start, end: frameBound(cursor) };
}

function frameBound(cursor: Cursor): FrameBoundNode {
  const kind = cursor.choose({
    'UNBOUNDED PRECEDING': 'unbounded-preceding',
    'UNBOUNDED FOLLOWING': 'unbounded-following',
    'CURRENT ROW': 'current-row',
  } as const);
  if (kind) return { kind };
  const offset = valueExpression(cursor);
  return { kind: cursor.expectOneOf({ PRECEDING: 'preceding', FOLLOWING: 'following' } as const), offset };
}
