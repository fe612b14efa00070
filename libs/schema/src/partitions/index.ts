export { addAutoPartitions } from './auto-partitions';
export { batchRanges } from './batch-ranges';
export { applyDynamicPartitions } from './dynamic-partitions';
export { DYNAMIC_PREFIX, type DynamicRule, dynamicRuleOf } from './dynamic-rule';
export { boundText, compareKeys, compareValues, describeKey, isMax, rangeBound } from './keys';
export {
  addPartitions,
  checkPartitionCount,
  type PartitionDraft,
  type PartitionedDefinition,
  isPartitioned,
  partitionTypes,
  restorePartition,
  withPartitions,
} from './partition-set';
