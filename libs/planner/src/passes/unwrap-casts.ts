import { type Expr, mapOperands, operandsOf, type Query, rewriteRelations } from '@thetis/query-tree';
import { exactLiteral } from '@thetis/sql-functions';
import { type DataType, INTEGER_BITS, isInteger, isText } from '@thetis/types';

/**
 * Narrows a literal where its column was widened to meet it, as sources compare bare columns.
 *
 *     WHERE CAST(day AS DATETIME) < TIMESTAMP '2024-02-01 00:00:00'
 *     WHERE day < DATE '2024-02-01'
 */
export function unwrapCasts(query: Query): Query {
  return rewriteRelations(query, (relation) =>
    relation.kind === 'scan' ? { ...relation, filters: relation.filters.map(unwrap) } : relation,
  );
}

function unwrap(expr: Expr): Expr {
  const compares = expr.kind === 'comparison' || expr.kind === 'between' || expr.kind === 'in-list';
  if (!compares) return mapOperands(expr, unwrap);
  const operands = operandsOf(expr);
  const [cast, ...others] = operands.filter(({ kind }) => kind !== 'literal');
  if (cast?.kind !== 'cast' || others.length > 0 || !keepsEveryValue(cast.operand.type, cast.type)) return expr;

  const narrow = (operand: Expr): Expr | undefined =>
    operand.kind === 'literal' ? exactLiteral(operand, cast.operand.type) : cast.operand;
  return operands.every(narrow) ? unwrap(mapOperands(expr, (operand) => narrow(operand) ?? operand)) : expr;
}

/** Whether a cast keeps each value, and so their order. */
function keepsEveryValue(from: DataType, to: DataType): boolean {
  if (isInteger(from) && isInteger(to)) return INTEGER_BITS[from.kind] <= INTEGER_BITS[to.kind];
  if (to.kind === 'decimal') {
    const room = to.precision - to.scale;
    if (isInteger(from)) return String(2n ** BigInt(INTEGER_BITS[from.kind] - 1)).length <= room;
    return from.kind === 'decimal' && from.scale <= to.scale && from.precision - from.scale <= room;
  }
  if (to.kind === 'datetime') return from.kind === 'date' || (from.kind === 'datetime' && from.scale <= to.scale);
  return isText(from) && to.kind === 'string';
}
