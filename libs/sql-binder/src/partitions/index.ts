export { bindPartitioning } from './bind-partitioning';
export { choosePartitions } from './choose-partitions';
export { checkDynamicPartitions, isDynamicPartitionProperty } from './dynamic-partitions';
export { formatPartitioning } from './format-partitioning';
export { applyPartitionClause } from './partition-clause';
