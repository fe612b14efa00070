export * from './connector';
export * from './pushdown';
