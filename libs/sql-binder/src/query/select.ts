import { ThetisError } from '@thetis/errors';
import {
  columnsOf,
  conjuncts,
  type Expr,
  type ExprMapper,
  mapSetFunction,
  mapSortKeys,
  type Select,
  type SortKey,
} from '@thetis/query-tree';
import { requireComparable } from '@thetis/sql-functions';
import type { ExprNode, QueryClauses, SelectNode } from '@thetis/sql-parser';
import type { BoundBlock, Environment } from '../environment';
import type { Clause } from '../expression/clause';
import { bindCondition } from '../expression/expression';
import { type BoundRelation, NO_QUALIFIER } from '../scope';
import { BlockNames } from './block-names';
import { bindGroupBy, buildAggregation, readThrough } from './group-by';
import { applyOrder, bindOrderBy } from './order-by';
import { bindSelectList } from './select-list';
import { SetFunctions } from './set-functions';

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
  const items = bindSelectList(node.items, list);
  if (node.distinct) for (const { expr } of items) requireComparable(expr.type, 'DISTINCT');
  const block = new BlockNames(items, list, functions);
  const grouping = node.groupBy && bindGroupBy(node.groupBy, (key) => block.bindGroupKey(key), environment);
  const aliases = block.aliasesAfter(grouping);
  const having = bindConditions(node.having, { ...list, name: 'HAVING', windows: undefined, aliases });
  const qualify = bindConditions(node.qualify, { ...list, name: 'QUALIFY', aliases });
  const keys = bindOrderBy(node.orderBy, items, { ...list, aliases: block.aliasesLast });

  const isGrouped = grouping !== undefined || functions.aggregates.length + functions.groupings.length > 0;
  const aggregation = isGrouped ? buildAggregation(grouping ?? { keys: [] }, functions) : undefined;
  const lift: ExprMapper = aggregation ? readThrough(aggregation.keys, inputIds, ungrouped) : (expr) => expr;
  const liftKeys = (sortKeys: readonly SortKey[]): SortKey[] => mapSortKeys(sortKeys, lift);
  const select: Select = {
    kind: 'select',
    from,
    where: aggregation ? where : [...where, ...having],
    aggregation,
    having: aggregation ? having.map(lift) : [],
    windows: functions.windows.map(({ column, call, over }) => ({
      column,
      call: mapSetFunction(call, lift),
      over: { ...over, partitionBy: over.partitionBy.map(lift), orderBy: liftKeys(over.orderBy) },
    })),
    qualify: qualify.map(lift),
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
    })),
  };
}

function bindConditions(node: ExprNode | undefined, clause: Clause): readonly Expr[] {
  return node ? conjuncts(bindCondition(node, clause)) : [];
}

function ungrouped({ name }: { name: string }): ThetisError {
  return new ThetisError('invalid-grouping', `Column '${name}' must be in GROUP BY or inside an aggregate function`);
}
