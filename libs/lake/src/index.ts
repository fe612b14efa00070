export * from './lake-split';
export * from './predicate';
export * from './lake-pushdown';
export * from './lake-storage';
export * from './scan-predicate';
export * from './value-text';
export { combined } from './filter-predicate';
export * from './shown-databases';
