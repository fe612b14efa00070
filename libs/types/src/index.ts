export * from './data-type';
export * from './table';
export * from './number-text';
export * from './time-zone';
export * from './quoting';
