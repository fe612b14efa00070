import { unsupported } from '@thetis/errors';
import {
  columnsOf,
  type Expr,
  isSubquery,
  type Join,
  mapOperands,
  not,
  project,
  type Projection,
  type Query,
  referencedColumns,
  type Relation,
  rewriteRelations,
  someExpr,
} from '@thetis/query-tree';
import { BOOLEAN } from '@thetis/types';
import { type NewColumn, newColumnsFor } from './new-columns';

/**
 * The engine takes a subquery only in an inner join's condition. One that reads a single side of another join, or
 * neither, becomes a column of that side. If it reads both, the condition becomes a filter of one side for each row of the
 * other.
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

function lift(join: Join, newColumn: NewColumn): Relation {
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
  const extended = { ...join, on, left: extend(join.left, lifted.left), right: extend(join.right, lifted.right) };
  return on.some((condition) => someExpr(condition, isSubquery)) ? correlate(extended) : extended;
}

function correlate(join: Join): Relation {
  const { type, on } = join;
  if (type === 'full') throw unsupported('In the ON of a FULL JOIN, a subquery that reads both sides');
  const [kept, other] = type === 'right' ? [join.right, join.left] : [join.left, join.right];
  const matches = { ...project(other, passThrough(other)), where: on };
  if (type === 'left' || type === 'right') return { ...join, type: 'left', left: kept, right: matches, on: [] };
  const exists: Expr = { kind: 'exists', type: BOOLEAN, query: matches };
  return { ...project(kept, passThrough(kept)), where: [type === 'anti' ? not(exists) : exists] };
}

const passThrough = (side: Relation): Projection[] => columnsOf(side).map((column) => ({ column, expr: column }));

/** The side's own columns pass through under their ids, so nothing above the join has to change. */
function extend(side: Relation, added: readonly Projection[]): Relation {
  return added.length === 0 ? side : project(side, [...passThrough(side), ...added]);
}
