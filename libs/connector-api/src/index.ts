export * from './connector';
export * from './pushdown';
export * from './split';
