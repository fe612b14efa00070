export { type CacheStatistics, FileCache } from './file-cache';
export type * from './lease';
export { chunkRanges } from './parquet/chunk-ranges';
export type * from './parquet/footer';
export { parquetFooter, readParquetFooter } from './parquet/read-footer';
export { chunkSummary } from './parquet/summaries';
