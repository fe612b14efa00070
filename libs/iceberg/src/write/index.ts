export { applyCommit } from './apply-commit';
export { newTableMetadata } from './new-metadata';
export * from './table-commit';
export * from './writable-catalog';
