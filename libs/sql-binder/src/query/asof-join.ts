import { type AsofJoin, columnsOf, type Expr, isMovable, referencedColumns } from '@thetis/query-tree';
import type { ExprNode, JoinNode } from '@thetis/sql-parser';
import { errorAt } from '../bind-context';
import type { Environment } from '../environment';
import { bindCondition } from '../expression/expression';
import type { BoundRelation } from '../scope';

type Sides = readonly [left: BoundRelation, right: BoundRelation];

export function bindAsofJoin(
  { type, offset }: JoinNode,
  matchCondition: ExprNode,
  sides: Sides,
  on: readonly Expr[],
  environment: Environment,
): AsofJoin {
  const [left, right] = sides;
  const scope = { fields: [...left.fields, ...right.fields] };
  const closest = bindCondition(matchCondition, { name: 'MATCH_CONDITION', environment, scope });
  const invalid = (message: string): Error => errorAt(environment.statement.context, offset, 'invalid-query', message);
  if (!comparesSides(closest, ['<', '<=', '>', '>='], sides)) {
    throw invalid('MATCH_CONDITION must compare the two sides with <, <=, > or >=,');
  }
  if (!on.every((condition) => comparesSides(condition, ['='], sides))) {
    throw invalid('The ON of an ASOF JOIN may only equate the two sides,');
  }
  return { kind: 'asof-join', outer: type === 'left', left: left.relation, right: right.relation, on, closest };
}

function comparesSides(condition: Expr, operators: readonly string[], sides: Sides): boolean {
  if (condition.kind !== 'comparison' || !operators.includes(condition.operator) || !isMovable(condition)) return false;
  const [a, b] = [condition.left, condition.right].map((operand) =>
    sides.findIndex((side) => readsOnly(operand, side)),
  );
  return a !== b && a !== -1 && b !== -1;
}

function readsOnly(expr: Expr, { relation }: BoundRelation): boolean {
  const read = referencedColumns([expr]);
  return read.size > 0 && columnsOf(relation).filter(({ id }) => read.has(id)).length === read.size;
}
