import { ThetisError } from '@thetis/errors';
import type { Expr, FrameBound, SetFunction, SortKey, WindowFrame, WindowSpec } from '@thetis/query-tree';
import { orderKey, requireComparable, sortKey } from '@thetis/sql-functions';
import type { ExprNode, FrameBoundNode, FrameNode, OrderItemNode, WindowNode } from '@thetis/sql-parser';
import { isInteger, isNumeric } from '@thetis/types';
import type { Bind, Clause } from './clause';

const BOUND_ORDER: readonly FrameBound['kind'][] = [
  'unbounded-preceding',
  'preceding',
  'current-row',
  'following',
  'unbounded-following',
];

/** NULL is the smallest value, unless the query says otherwise. */
export function bindSortKey({ descending, nulls }: OrderItemNode, expr: Expr): SortKey {
  const nullsFirst = nulls ? nulls === 'first' : !descending;
  return { expr: sortKey(expr, descending, nullsFirst), descending, nullsFirst };
}

export function bindWindow(node: WindowNode, clause: Clause, bind: Bind): WindowSpec {
  const orderBy = node.orderBy.map((item) => bindSortKey(item, bind(item.expr, clause)));
  const partitionBy = node.partitionBy.map((key) => orderKey(bind(key, clause)));
  for (const { type } of partitionBy) requireComparable(type, 'PARTITION BY');
  return {
    partitionBy,
    orderBy,
    frame: node.frame && bindFrame(node.frame, orderBy, (offset) => bind(offset, clause)),
  };
}

/** Of the rows that tie with the current one, Doris's `first_value` takes that row itself for the first. */
export function windowFor({ name, args: [, skipsNull] }: SetFunction, over: WindowSpec): WindowSpec {
  const { frame } = over;
  const takesAnyFirst = name === 'first_value' && skipsNull?.kind === 'literal' && skipsNull.value === '0';
  if (!takesAnyFirst || frame?.start.kind !== 'current-row') return over;
  return { ...over, frame: { unit: 'rows', start: frame.start, end: frame.start } };
}

function bindFrame(
  { unit, start, end }: FrameNode,
  orderBy: readonly SortKey[],
  bind: (node: ExprNode) => Expr,
): WindowFrame {
  const invalid = (reason: string): ThetisError => new ThetisError('invalid-query', `Invalid window frame: ${reason}`);
  const isBackwards = BOUND_ORDER.indexOf(start.kind) > BOUND_ORDER.indexOf(end.kind);
  if (isBackwards || start.kind === 'unbounded-following' || end.kind === 'unbounded-preceding') {
    throw invalid('it starts after it ends');
  }
  const bindBound = (bound: FrameBoundNode): FrameBound => {
    if (!('offset' in bound)) return bound;
    const offset = bind(bound.offset);
    const fits = unit === 'rows' ? isInteger : isNumeric;
    if (offset.kind !== 'literal' || !fits(offset.type) || offset.value?.startsWith('-') !== false) {
      throw invalid(`an offset must be a constant ${unit === 'rows' ? 'integer' : 'number'} of 0 or more`);
    }
    if (unit === 'range' && !(orderBy.length === 1 && orderBy.every(({ expr }) => isNumeric(expr.type)))) {
      throw invalid('RANGE with an offset needs one numeric ORDER BY key');
    }
    return { kind: bound.kind, offset };
  };
  return { unit, start: bindBound(start), end: bindBound(end) };
}
