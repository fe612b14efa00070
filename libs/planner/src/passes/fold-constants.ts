import { hasCode, ThetisError } from '@thetis/errors';
import {
  type Expr,
  type ExprMapper,
  isMovable,
  literal,
  mapOperands,
  project,
  type Query,
  rewriteRelations,
  someExpr,
} from '@thetis/query-tree';
import { hasLiterals } from '@thetis/types';
import type { PlanContext } from '../plan-context';

/**
 * Replaces the constant parts of conditions with their values, which a source can be given. The engine computes them,
 * so no function has a second implementation that could disagree.
 *
 *     WHERE d < DATE '2024-01-01' + INTERVAL 1 MONTH
 *     WHERE d < DATE '2024-02-01'
 */
export async function foldConstants(query: Query, context: PlanContext): Promise<Query> {
  const constants: Expr[] = [];
  mapConstants(query, (constant) => {
    constants.push(constant);
    return constant;
  });
  if (constants.length === 0) return query;
  const values = await evaluate(constants, context);
  let next = 0;
  return values ? mapConstants(query, ({ type }) => literal(type, values[next++] ?? null)) : query;
}

function mapConstants(query: Query, map: ExprMapper): Query {
  const visit: ExprMapper = (expr) => {
    if (expr.kind === 'literal') return expr;
    if (expr.kind === 'lambda') return expr;
    const isConstant = !someExpr(expr, ({ kind }) => kind === 'column') && isMovable(expr);
    return isConstant && hasLiterals(expr.type) ? map(expr) : mapOperands(expr, visit);
  };
  return rewriteRelations(query, (relation) => {
    if (relation.kind === 'join') return { ...relation, on: relation.on.map(visit) };
    if (relation.kind !== 'select') return relation;
    return { ...relation, where: relation.where.map(visit), having: relation.having.map(visit) };
  });
}

async function evaluate(exprs: Expr[], context: PlanContext): Promise<readonly (string | null)[] | undefined> {
  const outputs = exprs.map((expr, id) => ({
    expr,
    column: { kind: 'column', id, name: '', type: expr.type } as const,
  }));
  try {
    return (await context.evaluate(project(undefined, outputs)))[0];
  } catch (error) {
    // The part that failed may lie in a branch that no row takes. If a row does, the query itself reports it.
    if (error instanceof ThetisError && !hasCode(error, 'cancelled', 'timeout')) return undefined;
    throw error;
  }
}
