import { ThetisError } from '@thetis/errors';
import type { DataType } from '@thetis/types';
import type { ListPartition, Partition, Partitioning, RangePartition } from '../partitioning';
import { columnWithId, type TableDefinition } from '../table-definition';
import { compareKeys, describeKey } from './keys';

export const MAX_PARTITIONS = 10_000;
const MAX_NAME_LENGTH = 256;

export type PartitionedDefinition = TableDefinition & { readonly partitioning: Partitioning };

/** A partition that has no id yet. */
export type PartitionDraft = Omit<RangePartition, 'id'> | Omit<ListPartition, 'id'>;

const clash = (message: string): ThetisError => new ThetisError('invalid-argument', message);

export const isPartitioned = (definition: TableDefinition): definition is PartitionedDefinition =>
  definition.partitioning !== undefined;

export function partitionTypes(definition: PartitionedDefinition): DataType[] {
  return definition.partitioning.columns.map((id) => columnWithId(definition, id).type);
}

export function checkPartitionCount(count: number): void {
  if (count <= MAX_PARTITIONS) return;
  throw new ThetisError('limit-exceeded', `A table may have at most ${MAX_PARTITIONS} partitions`);
}

/** Every change of the partitions ends here. It refuses clashes, and keeps ranges in their order. */
export function withPartitions(
  definition: PartitionedDefinition,
  partitions: readonly Partition[],
): PartitionedDefinition {
  checkPartitionCount(partitions.length);
  checkNames(partitions);
  const types = partitionTypes(definition);
  const ranges = partitions
    .filter((partition) => partition.kind === 'range')
    .sort((a, b) => compareKeys(a.lower, b.lower, types));
  const lists = partitions.filter((partition) => partition.kind === 'list');
  for (const temporary of [undefined, true]) {
    const isPeer = (partition: Partition): boolean => partition.temporary === temporary;
    checkRanges(ranges.filter(isPeer), types);
    checkLists(lists.filter(isPeer));
  }
  const lastId = Math.max(definition.partitioning.lastId, ...partitions.map(({ id }) => id));
  return { ...definition, partitioning: { ...definition.partitioning, partitions: [...ranges, ...lists], lastId } };
}

export function addPartitions(
  definition: PartitionedDefinition,
  drafts: readonly PartitionDraft[],
): PartitionedDefinition {
  const { partitions, lastId } = definition.partitioning;
  const added = drafts.map((draft, index) => ({ ...draft, id: lastId + 1 + index }));
  return withPartitions(definition, [...partitions, ...added]);
}

/** For RECOVER. The partition keeps its id, which its rows carry. */
export function restorePartition(definition: TableDefinition, partition: Partition): TableDefinition {
  if (!isPartitioned(definition)) throw clash(`Partition '${partition.name}' needs a partitioned table`);
  return withPartitions(definition, [...definition.partitioning.partitions, partition]);
}

/** Names partitions that Thetis makes by itself. Where the usual name is taken, a number follows it. */
export function nameGiver({ partitions }: Partitioning): (usual: string) => string {
  const taken = new Set(partitions.map(({ name }) => name));
  return (usual) => {
    let name = usual;
    for (let count = 2; taken.has(name); count++) name = `${usual}_${count}`;
    taken.add(name);
    return name;
  };
}

function checkNames(partitions: readonly Partition[]): void {
  const seen = new Set<string>();
  for (const { name } of partitions) {
    if (name.length === 0 || name.length > MAX_NAME_LENGTH) {
      throw clash(`A partition's name must have 1 to ${MAX_NAME_LENGTH} characters: '${name.slice(0, 60)}'`);
    }
    if (seen.has(name)) throw clash(`Duplicate partition name '${name}'`);
    seen.add(name);
  }
}

function checkRanges(sorted: readonly RangePartition[], types: readonly DataType[]): void {
  const describe = ({ name, lower, upper }: RangePartition): string =>
    `partition '${name}', [${describeKey(lower, 'MIN')}, ${describeKey(upper, 'MIN')})`;
  for (const [index, range] of sorted.entries()) {
    if (compareKeys(range.lower, range.upper, types) >= 0) throw clash(`The range of ${describe(range)}, is empty`);
    const before = sorted[index - 1];
    if (before && compareKeys(before.upper, range.lower, types) > 0) {
      throw clash(`The range of ${describe(range)}, overlaps that of ${describe(before)}`);
    }
  }
}

function checkLists(lists: readonly ListPartition[]): void {
  const [first, second] = lists.filter(({ keys }) => keys.length === 0);
  if (first && second) throw clash(`Partitions '${first.name}' and '${second.name}' cannot both be the default one`);
  const owners = new Map<string, string>();
  for (const { name, keys } of lists) {
    for (const key of keys) {
      const text = JSON.stringify(key);
      const owner = owners.get(text);
      if (owner !== undefined) {
        throw clash(`The value ${describeKey(key)} of partition '${name}' is already in partition '${owner}'`);
      }
      owners.set(text, name);
    }
  }
}
