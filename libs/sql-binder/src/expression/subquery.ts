import { ThetisError, unsupported } from '@thetis/errors';
import { type Column, columnsOf, type Expr, type LateralView, project, type Query } from '@thetis/query-tree';
import { bindCall, unifyForComparison } from '@thetis/sql-functions';
import type { QuantifiedNode, QueryNode } from '@thetis/sql-parser';
import { BIGINT, BOOLEAN } from '@thetis/types';
import { newColumn } from '../environment';
import type { Scope } from '../scope';
import type { Clause } from './clause';
import { requireOrderFor } from './ordering';

function bindSubquery(node: QueryNode, clause: Clause): Query {
  const { environment, scope, aliases } = clause;
  const outer: Scope = { ...scope, alias: (name) => aliases?.find(name, clause) };
  return environment.statement.bindBlock(node, { ...environment, outer }).relation;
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
  const given = bindSubquery(node, clause);
  const bound = onlyColumn(given, clause).type.kind === 'bitmap' ? membersOf(given, clause) : given;
  const column = onlyColumn(bound, clause);
  const [operand = value, expr = column] = unifyForComparison([value, column]);
  requireOrderFor(operator, operand);
  const query =
    expr === column ? bound : project(bound, [{ column: newColumn(clause.environment, column.name, expr.type), expr }]);
  return { kind: 'quantified', type: BOOLEAN, operand, operator, quantifier, query };
}

/** A subquery of bitmaps stands for their members. */
function membersOf(input: Query, { environment }: Clause): Query {
  const source = bindCall('explode_bitmap', columnsOf(input), environment.statement.context.session);
  const member = newColumn(environment, 'member', BIGINT);
  const members: LateralView = {
    kind: 'lateral-view',
    input,
    source,
    gives: 'elements',
    outer: false,
    columns: [member],
  };
  return project(members, [{ column: newColumn(environment, member.name, BIGINT), expr: member }]);
}
