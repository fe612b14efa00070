import { ThetisError, unknownName } from '@thetis/errors';
import type { InternalTable, Partition, PartitionChoice, Partitioning } from '@thetis/schema';
import type { PartitionNamesNode } from '@thetis/sql-parser';

/** Gives nothing for the one partition of an unpartitioned table. */
export function choosePartitions(table: InternalTable, node: PartitionNamesNode): PartitionChoice | undefined {
  const { partitioning } = table.definition;
  if (!partitioning) {
    checkSolePartition(node, table.name);
    return undefined;
  }
  const ids = partitionsNamed(partitioning, node, table.name).map(({ id }) => id);
  return { ids: [...new Set(ids)], temporary: node.temporary };
}

/** A table with no PARTITION BY has one partition, which has the table's name. */
export function checkSolePartition({ names, temporary }: PartitionNamesNode, tableName: string): void {
  const other = names.find((name) => temporary || name !== tableName);
  if (other === undefined) return;
  throw new ThetisError('invalid-argument', `Unknown partition '${other}': table '${tableName}' is not partitioned`);
}

/** Names are case-sensitive, since those of automatic partitions may differ in nothing else. */
export function partitionsNamed(
  { partitions }: Partitioning,
  { names, temporary }: PartitionNamesNode,
  tableName: string,
): Partition[] {
  const peers = partitions.filter((partition) => Boolean(partition.temporary) === temporary);
  const byName = new Map(peers.map((partition) => [partition.name, partition]));
  return names.map((name) => {
    const partition = byName.get(name);
    if (partition) return partition;
    const message = `Unknown ${temporary ? 'temporary ' : ''}partition '${name}' in table '${tableName}'`;
    throw unknownName('invalid-argument', message, name, byName.keys());
  });
}
