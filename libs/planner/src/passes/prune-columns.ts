import {
  type Column,
  columnsOf,
  type Expr,
  expressionsOf,
  isSubquery,
  mapExpressions,
  mapInputs,
  mapOperands,
  mapQuery,
  type Query,
  referencedColumns,
  type Relation,
  type Select,
  type SetOperation,
  TRUE,
} from '@thetis/query-tree';

/**
 * Drops the columns that nothing reads, from scans, derived tables and common table expressions.
 *
 *     SELECT a FROM (SELECT a, b, c FROM t) d WHERE b > 1
 *     SELECT a FROM (SELECT a, b FROM t) d WHERE b > 1
 */
export function pruneColumns(query: Query): Query {
  const pruner = new Pruner();
  pruner.need(columnsOf(query));
  return mapQuery(query, pruner.prune);
}

/** Works from the top down, so every reader of a column is seen before the column's definition. */
class Pruner {
  private readonly needed = new Set<number>();

  need(exprs: readonly Expr[]): void {
    for (const id of referencedColumns(exprs)) this.needed.add(id);
  }

  readonly prune = (relation: Relation): Relation => {
    switch (relation.kind) {
      case 'select':
        return mapInputs(this.pruneSelect(relation), this.prune);
      case 'set-operation':
        return mapInputs(this.pruneSetOperation(relation), this.prune);
      case 'with': {
        const body = mapQuery(relation.body, this.prune);
        const ctes = relation.ctes.toReversed().map((cte) => ({ ...cte, query: mapQuery(cte.query, this.prune) }));
        return { ...relation, body, ctes: ctes.reverse() };
      }
      case 'cte-reference': {
        const columns = relation.columns.filter(this.isNeeded);
        this.need(columns.map(({ source }) => source));
        return { ...relation, columns };
      }
      case 'scan':
        this.need(relation.filters);
        return { ...relation, columns: relation.columns.filter((column) => this.isNeeded({ column })) };
      case 'recursion':
        // Each round reads the one before, and UNION compares whole rows.
        this.need([...columnsOf(relation.anchor), ...columnsOf(relation.step)]);
        return mapInputs(relation, this.prune);
      case 'join': {
        // The right side may read the left, once a subquery of the condition has been moved into it.
        const join = { ...relation, on: relation.on.map(this.use), right: this.prune(relation.right) };
        return { ...join, left: this.prune(relation.left) };
      }
      case 'asof-join':
      case 'values':
      case 'numbers':
      case 'lateral-view':
      case 'sample':
        return mapInputs(mapExpressions(relation, this.use), this.prune);
    }
  };

  private readonly isNeeded = ({ column }: { column: Column }): boolean => this.needed.has(column.id);

  /** Prunes the expression's subqueries, and notes what it reads. */
  private readonly use = (expr: Expr): Expr => {
    if (expr.kind === 'column') this.needed.add(expr.id);
    const used = mapOperands(expr, this.use);
    if (!isSubquery(used)) return used;
    if (used.kind !== 'exists') this.need(columnsOf(used.query));
    return { ...used, query: mapQuery(used.query, this.prune) };
  };

  private pruneSelect(select: Select): Relation {
    this.need(select.orderBy.map(({ expr }) => expr));
    let outputs = select.distinct ? select.outputs : select.outputs.filter(this.isNeeded);
    if (outputs.length === 0) {
      outputs = select.outputs
        .slice(0, 1)
        .map(({ column }) => ({ column: { ...column, type: TRUE.type }, expr: TRUE }));
    }
    // Each clause reads those before it, so a copy with the earlier ones blank says which of them are needed.
    const blank = { ...select, outputs, where: [], aggregation: undefined };
    const readAboveWindows = referencedColumns(expressionsOf({ ...blank, windows: [] }));
    const windows = select.windows.filter(({ column }) => readAboveWindows.has(column.id));
    const readAboveAggregation = referencedColumns(expressionsOf({ ...blank, windows }));
    const aggregation = select.aggregation && {
      ...select.aggregation,
      aggregates: select.aggregation.aggregates.filter(({ column }) => readAboveAggregation.has(column.id)),
    };
    return mapExpressions({ ...select, outputs, windows, aggregation }, this.use);
  }

  private pruneSetOperation(operation: SetOperation): SetOperation {
    const read = operation.columns.map((column) => this.isNeeded({ column }));
    const canPrune = read.includes(true) && canDropAnyColumn(operation);
    const kept = (columns: readonly Column[]): Column[] => columns.filter((_, index) => !canPrune || read[index]);
    for (const operand of operation.operands) this.need(kept(columnsOf(operand)));
    return { ...operation, columns: kept(operation.columns) };
  }
}

/** The operands of a set operation must lose the same columns. */
function canDropAnyColumn(query: Query): boolean {
  if (query.kind === 'select') return !query.distinct && query.orderBy.length === 0;
  if (query.kind !== 'set-operation') return false;
  return query.operator === 'union' && query.all && query.operands.every(canDropAnyColumn);
}
