import {
  addPartitions,
  isPartitioned,
  type PartitionedDefinition,
  type TableDefinition,
  withPartitions,
} from '@thetis/schema';
import type { DistributionNode, PartitionClauseNode } from '@thetis/sql-parser';
import { idsOfColumns, invalidTable } from '../ddl/columns';
import { bindPartitions } from './bind-partitions';
import { checkSolePartition, partitionsNamed } from './choose-partitions';
import { refuseWhileDynamic } from './dynamic-partitions';
import { checkedPartitionProperties } from './partition-properties';
import { type Refill, replacePartitions } from './replace-partitions';

type Clause<Kind> = Extract<PartitionClauseNode, { kind: Kind }>;

/** The parts of the store's `alterTable` request. */
interface PartitionChange {
  readonly definition: TableDefinition;
  readonly force?: boolean;
  readonly refills?: readonly Refill[];
}

export function applyPartitionClause(
  definition: TableDefinition,
  clause: PartitionClauseNode,
  tableName: string,
): PartitionChange {
  if (clause.kind === 'modify-partitions') return { definition: modifyPartitions(definition, clause, tableName) };
  if (!isPartitioned(definition)) throw invalidTable(`Table '${tableName}' is not partitioned`);
  switch (clause.kind) {
    case 'add-partition':
      return { definition: addPartition(definition, clause, tableName) };
    case 'drop-partition':
      return { definition: dropPartition(definition, clause, tableName), force: clause.force || clause.temporary };
    case 'rename-partition':
      return { definition: renamePartition(definition, clause, tableName) };
    case 'replace-partitions':
      return { ...replacePartitions(definition, clause, tableName), force: clause.force };
  }
}

function addPartition(
  definition: PartitionedDefinition,
  { partition, temporary, ifNotExists, distribution, properties }: Clause<'add-partition'>,
  tableName: string,
): TableDefinition {
  if (!temporary) refuseWhileDynamic(definition, 'add', tableName);
  const shared = checkedPartitionProperties(properties);
  const buckets = distribution && bucketsOf(distribution, definition);
  const taken = new Set(definition.partitioning.partitions.map(({ name }) => name));
  const drafts = bindPartitions([partition], definition, temporary)
    .filter(({ name }) => !(ifNotExists && taken.has(name)))
    .map((draft) => ({ ...draft, buckets, properties: { ...draft.properties, ...shared } }));
  return drafts.length === 0 ? definition : addPartitions(definition, drafts);
}

function bucketsOf({ columns, buckets }: DistributionNode, definition: TableDefinition): DistributionNode['buckets'] {
  if (idsOfColumns(definition, columns, 'DISTRIBUTED BY').join() !== (definition.distribution?.columns ?? []).join()) {
    throw invalidTable("A partition's distribution may differ from the table's only in the number of buckets");
  }
  if (buckets === 0) throw invalidTable('The number of buckets must be at least 1');
  return buckets;
}

function dropPartition(
  definition: PartitionedDefinition,
  { name, temporary, ifExists }: Clause<'drop-partition'>,
  tableName: string,
): TableDefinition {
  if (!temporary) refuseWhileDynamic(definition, 'drop', tableName);
  const { partitioning } = definition;
  const exists = partitioning.partitions.some((each) => each.name === name && Boolean(each.temporary) === temporary);
  if (ifExists && !exists) return definition;
  const [dropped] = partitionsNamed(partitioning, { names: [name], temporary }, tableName);
  return withPartitions(
    definition,
    partitioning.partitions.filter((each) => each !== dropped),
  );
}

function renamePartition(
  definition: PartitionedDefinition,
  { name, newName }: Clause<'rename-partition'>,
  tableName: string,
): TableDefinition {
  const { partitioning } = definition;
  const [renamed] = partitionsNamed(partitioning, { names: [name], temporary: false }, tableName);
  return withPartitions(
    definition,
    partitioning.partitions.map((each) => (each === renamed ? { ...each, name: newName } : each)),
  );
}

function modifyPartitions(
  definition: TableDefinition,
  { names, temporary, properties }: Clause<'modify-partitions'>,
  tableName: string,
): TableDefinition {
  const given = checkedPartitionProperties(properties);
  if (!isPartitioned(definition)) {
    checkSolePartition({ names: names === 'all' ? [tableName] : names, temporary }, tableName);
    return { ...definition, properties: { ...definition.properties, ...given } };
  }
  const { partitioning } = definition;
  const chosen = new Set(
    names === 'all'
      ? partitioning.partitions.filter((each) => Boolean(each.temporary) === temporary)
      : partitionsNamed(partitioning, { names, temporary }, tableName),
  );
  return withPartitions(
    definition,
    partitioning.partitions.map((each) =>
      chosen.has(each) ? { ...each, properties: { ...each.properties, ...given } } : each,
    ),
  );
}
