import { ThetisError } from '@thetis/errors';
import type { DataType } from '@thetis/types';
import type { PartitionKey, PartitionUnit } from '../partitioning';
import type { TableDefinition } from '../table-definition';
import { addUnits, boundAt, parseWallTime, periodName, startOf } from './calendar';
import { addPartitions, isPartitioned, nameGiver, type PartitionDraft, partitionTypes } from './partition-set';

const MAX_AUTO_PARTITIONS = 2000;
const LONGEST_NAME = 50;

type RowKey = readonly (string | null)[];

/** Makes a partition for each of `keys`, which are distinct and have none. */
export function addAutoPartitions(definition: TableDefinition, keys: readonly RowKey[]): TableDefinition {
  if (!isPartitioned(definition) || keys.length === 0) return definition;
  const { partitioning } = definition;
  if (partitioning.partitions.length + keys.length > MAX_AUTO_PARTITIONS) {
    const message = `These rows would bring the table to more than ${MAX_AUTO_PARTITIONS} automatic partitions`;
    throw new ThetisError('limit-exceeded', message);
  }
  const unit = partitioning.auto?.unit;
  const types = partitionTypes(definition);
  const giveName = nameGiver(partitioning);
  const drafts = keys.map((key): PartitionDraft => {
    if (!unit) return { kind: 'list', name: giveName(listName(key)), keys: [key], properties: {} };
    const { name, lower, upper } = periodOf(key, unit, types);
    return { kind: 'range', name: giveName(name), lower, upper, properties: {} };
  });
  return addPartitions(definition, drafts);
}

function periodOf(
  [value]: RowKey,
  unit: PartitionUnit,
  types: readonly DataType[],
): { name: string; lower: PartitionKey; upper: PartitionKey } {
  if (typeof value !== 'string') throw new ThetisError('invalid-data', 'No automatic range partition can hold NULL');
  const start = startOf(parseWallTime(value), unit);
  return {
    name: `p${periodName(start, 'second')}`,
    lower: types.map((type) => boundAt(start, type)),
    upper: types.map((type) => boundAt(addUnits(start, 1, unit), type)),
  };
}

/** Each value and its length, or X for NULL, in letters and digits only. */
function listName(key: RowKey): string {
  const text = key.map((value) => (value === null ? 'X' : `${value}${value.length}`)).join('');
  const spelled = text
    .replace(/[-: *]/g, '')
    .replace(/[^a-zA-Z0-9]/gu, (character) => (character.codePointAt(0) ?? 0).toString(16));
  return `p${text.startsWith('-') ? '_' : ''}${spelled}`.slice(0, LONGEST_NAME);
}
