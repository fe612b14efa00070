import type { ComparisonOperator, Expr } from '@thetis/query-tree';
import { requireOrdered } from '@thetis/sql-functions';

/** Some types can be equal or not, but have no order. */
export function requireOrderFor(operator: ComparisonOperator, { type }: Expr): void {
  if (operator !== '=' && operator !== '<>' && operator !== '<=>') requireOrdered(type, 'a comparison');
}
