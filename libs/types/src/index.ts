export * from './data-type';
export * from './table';
export * from './number-text';
