export * from './connector';
export type * from './host';
export * from './pushdown';
export * from './split';
