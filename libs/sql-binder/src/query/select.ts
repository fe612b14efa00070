import { ThetisError, unsupported } from '@thetis/errors';
import {
  type Column,
  columnsOf,
  conjuncts,
  type Expr,
  type ExprMapper,
  mapSetFunction,
  mapSortKeys,
  referencedColumns,
  type Select,
  type SortKey,
} from '@thetis/query-tree';
import { bindSetFunction, requireComparable } from '@thetis/sql-functions';
import type { ExprNode, GroupByNode, QueryClauses, SelectNode } from '@thetis/sql-parser';
import type { BoundBlock, Environment } from '../environment';
import type { Clause } from '../expression/clause';
import { bindCondition } from '../expression/expression';
import { bindSortKey } from '../expression/window';
import { type BoundRelation, NO_QUALIFIER } from '../scope';
import { hasSqlMode } from '../sql-mode';
import { BlockNames } from './block-names';
import { bindGroupBy, buildAggregation, readThrough } from './group-by';
import { applyOrder, bindOrderBy } from './order-by';
import { bindSelectList, type SelectItem } from './select-list';
import { SetFunctions } from './set-functions';
import { UnnestedItems } from './unnested-items';

/** The clauses of a block, FROM apart. */
export type BlockClauses = Pick<SelectNode, 'items' | 'distinct' | 'where' | 'groupBy' | 'having' | 'qualify'> &
  Pick<QueryClauses, 'orderBy' | 'limit'>;

export function bindSelect(node: BlockClauses, input: BoundRelation | undefined, environment: Environment): BoundBlock {
  const from = input?.relation;
  const scope = { fields: input?.fields ?? [], outer: environment.outer };
  const inputIds = new Set(from ? columnsOf(from).map(({ id }) => id) : []);
  const functions = new SetFunctions(environment, inputIds);
  const list: Clause = { name: 'the select list', environment, scope, aggregates: functions, windows: functions };

  const where = bindConditions(node.where, { name: 'WHERE', environment, scope });
  const unnested = new UnnestedItems(environment);
  const items = bindSelectList(node.items, { ...list, unnest: unnested.add });
  if (node.distinct) for (const { expr } of items) requireComparable(expr.type, 'DISTINCT');
  const block = new BlockNames(items, list, functions);
  const grouping = node.groupBy && bindGroupBy(node.groupBy, (key) => block.bindGroupKey(key), environment);
  const aliases = block.aliasesAfter(grouping);
  const having = bindConditions(node.having, { ...list, name: 'HAVING', aliases });
  const inQualify = grouping ? aliases : block.aliasesLast;
  const qualify = bindConditions(node.qualify, { ...list, name: 'QUALIFY', aliases: inQualify });
  const last = { ...list, aliases: block.aliasesLast };
  const keys = node.orderBy.length > 0 ? bindOrderBy(node.orderBy, items, last) : groupOrder(node.groupBy, block);

  const isGrouped = grouping !== undefined || functions.aggregates.length + functions.groupings.length > 0;
  if (!unnested.isEmpty && (isGrouped || functions.windows.length > 0)) {
    throw unsupported('unnest() in the select list of a query that groups or has window functions');
  }
  // A condition of HAVING that reads a window can only follow the windows.
  const followsWindows = (condition: Expr): boolean => {
    const read = referencedColumns([condition]);
    return functions.windows.some(({ column }) => read.has(column.id));
  };
  const beforeWindows = having.filter((condition) => !followsWindows(condition));
  const aggregation = isGrouped ? buildAggregation(grouping ?? { keys: [] }, functions) : undefined;
  const ungrouped = (column: Column): Expr => someValueOf(column, functions, environment);
  const lift: ExprMapper = aggregation ? readThrough(aggregation.keys, inputIds, ungrouped) : (expr) => expr;
  const liftKeys = (sortKeys: readonly SortKey[]): SortKey[] => mapSortKeys(sortKeys, lift);
  const select: Select = {
    kind: 'select',
    from: unnested.over(from),
    where: aggregation ? where : [...where, ...beforeWindows],
    aggregation,
    having: aggregation ? beforeWindows.map(lift) : [],
    windows: functions.windows.map(({ column, call, over }) => ({
      column,
      call: mapSetFunction(call, lift),
      over: { ...over, partitionBy: over.partitionBy.map(lift), orderBy: liftKeys(over.orderBy) },
    })),
    qualify: [...having.filter(followsWindows), ...qualify].map(lift),
    outputs: items.map(({ column, expr }) => ({ column, expr: lift(expr) })),
    distinct: node.distinct,
    orderBy: [],
  };
  if (qualify.length > 0 && select.windows.length === 0) {
    throw new ThetisError('invalid-query', 'QUALIFY needs a window function, in it or in the select list');
  }

  const ordered = applyOrder(select, liftKeys(keys), environment);
  return {
    relation: {
      ...ordered,
      limit: node.limit?.count,
      offset: node.limit?.offset === 0 ? undefined : node.limit?.offset,
    },
    fields: ordered.outputs.map(({ column }, index) => ({
      name: column.name,
      qualifier: NO_QUALIFIER,
      expr: column,
      origin: items[index]?.origin,
      ...(repeatsEarlier(items, index) && { repeated: true }),
    })),
  };
}

function bindConditions(node: ExprNode | undefined, clause: Clause): readonly Expr[] {
  return node ? conjuncts(bindCondition(node, clause)) : [];
}

function groupOrder(node: GroupByNode | undefined, block: BlockNames): SortKey[] {
  const order = node?.kind === 'grouping-sets' ? undefined : node?.order;
  return order?.map((item) => bindSortKey(item, block.bindGroupKey(item.expr))) ?? [];
}

/** What a column that is neither grouped by nor aggregated stands for. */
function someValueOf(column: Column, functions: SetFunctions, { statement }: Environment): Expr {
  if (hasSqlMode(statement.context, 'ONLY_FULL_GROUP_BY')) {
    const message = `Column '${column.name}' must be in GROUP BY or inside an aggregate function`;
    throw new ThetisError('invalid-grouping', message);
  }
  const plain = { distinct: false, orderBy: [], ignoreNulls: false, windowed: false };
  return functions.aggregate(bindSetFunction('any_value', [column], plain));
}

function repeatsEarlier(items: readonly SelectItem[], index: number): boolean {
  const item = items[index];
  if (!item || item.aliased) return false;
  return items.findIndex(({ expr, aliased }) => expr === item.expr && !aliased) < index;
}
