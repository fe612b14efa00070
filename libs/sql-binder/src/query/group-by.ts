import { isDeepStrictEqual } from 'node:util';
import { ThetisError } from '@thetis/errors';
import {
  type Aggregation,
  type Column,
  type Expr,
  type ExprMapper,
  isSubquery,
  mapOperands,
  type Projection,
  substituteColumns,
} from '@thetis/query-tree';
import { requireComparable } from '@thetis/sql-functions';
import type { ExprNode, GroupByNode } from '@thetis/sql-parser';
import { type Environment, newColumn } from '../environment';
import type { SetFunctions } from './set-functions';

const MAX_GROUPING_SETS = 4096;

export type Grouping = Pick<Aggregation, 'keys' | 'sets'>;

export function bindGroupBy(node: GroupByNode, bindKey: (key: ExprNode) => Expr, environment: Environment): Grouping {
  const keys: Projection[] = [];
  const indexOf = (key: ExprNode): number => {
    const expr = bindKey(key);
    requireComparable(expr.type, 'GROUP BY');
    const known = keys.findIndex((other) => isDeepStrictEqual(other.expr, expr));
    const name = expr.kind === 'column' ? expr.name : `key ${keys.length + 1}`;
    return known >= 0 ? known : keys.push({ column: newColumn(environment, name, expr.type), expr }) - 1;
  };
  if (node.kind === 'plain') {
    node.exprs.forEach(indexOf);
    return { keys };
  }
  const count =
    node.kind === 'grouping-sets'
      ? node.sets.length
      : node.kind === 'cube'
        ? 2 ** node.exprs.length
        : node.exprs.length + 1;
  if (count > MAX_GROUPING_SETS) {
    throw new ThetisError('limit-exceeded', `GROUP BY may make at most ${MAX_GROUPING_SETS} grouping sets`);
  }
  const sets =
    node.kind === 'grouping-sets'
      ? node.sets.map((set) => set.map(indexOf))
      : EXPANSIONS[node.kind](node.exprs.map(indexOf));
  return { keys, sets: sets.map((set) => [...new Set(set)]) };
}

const EXPANSIONS: Readonly<Record<'rollup' | 'cube', (keys: number[]) => number[][]>> = {
  rollup: (keys) => [keys, ...keys.map((_, dropped) => keys.slice(0, -dropped - 1))],
  cube: (keys) => keys.reduce<number[][]>((sets, key) => sets.flatMap((set) => [[...set, key], set]), [[]]),
};

export function buildAggregation({ keys, sets }: Grouping, functions: SetFunctions): Aggregation {
  const indexOf = (expr: Expr): number => {
    const index = keys.findIndex((key) => isDeepStrictEqual(key.expr, expr));
    if (index >= 0) return index;
    throw new ThetisError('invalid-grouping', 'Each argument of grouping() and grouping_id() must be in GROUP BY');
  };
  const groupings = functions.groupings.map(({ column, keys: args }) => ({ column, keys: args.map(indexOf) }));
  return { keys, sets, groupings, aggregates: functions.aggregates };
}

/**
 * Rewrites expressions to read the projections' columns in place of what those compute.
 * Any other use of a `hidden` column, also inside a subquery, is left to `otherwise`.
 */
export function readThrough(
  projections: readonly Projection[],
  hidden: ReadonlySet<number>,
  otherwise: (column: Column) => Expr,
): ExprMapper {
  const visit: ExprMapper = (expr) => {
    // A constant is a key only where GROUP BY named that very item.
    const isSame = ({ expr: other }: Projection): boolean =>
      other === expr || (expr.kind !== 'literal' && other.kind === expr.kind && isDeepStrictEqual(other, expr));
    const match = projections.find(isSame);
    if (match) return match.column;
    if (expr.kind === 'column' && hidden.has(expr.id)) return otherwise(expr);
    const mapped = mapOperands(expr, visit);
    return isSubquery(mapped) ? substituteColumns(mapped, visit) : mapped;
  };
  return visit;
}
