import type { PartitionKey, RangePartition } from '../partitioning';
import type { TableDefinition } from '../table-definition';
import { addUnits, boundAt, periodName, startOf, type WallTime, wallTimeIn } from './calendar';
import { DYNAMIC_PREFIX, dynamicRuleOf } from './dynamic-rule';
import { compareKeys } from './keys';
import {
  addPartitions,
  isPartitioned,
  MAX_PARTITIONS,
  nameGiver,
  type PartitionDraft,
  partitionTypes,
  withPartitions,
} from './partition-set';

const SUNDAY = 7;

type Range = Pick<RangePartition, 'lower' | 'upper'>;

/**
 * Drops the partitions that have expired and makes those that are due. Gives the same object if there is nothing to do.
 * A rule with no time zone gets the clock's for good, so that no later session can move the line of expiry.
 */
export function applyDynamicPartitions(
  definition: TableDefinition,
  clock: { readonly now: number; readonly timeZone: string },
): TableDefinition {
  const rule = dynamicRuleOf(definition.properties);
  if (!rule?.enabled || !isPartitioned(definition)) return definition;
  const { unit, start, buckets, timeZone = clock.timeZone } = rule;
  const types = partitionTypes(definition);
  const present = startOf(wallTimeIn(timeZone, Math.floor(clock.now / 1000)), unit, rule.firstDay);
  const period = (offset: number): WallTime => addUnits(present, offset, unit);
  const keyAt = (time: WallTime): PartitionKey => types.map((type) => boundAt(time, type));
  const between = (lower: WallTime, upper: WallTime): Range => ({ lower: keyAt(lower), upper: keyAt(upper) });
  const overlap = (a: Range, b: Range): boolean =>
    compareKeys(a.lower, b.upper, types) < 0 && compareKeys(b.lower, a.upper, types) < 0;

  const { partitions } = definition.partitioning;
  const wanted = [
    between(start === undefined ? -Infinity : period(start), Infinity),
    ...rule.reserved.map(({ lower, upper }) => between(lower, upper)),
  ];
  const kept = partitions
    .filter((partition) => partition.kind === 'range')
    .filter((partition) => partition.temporary ?? wanted.some((range) => overlap(partition, range)));

  const span = between(period(rule.firstCreated), period(rule.end + 1));
  const rivals = kept.filter((partition) => !partition.temporary && overlap(partition, span));
  const giveName = nameGiver({ ...definition.partitioning, partitions: kept });
  const due: PartitionDraft[] = [];
  for (let offset = rule.firstCreated; offset <= rule.end && kept.length + due.length < MAX_PARTITIONS; offset++) {
    const range = between(period(offset), period(offset + 1));
    if (!overlap(range, range) || rivals.some((partition) => overlap(partition, range))) continue;
    const name = giveName(rule.prefix + periodName(period(offset), unit, SUNDAY));
    due.push({ kind: 'range', name, ...range, buckets, properties: {} });
  }

  if (due.length === 0 && kept.length === partitions.length && rule.timeZone !== undefined) return definition;
  const properties = { ...definition.properties, [`${DYNAMIC_PREFIX}time_zone`]: timeZone };
  return addPartitions(withPartitions({ ...definition, properties }, kept), due);
}
