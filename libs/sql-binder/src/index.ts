export type { BindContext } from './bind-context';
export { resolveDatabaseName, resolveTableName } from './table-names';
export { bindCreateTable, type BoundCreateTable } from './statements/create-table';
export { formatCreateTable } from './statements/format-create-table';
export { bindInsert, type BoundInsert } from './statements/insert';
export { bindQuery, bindScalars, type BoundQuery, type ResultColumn } from './statements/query';
export { bindRowFilter } from './statements/row-filter';
