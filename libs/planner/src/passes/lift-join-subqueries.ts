import {
  columnsOf,
  type Expr,
  isSubquery,
  type Join,
  mapOperands,
  project,
  type Projection,
  type Query,
  referencedColumns,
  type Relation,
  rewriteRelations,
  someExpr,
} from '@thetis/query-tree';
import { type NewColumn, newColumnsFor } from './new-columns';

/**
 * The engine takes a subquery only in an inner join's condition. One that reads a single side of another join, or
 * neither, becomes a column of that side.
 *
 *     FROM t LEFT JOIN u ON t.k = u.k AND t.d = (SELECT max(d) FROM v)
 *     FROM (SELECT *, (SELECT max(d) FROM v) AS m FROM t) t LEFT JOIN u ON t.k = u.k AND t.d = m
 */
export function liftJoinSubqueries(query: Query): Query {
  const newColumn = newColumnsFor(query);
  return rewriteRelations(query, (relation) =>
    relation.kind === 'join' &&
    relation.type !== 'inner' &&
    relation.on.some((condition) => someExpr(condition, isSubquery))
      ? lift(relation, newColumn)
      : relation,
  );
}

function lift(join: Join, newColumn: NewColumn): Join {
  const lifted: Record<'left' | 'right', Projection[]> = { left: [], right: [] };
  const visit = (expr: Expr): Expr => {
    if (!isSubquery(expr)) return mapOperands(expr, visit);
    const read = referencedColumns([expr]);
    const [readsLeft, readsRight] = [join.left, join.right].map((side) =>
      columnsOf(side).some(({ id }) => read.has(id)),
    );
    if (readsLeft && readsRight) return expr;
    const column = newColumn('subquery', expr.type);
    lifted[readsRight ? 'right' : 'left'].push({ column, expr });
    return column;
  };
  const on = join.on.map(visit);
  return { ...join, on, left: extend(join.left, lifted.left), right: extend(join.right, lifted.right) };
}

/** The side's own columns pass through under their ids, so nothing above the join has to change. */
function extend(side: Relation, added: readonly Projection[]): Relation {
  return added.length === 0
    ? side
    : project(side, [...columnsOf(side).map((column) => ({ column, expr: column })), ...added]);
}
