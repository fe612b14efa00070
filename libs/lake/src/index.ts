export * from './lake-split';
export * from './predicate';
