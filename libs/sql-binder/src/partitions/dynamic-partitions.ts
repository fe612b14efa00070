import { DYNAMIC_PREFIX, dynamicRuleOf, isPartitioned, partitionTypes, type TableDefinition } from '@thetis/schema';
import { isDateLike } from '@thetis/types';
import { invalidTable } from '../ddl/columns';

export function isDynamicPartitionProperty(name: string): boolean {
  return name.startsWith(DYNAMIC_PREFIX);
}

/** Refuses `dynamic_partition.*` properties that are invalid, or that do not fit the table. */
export function checkDynamicPartitions(definition: TableDefinition): void {
  const rule = dynamicRuleOf(definition.properties);
  if (!rule?.enabled) return;
  const [type, second] = isPartitioned(definition) ? partitionTypes(definition) : [];
  if (definition.partitioning?.method !== 'range' || !type || second || !isDateLike(type)) {
    throw invalidTable('Dynamic partitions need PARTITION BY RANGE on one DATE or DATETIME column');
  }
  if (rule.unit === 'hour' && type.kind === 'date') {
    throw invalidTable('Dynamic partitions by the HOUR need a DATETIME column');
  }
  const unit = definition.partitioning.auto?.unit;
  if (unit && (unit !== rule.unit || rule.firstDay !== 1)) {
    throw invalidTable(`Dynamic partitions must have the periods of the table's automatic ones, by the ${unit}`);
  }
}

export function refuseWhileDynamic({ properties }: TableDefinition, verb: string, tableName: string): void {
  if (!dynamicRuleOf(properties)?.enabled) return;
  throw invalidTable(
    `Cannot ${verb} a partition of '${tableName}' while its partitions are dynamic. ` +
      `First set "${DYNAMIC_PREFIX}enable" = "false"`,
  );
}
