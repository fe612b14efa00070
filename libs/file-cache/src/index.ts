export { type CacheStatistics, FileCache } from './file-cache';
export type * from './lease';
export { chunkRanges, leavesOf } from './parquet/chunk-ranges';
export type * from './parquet/footer';
export { holdColumns, mendedParquet, needsMending } from './parquet/hold-columns';
export { withPlainIntegers } from './parquet/plain-integers';
export { parquetFooter, readParquetFooter } from './parquet/read-footer';
export { chunkSummary } from './parquet/summaries';
