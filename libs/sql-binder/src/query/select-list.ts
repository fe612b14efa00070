import { ThetisError, unknownName, unsupported } from '@thetis/errors';
import { isDeepStrictEqual } from 'node:util';
import { type Column, type Expr, isMovable, isVolatile } from '@thetis/query-tree';
import type { ColumnNode, ExprItemNode, ExprNode, SelectItemNode, StarItemNode } from '@thetis/sql-parser';
import { placeOf, sameName } from '../bind-context';
import { newColumn } from '../environment';
import type { Clause } from '../expression/clause';
import { ambiguous, findField, originOf } from '../expression/column';
import { bindExpression } from '../expression/expression';
import { type Field, fieldsOf } from '../scope';

const MAX_OUTPUTS = 4096;

/** An output of a block. `expr` is over the block's input and its aggregates, before any grouping. */
export interface SelectItem {
  readonly column: Column;
  readonly expr: Expr;
  /** Absent for what a `*` stood for. */
  readonly node?: ExprNode;
  readonly aliased?: boolean;
  readonly origin?: Field['origin'];
}

export function bindSelectList(nodes: readonly SelectItemNode[], clause: Clause): SelectItem[] {
  const items: SelectItem[] = [];
  for (const node of nodes) {
    items.push(...(node.kind === 'star' ? expandStar(node, clause) : [bindItem(node, clause)]));
    if (items.length > MAX_OUTPUTS)
      throw new ThetisError('limit-exceeded', `A select list may have at most ${MAX_OUTPUTS} columns`);
  }
  return items;
}

function bindItem({ expr: node, alias, text }: ExprItemNode, clause: Clause): SelectItem {
  const expr = bindExpression(node, clause);
  const name = alias ?? (node.kind === 'column' ? node.parts.at(-1) : undefined) ?? text;
  const origin = node.kind === 'column' ? originOf(node, clause) : undefined;
  return { column: newColumn(clause.environment, name, expr.type), expr, node, origin, aliased: alias !== undefined };
}

function itemOfField({ name, expr, origin }: Field, clause: Clause): SelectItem {
  return { column: newColumn(clause.environment, name, expr.type), expr, origin };
}

function expandStar({ qualifier, except, replace, offset }: StarItemNode, clause: Clause): SelectItem[] {
  const place = (): string => placeOf(clause.environment.statement.context, offset);
  const fields = fieldsOf(clause.scope.fields, qualifier).filter(({ hidden }) => !hidden);
  if (fields.length === 0) {
    if (qualifier.length === 0) throw new ThetisError('invalid-query', `The * ${place()} has no table to stand for`);
    const name = qualifier.join('.');
    const tables = clause.scope.fields.map((field) => field.qualifier.slice(-qualifier.length).join('.'));
    throw unknownName('unknown-table', `Unknown table '${name}' ${place()}`, name, tables);
  }

  const among = (name: string): Clause => ({ ...clause, name, scope: { fields } });
  const leftOut = new Set(except.map((name) => findField(name, among('EXCEPT'))));
  const replaced = new Map(
    replace.map(({ column, expr }) => [findField({ parts: [column], offset }, among('REPLACE')), expr]),
  );
  const kept = fields.filter((field) => !leftOut.has(field));
  if (kept.length === 0) throw new ThetisError('invalid-query', `EXCEPT leaves no column of the * ${place()}`);
  return kept.map((field) => {
    const expr = replaced.get(field);
    return expr
      ? bindItem({ kind: 'expr', expr, text: field.name, alias: field.name }, clause)
      : itemOfField(field, clause);
  });
}

/** The items that a bare name could mean, of which the first is meant. An alias hides a column of its name. */
export function itemsNamed(items: readonly SelectItem[], node: ColumnNode): readonly SelectItem[] {
  const name = node.parts.join('.');
  const named = node.parts.length === 1 ? items.filter(({ column }) => sameName(column.name, name)) : [];
  return named.some(({ aliased }) => aliased) ? named.filter(({ aliased }) => aliased) : named;
}

/** In GROUP BY, several items of one name are ambiguous, unless they are the same. */
export function onlyItemNamed(items: readonly SelectItem[], node: ColumnNode, clause: Clause): SelectItem | undefined {
  const [item, ...others] = itemsNamed(items, node);
  if (others.some(({ expr }) => !isDeepStrictEqual(expr, item?.expr))) throw ambiguous(node, clause);
  return item;
}

/** The item that a bare integer means in GROUP BY and ORDER BY. As in Doris, one beyond the list is a constant. */
export function itemAt(items: readonly SelectItem[], node: ExprNode): SelectItem | undefined {
  return node.kind === 'number' && /^\d+$/.test(node.text) ? items[Number(node.text) - 1] : undefined;
}

/** The item's value for use in another clause. A subquery is bound afresh, since no two may share column ids. */
export function copyOf(item: SelectItem, list: Clause, use: Clause): Expr {
  if (isMovable(item.expr) || !item.node) return item.expr;
  if (isVolatile(item.expr)) throw unsupported(`Using '${item.column.name}', whose value is random, in ${use.name}`);
  return bindExpression(item.node, list);
}
