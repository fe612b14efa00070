import type { Query } from '@thetis/query-tree';
import type { StoredQuery } from '@thetis/schema';
import type { ExprNode, QueryNode } from '@thetis/sql-parser';
import type { DataType } from '@thetis/types';
import type { BindContext } from '../bind-context';
import type { BoundBlock, Environment } from '../environment';
import { fetchTables } from '../fetch-tables';
import { bindBlock } from '../query/block';
import { bindSelect } from '../query/select';

export interface ResultColumn {
  readonly name: string;
  readonly type: DataType;
  /** The stored column whose values these are, unchanged. */
  readonly origin?: { readonly database: string; readonly table: string; readonly column: string };
}

export interface BoundQuery {
  readonly query: Query;
  readonly columns: readonly ResultColumn[];
}

export async function bindQuery(node: QueryNode, context: BindContext): Promise<BoundQuery> {
  return toBoundQuery(bindBlock(node, await openEnvironment(node, context)));
}

/** A query whose one row holds the values of `nodes`. */
export async function bindScalars(nodes: readonly ExprNode[], context: BindContext): Promise<BoundQuery> {
  const items = nodes.map((expr) => ({ kind: 'expr', expr, text: '' }) as const);
  const environment = await openEnvironment(nodes, context);
  return toBoundQuery(bindSelect({ items, distinct: false, orderBy: [] }, undefined, environment));
}

/** The surroundings of a statement's outermost block. `syntax` is all of it that may name tables, or is `stored` as parsed. */
export async function openEnvironment(
  syntax: object,
  context: BindContext,
  stored?: StoredQuery,
): Promise<Environment> {
  const tables = await fetchTables(syntax, context, stored);
  let lastId = 0;
  return { statement: { context, ...tables, nextId: () => ++lastId, bindBlock }, ctes: [] };
}

export function toBoundQuery({ relation, fields }: BoundBlock): BoundQuery {
  const columns = fields.map(({ name, expr, origin }) => ({
    name,
    type: expr.type,
    origin: origin && { database: origin.table.database, table: origin.table.name, column: origin.column.name },
  }));
  return { query: relation, columns };
}
