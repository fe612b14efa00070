import type { Expr } from '@thetis/query-tree';
import { isNested } from '@thetis/types';
import { requireOrdered } from './comparison';
import { NULLS_FIRST_KEY } from './conversion-calls';
import { nullsFirstKeyType } from './nested/order';
import { orderKey } from './numeric-text';

/**
 * What the engine must sort in place of a value. In Doris a NULL member of an array, a map or a struct goes to the
 * same end as a NULL value does. To the engine, as in a comparison, it is always the greatest.
 */
export function sortKey(expr: Expr, descending: boolean, nullsFirst: boolean): Expr {
  requireOrdered(expr.type, 'ORDER BY');
  if (!isNested(expr.type) || descending === nullsFirst) return orderKey(expr);
  return { kind: 'call', name: NULLS_FIRST_KEY, type: nullsFirstKeyType(expr.type), args: [expr] };
}
