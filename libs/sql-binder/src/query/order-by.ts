import { isDeepStrictEqual } from 'node:util';
import { ThetisError } from '@thetis/errors';
import {
  type Column,
  columnsOf,
  type Expr,
  isVolatile,
  mapSortKeys,
  project,
  referencedColumns,
  type Select,
  type SortKey,
  substituteColumns,
} from '@thetis/query-tree';
import { functionKind, requireOrdered } from '@thetis/sql-functions';
import type { CallNode, ExprNode, OrderItemNode } from '@thetis/sql-parser';
import { type Environment, newColumn } from '../environment';
import type { Aliases, Clause } from '../expression/clause';
import { bindExpression } from '../expression/expression';
import { bindSortKey } from '../expression/window';
import { kindOf, walkSyntax } from '../views/walk-syntax';
import { readThrough } from './group-by';
import { itemAt, itemsNamed, type SelectItem } from './select-list';

/** A name means an output before it means an input, except in a key that calls an aggregate. The keys may mention both. */
export function bindOrderBy(nodes: readonly OrderItemNode[], items: readonly SelectItem[], base: Clause): SortKey[] {
  const aliases: Aliases = {
    names: items.map(({ column }) => column.name),
    hides: () => true,
    find: (node) => itemsNamed(items, node)[0]?.column,
    inArguments: base.aliases,
  };
  const clause = { ...base, name: 'ORDER BY', aliases };
  const withAggregate = { ...base, name: clause.name };
  const bindKey = ({ expr: node }: OrderItemNode): Expr => {
    const expr = itemAt(items, node)?.column ?? bindExpression(node, callsAggregate(node) ? withAggregate : clause);
    requireOrdered(expr.type, 'ORDER BY');
    return items.find((item) => !isVolatile(expr) && isDeepStrictEqual(item.expr, expr))?.column ?? expr;
  };
  return nodes.map((node) => bindSortKey(node, bindKey(node)));
}

function callsAggregate(key: ExprNode): boolean {
  let found = false;
  walkSyntax(key, ({ node }) => {
    found ||= isCall(node) && !node.over && functionKind(node.name) === 'aggregate';
  });
  return found;
}

const isCall = (node: object): node is CallNode => kindOf(node) === 'call';

/**
 * A block can sort by its outputs, or by expressions over what they read. Keys that compute with an output get a block
 * of their own above it, so that the output is still evaluated once.
 */
export function applyOrder(select: Select, keys: readonly SortKey[], environment: Environment): Select {
  const visible = visibleColumns(select);
  const orderBy = select.distinct
    ? mapSortKeys(keys, readDistinctOutputs(select, new Set(visible.map(({ id }) => id))))
    : keys;
  const outputIds = new Set(select.outputs.map(({ column }) => column.id));
  const computed = orderBy.map(({ expr }) => expr).filter((expr) => expr.kind !== 'column' || !outputIds.has(expr.id));
  const read = referencedColumns(computed);
  const needsBlock = select.distinct ? computed.length > 0 : [...read].some((id) => outputIds.has(id));
  if (!needsBlock) return { ...select, orderBy };

  const carried = visible
    .filter(({ id }) => read.has(id))
    .map((expr) => ({ column: newColumn(environment, expr.name, expr.type), expr }));
  const outputs = select.outputs.map(({ column: expr }) => ({
    column: newColumn(environment, expr.name, expr.type),
    expr,
  }));
  const carry = (expr: Expr): Expr =>
    substituteColumns(expr, (column) => carried.find((each) => each.expr.id === column.id)?.column ?? column);
  const inner = { ...select, outputs: [...select.outputs, ...carried] };
  return { ...project(inner, outputs), orderBy: mapSortKeys(orderBy, carry) };
}

function visibleColumns({ from, aggregation, windows }: Select): Column[] {
  const grouped = aggregation && [...aggregation.keys, ...aggregation.groupings, ...aggregation.aggregates];
  const below = grouped?.map(({ column }) => column) ?? (from ? columnsOf(from) : []);
  return [...below, ...windows.map(({ column }) => column)];
}

function readDistinctOutputs(select: Select, hidden: ReadonlySet<number>): (expr: Expr) => Expr {
  return readThrough(select.outputs, hidden, ({ name }) => {
    throw new ThetisError(
      'invalid-query',
      `With DISTINCT, ORDER BY can use only what is selected, and '${name}' is not`,
    );
  });
}
