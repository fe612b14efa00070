export * from './internal-table';
export * from './partitioning';
export * from './partitions';
export * from './refresh-schedule';
export * from './rollup';
export * from './table-definition';
export * from './view';
