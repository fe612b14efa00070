export * from './data-type';
export * from './table';
export * from './table-definition';
export * from './number-text';
