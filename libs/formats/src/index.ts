export * from './row-batch';
