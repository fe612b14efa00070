import {
  isExternal,
  mapChildren,
  mapExpressions,
  mapInputs,
  mapQuery,
  mapSubqueries,
  type Query,
  type Relation,
  type Scan,
  type Select,
} from '@thetis/query-tree';
import type { PlanContext } from '../plan-context';

/**
 * Offers each external scan's filters to its connector, with a limit where only so many rows can matter.
 * What the connector hands back stays with the engine.
 *
 *     SELECT a FROM (pg.s.t WHERE a > 1) LIMIT 5 OFFSET 2
 *     SELECT a FROM [source: pg.s.t WHERE a > 1 LIMIT 7] LIMIT 5 OFFSET 2
 */
export function offerToConnectors(query: Query, context: PlanContext): Query {
  const unlimited = (relation: Relation): Relation => visit(relation, undefined);
  const inSubqueries = (relation: Relation): Relation =>
    mapExpressions(relation, (expr) => mapSubqueries(expr, unlimited));

  /** Whoever reads `relation` is content with any `wanted` of its rows. */
  function visit(relation: Relation, wanted: number | undefined): Relation {
    const limited = (input: Relation): Relation => visit(input, wanted);
    switch (relation.kind) {
      case 'scan':
        return isExternal(relation) ? offer(relation, wanted, context) : relation;
      case 'select': {
        const fromInput = wantedFromInput(relation, wanted);
        return inSubqueries(mapInputs(relation, (input) => visit(input, fromInput)));
      }
      case 'set-operation':
        return mapInputs(relation, relation.operator === 'union' && relation.all ? limited : unlimited);
      case 'with':
        return mapInputs(relation, (input) => (input === relation.body ? limited(input) : unlimited(input)));
      case 'join': {
        // Each row of an outer join's preserved side yields at least one row.
        const preserved = relation.type === 'left' || relation.type === 'right' ? relation[relation.type] : undefined;
        return inSubqueries(
          mapInputs(relation, (input) => (input === preserved || wanted === 0 ? limited(input) : unlimited(input))),
        );
      }
      case 'values':
      case 'cte-reference':
      case 'asof-join':
      case 'recursion':
      case 'numbers':
      case 'lateral-view':
      case 'sample':
        return mapChildren(relation, unlimited);
    }
  }
  return mapQuery(query, unlimited);
}

function wantedFromInput(select: Select, wanted: number | undefined): number | undefined {
  const rows = Math.min(wanted ?? Infinity, select.limit ?? Infinity);
  if (rows === 0) return 0;
  const isRowForRow =
    !select.aggregation &&
    !select.distinct &&
    [select.where, select.windows, select.qualify, select.orderBy].every(({ length }) => length === 0);
  const total = rows + (select.offset ?? 0);
  return isRowForRow && Number.isSafeInteger(total) ? total : undefined;
}

function offer(scan: Scan, limit: number | undefined, context: PlanContext): Scan {
  const filters = limit === 0 ? [] : scan.filters;
  const { accepted, remainder } = context.pushdownOf(scan.table.connector).offer(scan.table, { filters, limit });
  return { ...scan, pushed: accepted, filters: remainder };
}
