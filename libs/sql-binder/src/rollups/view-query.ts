import { isDeepStrictEqual } from 'node:util';
import { ThetisError, unsupported } from '@thetis/errors';
import {
  type Column,
  expressionsOf,
  isMovable,
  isSubquery,
  mapExpressions,
  type Select,
  someExpr,
  substituteColumns,
} from '@thetis/query-tree';
import { type InternalTable, isInternalTable } from '@thetis/schema';
import type { QueryNode, SelectNode, TableNode } from '@thetis/sql-parser';
import type { BindContext } from '../bind-context';
import { bindQuery } from '../statements/query';
import { unlike } from '../expression/stored';
import { resolveTableName } from '../table-names';
import { storedReference } from './derive-summary';

export interface ViewQuery {
  readonly table: InternalTable;
  readonly node: SelectNode;
  /** What it reads of the table, it names by stored ids. The ids of its own columns are negative. */
  readonly select: Select;
}

export const refusal = (what: string): ThetisError => unsupported(`In a synchronous materialized view, ${what}`);

/** Binds the query of a synchronous materialized view: one block over one internal table, the same in every session. */
export async function bindViewQuery(query: QueryNode, outer: BindContext): Promise<ViewQuery> {
  const node = requireOneBlock(query);
  const name = resolveTableName(node.from.name, outer.session);
  const table = await outer.getTable(name);
  if (!isInternalTable(table)) throw notOneTable();
  const context: BindContext = {
    ...outer,
    getTable: (other) => (isDeepStrictEqual(other, name) ? Promise.resolve(table) : outer.getTable(other)),
    variable() {
      throw refusal('a variable');
    },
  };
  const { query: select } = await bindQuery(node, context);
  const scan = select.kind === 'select' ? select.from : undefined;
  if (select.kind !== 'select' || scan?.kind !== 'scan') throw notOneTable();
  if (table.definition.asyncView) throw refusal('reading an asynchronous one');
  if (scan.filters.length > 0) throw refusal('a PARTITION clause');
  if (select.windows.length > 0) throw refusal('a window function');
  const exprs = expressionsOf(select);
  if (exprs.some((expr) => someExpr(expr, isSubquery))) throw refusal('a subquery');
  if (!exprs.every(isMovable)) throw refusal('a function whose value is random');

  // Binding builds the session into an expression, so one that depends on it comes out differently in another.
  const getTable = (): Promise<InternalTable> => Promise.resolve(table);
  const elsewhere = await bindQuery(node, { ...context, getTable, session: unlike(context.session) });
  if (!isDeepStrictEqual(expressionsOf(elsewhere.query), exprs))
    throw refusal('what depends on the session, its time zone or the time');
  return { table, node, select: withStoredIds(select, scan.columns, table) };
}

function requireOneBlock(node: QueryNode): SelectNode & { readonly from: TableNode } {
  if (node.kind !== 'select' || node.from?.kind !== 'table' || node.with) throw notOneTable();
  if (node.having) throw refusal('HAVING');
  if (node.limit) throw refusal('LIMIT');
  if (node.distinct) throw refusal('SELECT DISTINCT');
  if (node.groupBy && node.groupBy.kind !== 'plain') throw refusal('grouping by ROLLUP, CUBE or GROUPING SETS');
  return { ...node, from: node.from };
}

function notOneTable(): ThetisError {
  return new ThetisError(
    'invalid-query',
    'A synchronous materialized view is one SELECT from one internal table, sorted only by what it selects. ' +
      'A REFRESH clause makes an asynchronous one, which takes any query',
  );
}

function withStoredIds(select: Select, scanned: readonly Column[], { definition }: InternalTable): Select {
  const own = (column: Column): Column => ({ ...column, id: -column.id });
  const rename = (column: Column): Column => {
    if (!scanned.some(({ id }) => id === column.id)) return own(column);
    const stored = definition.columns.find(({ name }) => name === column.name);
    if (!stored) throw refusal(`the column '${column.name}'`);
    return storedReference(stored);
  };
  const redefine = <Entry extends { column: Column }>(entry: Entry): Entry => ({ ...entry, column: own(entry.column) });
  const { aggregation, outputs } = select;
  const redefined = {
    ...select,
    outputs: outputs.map(redefine),
    aggregation: aggregation && {
      ...aggregation,
      keys: aggregation.keys.map(redefine),
      aggregates: aggregation.aggregates.map(redefine),
    },
  };
  return mapExpressions(redefined, (expr) => substituteColumns(expr, rename)) as Select;
}
