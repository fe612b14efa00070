import { isDeepStrictEqual } from 'node:util';
import {
  type AggregateColumn,
  type Aggregation,
  conjuncts,
  type Expr,
  expressionsOf,
  isVolatile,
  mapExpressions,
  mapSetFunction,
  type Relation,
  relationsIn,
  type Select,
  substituteColumns,
} from '@thetis/query-tree';
import type { Exposed } from './expose-scans';
import { rollUpAggregate } from './roll-up-aggregate';
import type { NewColumn } from '../new-columns';
import type { SummaryReader } from './summary-reader';

/** The block with the summary in the exposed scan's place, if it then has the same rows. */
export function readSummary(
  select: Select,
  exposed: Exposed,
  summary: SummaryReader,
  newColumn: NewColumn,
): Select | undefined {
  const conditions = [...exposed.where, ...select.where.map(exposed.resolve).flatMap(conjuncts)];
  const isAmong = (list: readonly Expr[], wanted: Expr): boolean =>
    list.some((each) => isDeepStrictEqual(each, wanted));
  if (!summary.where.every((condition) => isAmong(conditions, condition))) return undefined;
  const where = conditions.filter((condition) => !isAmong(summary.where, condition)).map(summary.translate);

  const swap = (relation: Relation): Relation => {
    if (relation === exposed.scan) return summary.scan;
    if (relation.kind !== 'join') return relation;
    return {
      ...relation,
      left: swap(relation.left),
      right: swap(relation.right),
      on: relation.on.map(summary.translate),
    };
  };
  const rest = { ...select, from: undefined, where: [] };
  const upper = select.aggregation
    ? rollUp(rest, select.aggregation, exposed, summary, newColumn)
    : mapSelect(rest, (expr) => summary.translate(exposed.resolve(expr)));
  if (!upper) return undefined;

  const rewritten = { ...upper, from: swap(exposed.from), where };
  // A random value would be drawn for each row of the summary, and no longer for each of the table.
  const exprs = relationsIn(rewritten).flatMap(expressionsOf);
  return exprs.every((expr) => summary.canRead(expr) && !isVolatile(expr)) ? rewritten : undefined;
}

function rollUp(
  select: Select,
  aggregation: Aggregation,
  { resolve }: Exposed,
  summary: SummaryReader,
  newColumn: NewColumn,
): Select | undefined {
  const mayBeEmpty = (aggregation.sets ?? [aggregation.keys]).some((set) => set.length === 0);
  const aggregates: AggregateColumn[] = [];
  const finished = new Map<number, Expr>();
  for (const { column, call } of aggregation.aggregates) {
    const rolledUp = rollUpAggregate(mapSetFunction(call, resolve), summary, mayBeEmpty);
    if (!rolledUp) return undefined;
    const { calls, finish } = rolledUp;
    const parts = calls.map((part) => ({ column: finish ? newColumn(part.name, part.type) : column, call: part }));
    aggregates.push(...parts);
    if (finish) finished.set(column.id, finish(...parts.map((part) => part.column)));
  }
  const keys = aggregation.keys.map(({ column, expr }) => ({ column, expr: summary.translate(resolve(expr)) }));
  return mapSelect({ ...select, aggregation: { ...aggregation, keys, aggregates } }, (expr) =>
    substituteColumns(expr, (column) => finished.get(column.id) ?? column),
  );
}

function mapSelect(select: Select, map: (expr: Expr) => Expr): Select {
  return mapExpressions(select, map) as Select;
}
