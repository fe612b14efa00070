import {
  type Aggregation,
  columnsOf,
  conjuncts,
  type Expr,
  isExternal,
  isMovable,
  type Join,
  type JoinType,
  mapChildren,
  mapQuery,
  operandsOf,
  type Projection,
  type Query,
  referencedColumns,
  type Relation,
  type Scan,
  type Select,
  type SetOperation,
  substituteColumns,
  TRUE,
} from '@thetis/query-tree';
import { rejectsNulls } from './null-rejection';

/** A rewrite may add only so many nodes to a condition, since each level of subquery could double it. */
const LARGEST_GROWTH = 1000;

/** Whether a scan takes conditions. */
type ScanTest = (scan: Scan) => boolean;

/**
 * Moves each condition down to the external scan whose columns it tests, through joins, derived tables, set
 * operations, grouping keys and window partitions.
 *
 *     SELECT * FROM (SELECT a AS b FROM pg.s.t) d JOIN u ON b = u.k WHERE b > 1
 *     SELECT * FROM (SELECT a AS b FROM (pg.s.t WHERE a > 1)) d JOIN u ON b = u.k
 */
export function movePredicates(query: Query): Query {
  return moveToScans(query, isExternal);
}

/** The same for internal scans too, to learn which conditions reach them. */
export function movePredicatesToAllScans(query: Query): Query {
  return moveToScans(query, () => true);
}

function moveToScans(query: Query, takes: ScanTest): Query {
  const visit = (relation: Relation): Relation => mapChildren(moveOwnConditions(relation, takes), visit);
  return mapQuery(query, visit);
}

/** Moves a node's own conditions one level down, where the visit to that level finds them. */
function moveOwnConditions(relation: Relation, takes: ScanTest): Relation {
  if (relation.kind === 'join') return moveJoinConditions(relation, takes);
  if (relation.kind !== 'select') return relation;
  const { aggregation } = relation;
  const where = [...relation.where];
  const having = relation.having.filter((condition) => {
    const below = aggregation && isMovable(condition) ? belowAggregation(condition, aggregation) : undefined;
    if (below) where.push(below);
    return !below;
  });
  if (!relation.from) return relation;
  const { relation: from, kept } = absorbAll(relation.from, where.flatMap(conjuncts).filter(canDropRows), takes);
  return { ...relation, from, where: kept, having };
}

function canDropRows(condition: Expr): boolean {
  return condition.kind !== 'literal' || condition.value !== TRUE.value;
}

function moveJoinConditions(join: Join, takes: ScanTest): Join {
  // A condition of the join itself may filter a side only if that side's unmatched rows are dropped.
  let { left, right, on: kept } = join;
  if (['inner', 'left', 'semi', 'anti'].includes(join.type))
    ({ relation: right, kept } = absorbAll(right, kept, takes));
  if (['inner', 'right', 'semi'].includes(join.type)) ({ relation: left, kept } = absorbAll(left, kept, takes));
  return { ...join, left, right, on: kept };
}

function absorbAll(
  target: Relation,
  conditions: readonly Expr[],
  takes: ScanTest,
): { relation: Relation; kept: readonly Expr[] } {
  let relation = target;
  const offered = idsOf(target);
  const kept = conditions.filter((condition) => {
    const filtered =
      isMovable(condition) && mentionsOnly(condition, offered) ? absorb(relation, condition, takes) : undefined;
    relation = filtered ?? relation;
    return !filtered;
  });
  return { relation, kept };
}

/** The relation with a movable condition on its columns built in, if there is a place for it. */
function absorb(relation: Relation, condition: Expr, takes: ScanTest): Relation | undefined {
  switch (relation.kind) {
    case 'scan':
      return takes(relation) ? { ...relation, filters: [...relation.filters, condition] } : undefined;
    case 'join':
      return absorbInJoin(relation, condition, takes);
    case 'lateral-view': {
      const input = mentionsOnly(condition, idsOf(relation.input)) && absorb(relation.input, condition, takes);
      return input ? { ...relation, input } : undefined;
    }
    // A filter on the right side would make another row the closest.
    case 'asof-join': {
      const left = mentionsOnly(condition, idsOf(relation.left)) && absorb(relation.left, condition, takes);
      return left ? { ...relation, left } : undefined;
    }
    // A sample of the rows that meet a condition is another sample.
    case 'sample':
    case 'numbers':
    case 'cte-reference':
      return undefined;
    default:
      return absorbInQuery(relation, condition);
  }
}

function absorbInQuery(query: Query, condition: Expr): Query | undefined {
  switch (query.kind) {
    case 'select':
      return absorbInSelect(query, condition);
    case 'set-operation':
      return absorbInOperands(query, condition);
    case 'with': {
      const body = absorbInQuery(query.body, condition);
      return body && { ...query, body };
    }
    case 'values':
    case 'recursion':
      return undefined;
  }
}

function absorbInSelect(select: Select, condition: Expr): Select | undefined {
  if (select.limit !== undefined || select.offset !== undefined) return undefined;
  const inner = rewrite(condition, select.outputs);
  if (!inner) return undefined;
  // Dropping whole partitions changes no other partition's values.
  const keepsPartitionsWhole = select.windows.every(({ over }) =>
    mentionsOnly(inner, new Set(over.partitionBy.flatMap((key) => (key.kind === 'column' ? [key.id] : [])))),
  );
  if (!keepsPartitionsWhole) return undefined;
  return select.aggregation
    ? { ...select, having: [...select.having, inner] }
    : { ...select, where: [...select.where, inner] };
}

function absorbInOperands(operation: SetOperation, condition: Expr): SetOperation | undefined {
  const operands: Query[] = [];
  for (const operand of operation.operands) {
    const own = columnsOf(operand);
    const renames = operation.columns.map((column, index) => ({ column, expr: own[index] ?? column }));
    const renamed = rewrite(condition, renames);
    const filtered = renamed && absorbInQuery(operand, renamed);
    if (!filtered) return undefined;
    operands.push(filtered);
  }
  return { ...operation, operands };
}

function absorbInJoin(join: Join, condition: Expr, takes: ScanTest): Join | undefined {
  const leftIds = idsOf(join.left);
  const rightIds = idsOf(join.right);
  const type = tighten(join.type, rejectsNulls(condition, leftIds), rejectsNulls(condition, rightIds));
  const into = (side: Relation, ids: ReadonlySet<number>, paddedWithNulls: boolean): Relation | undefined =>
    !paddedWithNulls && mentionsOnly(condition, ids) ? absorb(side, condition, takes) : undefined;
  const left = into(join.left, leftIds, type === 'right' || type === 'full');
  const right = into(join.right, rightIds, type !== 'inner' && type !== 'right');
  return (left ?? right) ? { ...join, type, left: left ?? join.left, right: right ?? join.right } : undefined;
}

/** An outer join need not pad a side with NULLs for rows that a condition above it drops. */
function tighten(type: JoinType, needsLeft: boolean, needsRight: boolean): JoinType {
  if (type === 'semi' || type === 'anti') return type;
  const padsLeft = (type === 'right' || type === 'full') && !needsLeft;
  const padsRight = (type === 'left' || type === 'full') && !needsRight;
  if (padsLeft) return padsRight ? 'full' : 'right';
  return padsRight ? 'left' : 'inner';
}

function belowAggregation(condition: Expr, { keys, sets }: Aggregation): Expr | undefined {
  // A key that some grouping set leaves out is NULL there. A set with no key yields a row even from no input.
  const sharedKeys = keys.filter((_, index) => sets?.every((set) => set.includes(index)) ?? true);
  const ids = new Set(sharedKeys.map(({ column }) => column.id));
  return sharedKeys.length > 0 && mentionsOnly(condition, ids) ? rewrite(condition, sharedKeys) : undefined;
}

/** The condition in terms of what the projections read, if it is still movable. */
function rewrite(condition: Expr, projections: readonly Projection[]): Expr | undefined {
  const exprs = new Map(projections.map(({ column, expr }) => [column.id, expr]));
  const rewritten = substituteColumns(condition, (column) => exprs.get(column.id) ?? column);
  const growth = countNodes(rewritten) - countNodes(condition);
  return growth <= LARGEST_GROWTH && isMovable(rewritten) ? rewritten : undefined;
}

function countNodes(expr: Expr): number {
  return operandsOf(expr).reduce((count, operand) => count + countNodes(operand), 1);
}

function idsOf(relation: Relation): Set<number> {
  return new Set(columnsOf(relation).map(({ id }) => id));
}

function mentionsOnly(expr: Expr, ids: ReadonlySet<number>): boolean {
  return [...referencedColumns([expr])].every((id) => ids.has(id));
}
