import { ThetisError, unsupported } from '@thetis/errors';
import { type Column, columnsOf, type Expr, project, type Query } from '@thetis/query-tree';
import { unifyForComparison } from '@thetis/sql-functions';
import type { QuantifiedNode, QueryNode } from '@thetis/sql-parser';
import { BOOLEAN } from '@thetis/types';
import { newColumn } from '../environment';
import type { Clause } from './clause';

function bindSubquery(node: QueryNode, { environment, scope }: Clause): Query {
  return environment.statement.bindBlock(node, { ...environment, outer: scope }).relation;
}

function onlyColumn(query: Query, clause: Clause): Column {
  const columns = columnsOf(query);
  if (columns[0] && columns.length === 1) return columns[0];
  throw new ThetisError('invalid-query', `A subquery in ${clause.name} must return one column, not ${columns.length}`);
}

export function bindExists(node: QueryNode, clause: Clause): Expr {
  return { kind: 'exists', type: BOOLEAN, query: bindSubquery(node, clause) };
}

export function bindScalarSubquery(node: QueryNode, clause: Clause): Expr {
  const query = bindSubquery(node, clause);
  return { kind: 'scalar-subquery', type: onlyColumn(query, clause).type, query };
}

export function bindQuantified(
  value: Expr,
  { operator, quantifier, query: node }: Pick<QuantifiedNode, 'operator' | 'quantifier' | 'query'>,
  clause: Clause,
): Expr {
  if (operator === '<=>') throw unsupported(`<=> ${quantifier.toUpperCase()} (…)`);
  const bound = bindSubquery(node, clause);
  const column = onlyColumn(bound, clause);
  const [operand = value, expr = column] = unifyForComparison([value, column]);
  const query =
    expr === column ? bound : project(bound, [{ column: newColumn(clause.environment, column.name, expr.type), expr }]);
  return { kind: 'quantified', type: BOOLEAN, operand, operator, quantifier, query };
}
