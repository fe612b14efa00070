import { ifExists, ifNotExists } from '../../clauses/name';
import { partitionClause, partitionName, partitionNames } from '../../clauses/partition-names';
import { optionalProperties, propertyList } from '../../clauses/properties';
import type { Cursor, Phrases, Rule } from '../../cursor';
import type { PartitionClauseNode } from '../../syntax/alter-table';
import { optionalDistribution } from '../create-table/distribution';
import { batch, namedPartition } from '../create-table/partitioning';

export const PARTITION_CLAUSES: Phrases<Rule<PartitionClauseNode>> = {
  'ADD PARTITION': (cursor) => addPartition(cursor, false),
  'ADD TEMPORARY PARTITION': (cursor) => addPartition(cursor, true),
  'ADD PARTITIONS FROM': (cursor) => addBatch(cursor, false),
  'ADD TEMPORARY PARTITIONS FROM': (cursor) => addBatch(cursor, true),
  'DROP PARTITION': (cursor) => dropPartition(cursor, false),
  'DROP TEMPORARY PARTITION': (cursor) => dropPartition(cursor, true),
  'MODIFY PARTITION': (cursor) => modifyPartitions(cursor, false),
  'MODIFY TEMPORARY PARTITION': (cursor) => modifyPartitions(cursor, true),
  'RENAME PARTITION': renamePartition,
  'REPLACE PARTITION': replacePartitions,
  'REPLACE PARTITIONS': replacePartitions,
};

function addPartition(cursor: Cursor, temporary: boolean): PartitionClauseNode {
  return {
    kind: 'add-partition',
    temporary,
    ifNotExists: ifNotExists(cursor),
    partition: namedPartition(cursor),
    distribution: optionalDistribution(cursor),
    properties: optionalProperties(cursor),
  };
}

function addBatch(cursor: Cursor, temporary: boolean): PartitionClauseNode {
  const partition = batch(cursor);
  return { kind: 'add-partition', temporary, ifNotExists: false, partition, properties: optionalProperties(cursor) };
}

function dropPartition(cursor: Cursor, temporary: boolean): PartitionClauseNode {
  const clause = { ifExists: ifExists(cursor), name: partitionName(cursor), force: cursor.accept('FORCE') };
  cursor.refuse({ 'FROM INDEX': 'DROP PARTITION … FROM INDEX' });
  return { kind: 'drop-partition', temporary, ...clause };
}

function modifyPartitions(cursor: Cursor, temporary: boolean): PartitionClauseNode {
  const names = cursor.skip('(', '*', ')') ? 'all' : partitionNames(cursor);
  cursor.expect('SET');
  return { kind: 'modify-partitions', temporary, names, properties: propertyList(cursor) };
}

function renamePartition(cursor: Cursor): PartitionClauseNode {
  const name = partitionName(cursor);
  cursor.skip('TO');
  return { kind: 'rename-partition', name, newName: partitionName(cursor) };
}

function replacePartitions(cursor: Cursor): PartitionClauseNode {
  const names = partitionNames(cursor);
  cursor.expect('WITH', 'TEMPORARY');
  return {
    kind: 'replace-partitions',
    names,
    temporaryNames: partitionClause(cursor),
    force: cursor.accept('FORCE'),
    properties: optionalProperties(cursor),
  };
}
