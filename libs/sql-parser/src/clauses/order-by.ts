import type { Cursor } from '../cursor';
import { expression } from '../expressions/expression';
import type { OrderItemNode } from '../syntax/expression';

export function optionalOrderBy(cursor: Cursor): OrderItemNode[] {
  return cursor.accept('ORDER', 'BY') ? cursor.list(orderItem) : [];
}

export function orderItem(cursor: Cursor): OrderItemNode {
  return {
    expr: expression(cursor),
    descending: cursor.choose({ ASC: false, DESC: true }) ?? false,
    nulls: cursor.choose({ 'NULLS FIRST': 'first', 'NULLS LAST': 'last' } as const),
  };
}
