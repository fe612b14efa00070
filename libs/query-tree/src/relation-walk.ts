import { INTERNAL, type TableColumn } from '@thetis/types';
import type { Column, Expr } from './expression';
import { type ExprMapper, isSubquery, mapOperands, mapSetFunction, mapSortKeys, operandsOf } from './expression-walk';
import type { Projection, Query, Relation, Scan, Select } from './relation';

/** Maps a query to a query. Any other relation may become any relation. */
export type RelationMapper = (relation: Relation) => Relation;

const QUERY_KINDS: Readonly<Record<Query['kind'], true>> = {
  select: true,
  'set-operation': true,
  values: true,
  with: true,
  recursion: true,
};

export function isQuery(relation: Relation): relation is Query {
  return relation.kind in QUERY_KINDS;
}

export function columnsOf(relation: Relation): readonly Column[] {
  switch (relation.kind) {
    case 'select':
      return relation.outputs.map(({ column }) => column);
    case 'cte-reference':
      return relation.columns.map(({ column }) => column);
    case 'with':
      return columnsOf(relation.body);
    case 'join':
      return relation.type === 'semi' || relation.type === 'anti'
        ? columnsOf(relation.left)
        : [...columnsOf(relation.left), ...columnsOf(relation.right)];
    case 'asof-join':
      return [...columnsOf(relation.left), ...columnsOf(relation.right)];
    case 'numbers':
      return [relation.column];
    case 'lateral-view':
      return [...columnsOf(relation.input), ...relation.columns];
    case 'sample':
      return columnsOf(relation.input);
    case 'scan':
    case 'set-operation':
    case 'values':
    case 'recursion':
      return relation.columns;
  }
}

export function isExternal({ table }: Scan): boolean {
  return table.connector !== INTERNAL;
}

/** The table's column behind a column of the scan or of one of its filters. */
export function tableColumnOf({ table }: Pick<Scan, 'table'>, column: Column): TableColumn {
  const found = table.columns.find(({ name }) => name === column.name);
  if (!found) throw new Error(`Column '${column.name}' is not of table '${table.name}'`);
  return found;
}

function mapSelectExpressions(select: Select, map: ExprMapper): Select {
  const all = (list: readonly Expr[]): Expr[] => list.map((expr) => map(expr));
  const projections = (list: readonly Projection[]): Projection[] =>
    list.map(({ column, expr }) => ({ column, expr: map(expr) }));
  const { aggregation } = select;
  return {
    ...select,
    where: all(select.where),
    aggregation: aggregation && {
      ...aggregation,
      keys: projections(aggregation.keys),
      aggregates: aggregation.aggregates.map(({ column, call }) => ({ column, call: mapSetFunction(call, map) })),
    },
    having: all(select.having),
    windows: select.windows.map(({ column, call, over }) => ({
      column,
      call: mapSetFunction(call, map),
      over: { ...over, partitionBy: all(over.partitionBy), orderBy: mapSortKeys(over.orderBy, map) },
    })),
    qualify: all(select.qualify),
    outputs: projections(select.outputs),
    orderBy: mapSortKeys(select.orderBy, map),
  };
}

/** Maps the expressions that the engine evaluates for this node, and not those of its inputs. */
export function mapExpressions(relation: Relation, map: ExprMapper): Relation {
  switch (relation.kind) {
    case 'select':
      return mapSelectExpressions(relation, map);
    case 'scan':
      return { ...relation, filters: relation.filters.map((filter) => map(filter)) };
    case 'join':
      return { ...relation, on: relation.on.map((condition) => map(condition)) };
    case 'values':
      return { ...relation, rows: relation.rows.map((row) => row.map((cell) => map(cell))) };
    case 'lateral-view':
      return { ...relation, source: map(relation.source) };
    case 'asof-join':
      return { ...relation, on: relation.on.map((condition) => map(condition)), closest: map(relation.closest) };
    case 'set-operation':
    case 'with':
    case 'recursion':
    case 'cte-reference':
    case 'numbers':
    case 'sample':
      return relation;
  }
}

export function expressionsOf(relation: Relation): Expr[] {
  const found: Expr[] = [];
  mapExpressions(relation, (expr) => {
    found.push(expr);
    return expr;
  });
  return found;
}

export function mapQuery(query: Query, map: RelationMapper): Query {
  const mapped = map(query);
  if (!isQuery(mapped)) throw new Error(`A query became a ${mapped.kind}`);
  return mapped;
}

/** Maps the relations whose rows this node reads. */
export function mapInputs(relation: Relation, map: RelationMapper): Relation {
  switch (relation.kind) {
    case 'select':
      return { ...relation, from: relation.from && map(relation.from) };
    case 'join':
    case 'asof-join':
      return { ...relation, left: map(relation.left), right: map(relation.right) };
    case 'set-operation':
      return { ...relation, operands: relation.operands.map((operand) => mapQuery(operand, map)) };
    case 'with':
      return {
        ...relation,
        ctes: relation.ctes.map((cte) => ({ ...cte, query: mapQuery(cte.query, map) })),
        body: mapQuery(relation.body, map),
      };
    case 'recursion':
      return { ...relation, anchor: mapQuery(relation.anchor, map), step: mapQuery(relation.step, map) };
    case 'lateral-view':
    case 'sample':
      return { ...relation, input: map(relation.input) };
    case 'scan':
    case 'values':
    case 'cte-reference':
    case 'numbers':
      return relation;
  }
}

export function mapSubqueries(expr: Expr, map: RelationMapper): Expr {
  const mapped = mapOperands(expr, (operand) => mapSubqueries(operand, map));
  return isSubquery(mapped) ? { ...mapped, query: mapQuery(mapped.query, map) } : mapped;
}

/** Maps the node's inputs, and the subqueries in its expressions. */
export function mapChildren(relation: Relation, map: RelationMapper): Relation {
  return mapExpressions(mapInputs(relation, map), (expr) => mapSubqueries(expr, map));
}

/** Maps every relation of a query, children first. */
export function rewriteRelations(query: Query, map: RelationMapper): Query {
  const rewrite: RelationMapper = (relation) => map(mapChildren(relation, rewrite));
  return mapQuery(query, rewrite);
}

/** Every relation at or below this one, children first, those of subqueries included. */
export function relationsIn(root: Relation): Relation[] {
  const found: Relation[] = [];
  const collect: RelationMapper = (relation) => {
    mapChildren(relation, collect);
    found.push(relation);
    return relation;
  };
  collect(root);
  return found;
}

export function scansIn(root: Relation): Scan[] {
  return relationsIn(root).filter((relation) => relation.kind === 'scan');
}

/** The ids of all columns that the expressions mention, inside their subqueries too. */
export function referencedColumns(exprs: readonly Expr[]): Set<number> {
  const ids = new Set<number>();
  const visit = (expr: Expr): void => {
    if (expr.kind === 'column') ids.add(expr.id);
    operandsOf(expr).forEach(visit);
    if (isSubquery(expr)) visitRelation(expr.query);
  };
  const visitRelation: RelationMapper = (relation) => {
    expressionsOf(relation).forEach(visit);
    return mapInputs(relation, visitRelation);
  };
  exprs.forEach(visit);
  return ids;
}

/** Replaces references to columns, inside subqueries too. */
export function substituteColumns(expr: Expr, replace: (column: Column) => Expr): Expr {
  if (expr.kind === 'column') return replace(expr);
  const substitute: ExprMapper = (inner) => substituteColumns(inner, replace);
  const inRelation: RelationMapper = (relation) => mapExpressions(mapInputs(relation, inRelation), substitute);
  const mapped = mapOperands(expr, substitute);
  return isSubquery(mapped) ? { ...mapped, query: mapQuery(mapped.query, inRelation) } : mapped;
}
