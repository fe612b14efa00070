import type { Pushdown } from '@thetis/connector-api';
import {
  type AggregateColumn,
  type Column,
  columnsOf,
  expressionsOf,
  isExternal,
  isMovable,
  mapChildren,
  mapQuery,
  project,
  type Projection,
  type Query,
  referencedColumns,
  type Relation,
  rowsKey,
  type Scan,
  scansIn,
  type Select,
  substituteColumns,
} from '@thetis/query-tree';
import { isNested, isSketch } from '@thetis/types';
import { type NewColumn, newColumnsFor } from '../new-columns';
import { splitAggregate } from './split-aggregate';

/**
 * Marks what a worker can do to each split where it reads it: a scan's remaining filters, and the first half of an
 * aggregation. The query keeps its meaning if the marks are ignored. Pruning must follow.
 *
 *     SELECT k, count(*) FROM (pg.s.t WHERE f(a)) GROUP BY k
 *     SELECT k, sum(n) FROM [each split: SELECT k, count(*) n FROM (pg.s.t WHERE f(a)) GROUP BY k] GROUP BY k
 */
export function workPerSplit(
  query: Query,
  { pushdownOf }: { pushdownOf: (connector: string) => Pick<Pushdown, 'travelsInPlan'> },
): Query {
  const newColumn = newColumnsFor(query);
  const keys = scansIn(query).filter(isExternal).map(rowsKey);
  // Scans of the same rows share one read, which must then deliver them as they are.
  const isSpread = (scan: Scan): boolean => {
    if (!isExternal(scan) || pushdownOf(scan.table.connector).travelsInPlan) return false;
    const key = rowsKey(scan);
    return keys.indexOf(key) === keys.lastIndexOf(key);
  };

  /** Whether each row comes of one row of a spread scan, and of nothing else. */
  function isRowWise(relation: Relation | undefined): relation is Scan | Select {
    if (relation?.kind === 'scan') return isSpread(relation) && readsOnly(relation, relation);
    if (relation?.kind !== 'select' || relation.aggregation || relation.distinct) return false;
    const { from, having, windows, qualify, orderBy, offset, limit } = relation;
    const isPlain = [having, windows, qualify, orderBy].every(({ length }) => length === 0);
    return isPlain && !offset && limit === undefined && isRowWise(from) && readsOnly(relation, from);
  }

  function visit(relation: Relation): Relation {
    if (relation.kind === 'scan') {
      return relation.filters.length > 0 && isRowWise(relation) ? filterPerSplit(relation, newColumn) : relation;
    }
    const halved = relation.kind === 'select' && isRowWise(relation.from) && aggregateTwice(relation, newColumn);
    return halved
      ? mapChildren(halved, (child) => (child === halved.from ? child : visit(child)))
      : mapChildren(relation, visit);
  }
  return mapQuery(query, visit);
}

/** Whether the node's expressions hold no subquery, nothing volatile, and no column of an enclosing query. */
function readsOnly(relation: Relation, input: Relation): boolean {
  const exprs = expressionsOf(relation);
  const known = new Set(columnsOf(input).map(({ id }) => id));
  return exprs.every(isMovable) && [...referencedColumns(exprs)].every((id) => known.has(id));
}

const canShip = ({ type }: Column): boolean => !isNested(type) && !isSketch(type);

/** The block takes over the scan's columns, so that nothing above it changes. */
function filterPerSplit(scan: Scan, newColumn: NewColumn): Relation {
  if (scan.columns.length === 0 || !scan.columns.every(canShip)) return scan;
  const outputs = scan.columns.map((column) => ({ column, expr: newColumn(column.name, column.type) }));
  const renamed = new Map(outputs.map(({ column, expr }) => [column.id, expr]));
  const filters = scan.filters.map((filter) => substituteColumns(filter, (column) => renamed.get(column.id) ?? column));
  return { ...project({ ...scan, columns: [...renamed.values()], filters }, outputs), perSplit: true };
}

/** Three blocks: the parts for each split, their merging under the aggregation's own columns, and the rest of `select`. */
function aggregateTwice(select: Select, newColumn: NewColumn): Select | undefined {
  const { from, where, aggregation } = select;
  // The one row that an aggregation with no keys always gives would pass for input.
  if (!from || !aggregation || (aggregation.sets && aggregation.keys.length === 0)) return undefined;
  if (!readsOnly({ ...project(from, []), where, aggregation }, from)) return undefined;

  const shipped: Projection[] = [];
  const finished: Projection[] = [];
  const like = ({ name, type }: Column): Column => newColumn(name, type);
  const ship = (expr: Column): Column => {
    const column = like(expr);
    shipped.push({ column, expr });
    return column;
  };
  const finishAs = (column: Column): Column => {
    const expr = like(column);
    finished.push({ column, expr });
    return expr;
  };

  const keys: Projection[] = [];
  const mergedKeys = aggregation.keys.map(({ column, expr }) => {
    const key = like(column);
    keys.push({ column: key, expr });
    return { column: finishAs(column), expr: ship(key) };
  });
  const partials: AggregateColumn[] = [];
  const merges: AggregateColumn[] = [];
  for (const { column, call } of aggregation.aggregates) {
    const split = splitAggregate(call);
    if (!split) return undefined;
    const values = split.parts.map(({ partial, merging, merged }) => {
      const part = newColumn(`partial_${partial.name}`, partial.type);
      const value = newColumn(column.name, merged);
      partials.push({ column: part, call: partial });
      merges.push({ column: value, call: { ...partial, name: merging, type: merged, args: [ship(part)] } });
      return value;
    });
    finished.push({ column, expr: split.finish(...values) });
  }
  if (shipped.length === 0 || !shipped.every(({ column }) => canShip(column))) return undefined;

  const groupings = aggregation.groupings.map((grouping) => ({ ...grouping, column: finishAs(grouping.column) }));
  const first: Select = {
    ...project(from, shipped),
    where,
    aggregation: { keys, groupings: [], aggregates: partials },
    perSplit: true,
  };
  const second = {
    ...project(first, finished),
    aggregation: { keys: mergedKeys, sets: aggregation.sets, groupings, aggregates: merges },
  };
  return { ...select, from: second, where: select.having, aggregation: undefined, having: [] };
}
