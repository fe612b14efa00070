export { Engine } from './engine';
export { raise } from './engine-error';
export { MEMORY_DATABASE } from './open-database';
export { fieldName, type Rows, rowsOfQuery, type ScanSources, writeCast } from './rows';
export { runQuery } from './run-query';
export type { Session } from './session';
export { type Spool, SpoolDirectory } from './spool';
export { spoolCsv, withRowEstimate } from './spool-csv';
export { registerCallbacks } from './callbacks';
