import type { Expr } from '@thetis/query-tree';

/** Whether a condition is sure to drop a row in which all of `columns` are NULL. */
export function rejectsNulls(condition: Expr, columns: ReadonlySet<number>): boolean {
  if (condition.kind === 'logical') {
    const rejects = (operand: Expr): boolean => rejectsNulls(operand, columns);
    return condition.operator === 'and' ? condition.operands.some(rejects) : condition.operands.every(rejects);
  }
  if (condition.kind === 'not' && condition.operand.kind === 'is-null') {
    return yieldsNull(condition.operand.operand, columns);
  }
  return yieldsNull(condition, columns);
}

function yieldsNull(expr: Expr, columns: ReadonlySet<number>): boolean {
  switch (expr.kind) {
    case 'column':
      return columns.has(expr.id);
    case 'cast':
    case 'not':
    case 'between':
    case 'in-list':
      return yieldsNull(expr.operand, columns);
    case 'comparison':
      return expr.operator !== '<=>' && (yieldsNull(expr.left, columns) || yieldsNull(expr.right, columns));
    case 'call':
      return expr.name === 'like' && expr.args.some((arg) => yieldsNull(arg, columns));
    default:
      return false;
  }
}
