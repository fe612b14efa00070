import { type Expr, type Query, type Scan, scansIn } from '@thetis/query-tree';
import {
  columnWithId,
  isInternalTable,
  isPartitioned,
  type Partition,
  PARTITION_ID,
  type PartitionedDefinition,
  shelfName,
} from '@thetis/schema';
import { foldConstants } from '../../passes/fold-constants';
import { inlineCtes } from '../../passes/inline-ctes';
import { movePredicatesToAllScans } from '../../passes/move-predicates';
import type { PlanContext } from '../../plan-context';
import { axisOf } from './axis';
import { boxesOf } from './box';
import { allOf, narrowingOf } from './narrowing';

export interface Pruning {
  readonly matching: readonly Partition[];
  readonly total: number;
}

/**
 * By the id of each scan of a partitioned table, the partitions that can hold its rows. The plan gets no filter from
 * this: rows are stored clustered by partition, so the engine skips the others by the query's own conditions.
 */
export async function prunePartitions(query: Query, context: PlanContext): Promise<Map<number, Pruning>> {
  const prunings = new Map<number, Pruning>();
  if (!scansIn(query).some(({ table }) => isInternalTable(table) && isPartitioned(table.definition))) return prunings;
  for (const scan of scansIn(movePredicatesToAllScans(await foldConstants(inlineCtes(query), context)))) {
    const pruning = pruneScan(scan);
    if (pruning) prunings.set(scan.id, pruning);
  }
  return prunings;
}

function pruneScan({ table, filters }: Scan): Pruning | undefined {
  if (!isInternalTable(table) || !isPartitioned(table.definition)) return undefined;
  const temporary = table.sourcePath.includes(shelfName(table.storageId, 'temporary'));
  const partitions = table.definition.partitioning.partitions.filter((each) => Boolean(each.temporary) === temporary);
  return { matching: matchingPartitions(partitions, filters, table.definition), total: partitions.length };
}

function matchingPartitions(
  partitions: readonly Partition[],
  conditions: readonly Expr[],
  definition: PartitionedDefinition,
): Partition[] {
  const keys = partitions.flatMap((partition) => (partition.kind === 'list' ? partition.keys : []));
  const columns = definition.partitioning.columns.map((id, index) => {
    const { name, type } = columnWithId(definition, id);
    const listed = keys.map((key) => key[index]).filter((value) => typeof value === 'string');
    return { name, axis: axisOf(type, listed) };
  });
  const axes = columns.map(({ axis }) => axis);
  // A PARTITION clause is a condition on the partition's id, which is so one more column of the key.
  const idColumn = { name: PARTITION_ID.name, axis: axisOf(PARTITION_ID.type, []) };
  const byKey = allOf(conditions.map((condition) => narrowingOf(condition, true, [idColumn, ...columns])));
  const byId = allOf(conditions.map((condition) => narrowingOf(condition, true, [idColumn])));
  return partitions.filter((partition) => {
    const id = [BigInt(partition.id), BigInt(partition.id)] as const;
    // The default partition keeps its rows when a later one lists their key, so it may hold any key.
    if (partition.kind === 'list' && partition.keys.length === 0) return byId([id]);
    return boxesOf(partition, axes).some((box) => byKey([id, ...box]));
  });
}
