export type { BindContext } from './bind-context';
export * from './ddl';
export * from './dml';
export * from './partitions';
export * from './rollups';
export { bindQuery, bindScalars, type BoundQuery, type ResultColumn } from './statements/query';
export { bindRowFilter, columnsOfTableFunction } from './statements/row-filter';
export * from './table-names';
export * from './views';
