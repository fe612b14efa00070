import type { Expr, SetFunction, SortKey } from '@thetis/query-tree';
import { formatType, isNumeric } from '@thetis/types';

const LONGEST_LIST = 20;

/** An expression for people to read. It is never run. */
export function describeExpr(expr: Expr): string {
  switch (expr.kind) {
    case 'literal':
      if (expr.value === null) return 'NULL';
      if (expr.type.kind === 'boolean') return expr.value === '0' ? 'FALSE' : 'TRUE';
      return isNumeric(expr.type) ? expr.value : `'${expr.value.replaceAll("'", "''")}'`;
    case 'column':
      // A column that no statement can name starts with NUL.
      return expr.name.replace('\0', '$');
    case 'cast':
      return `CAST(${describeExpr(expr.operand)} AS ${formatType(expr.type)})`;
    case 'lambda':
      return `x${expr.depth} -> ${describeExpr(expr.body)}`;
    case 'lambda-parameter':
      return `x${expr.depth}${expr.position === undefined ? '' : `.${expr.position + 1}`}`;
    case 'call':
      return `${expr.name.replace(/\(.*/, '')}(${describeList(expr.args)})`;
    case 'comparison':
      return `${describeOperand(expr.left)} ${expr.operator} ${describeOperand(expr.right)}`;
    case 'between':
      return `${describeOperand(expr.operand)} BETWEEN ${describeOperand(expr.low)} AND ${describeOperand(expr.high)}`;
    case 'in-list':
      return `${describeOperand(expr.operand)} IN (${describeList(expr.values)})`;
    case 'is-null':
      return `${describeOperand(expr.operand)} IS NULL`;
    case 'not':
      return `NOT ${describeOperand(expr.operand)}`;
    case 'logical':
      return `(${expr.operands.map(describeExpr).join(` ${expr.operator.toUpperCase()} `)})`;
    case 'case': {
      const arms = expr.branches.map(({ when, result }) => `WHEN ${describeExpr(when)} THEN ${describeExpr(result)}`);
      const parts = [...(expr.operand ? [describeExpr(expr.operand)] : []), ...arms];
      return `CASE ${parts.join(' ')} ELSE ${describeExpr(expr.otherwise)} END`;
    }
    case 'scalar-subquery':
      return '(subquery)';
    case 'exists':
      return 'EXISTS (subquery)';
    case 'quantified':
      return `${describeOperand(expr.operand)} ${expr.operator} ${expr.quantifier.toUpperCase()} (subquery)`;
  }
}

function describeOperand(expr: Expr): string {
  const isLoose = ['comparison', 'between', 'in-list', 'is-null', 'not', 'quantified'].includes(expr.kind);
  return isLoose ? `(${describeExpr(expr)})` : describeExpr(expr);
}

export function describeList(exprs: readonly Expr[]): string {
  const shown = exprs.slice(0, LONGEST_LIST).map(describeExpr);
  return shown.join(', ') + (exprs.length > shown.length ? ` and ${exprs.length - shown.length} more` : '');
}

export function describeConditions(conditions: readonly Expr[]): string {
  return conditions.map(describeExpr).join(' AND ');
}

export function describeSortKeys(keys: readonly SortKey[]): string {
  return keys.map(({ expr, descending }) => describeExpr(expr) + (descending ? ' DESC' : '')).join(', ');
}

export function describeSetFunction({ name, distinct, args }: SetFunction): string {
  return `${name}(${distinct ? 'DISTINCT ' : ''}${describeList(args) || (name === 'count' ? '*' : '')})`;
}
