export { LakeScan, type ScanParts } from './lake-scan';
export type { TableFile } from './survey';
