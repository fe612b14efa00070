export { Engine } from './engine';
export { raise } from './engine-error';
export { MEMORY_DATABASE } from './open-database';
export { fieldName, type Rows, rowsOfQuery, type ScanSources, writeCast } from './rows';
export { runQuery } from './run-query';
export type { Session } from './session';
export { type Spool, SpoolDirectory } from './spool';
export {
  conventionHint,
  type TextConventions,
  writeIsAmbiguous,
  writeIsMisleading,
  writeStandardText,
} from './text-conventions';
export { type CsvFiles, readCsv, spoolCsvFiles, withRowEstimate } from './spool-csv';
export { type CountedRows, type RowFile, spoolRows } from './spool-rows';
export { joinParquet, readParquet, spoolParquet } from './spool-parquet';
export { registerCallbacks } from './callbacks';
export { describeParquet, type ParquetColumn, type ParquetFile } from './foreign-parquet/describe-parquet';
export { PARQUET_FILE, PARQUET_ROW, readForeignParquet, writeInZone } from './foreign-parquet/read-parquet';
export { type HeldPart, MARKED_FILE_NAME, markedFiles, rowsHeld, storedName } from './foreign-parquet/damage';
export { withinCalendar } from './foreign-parquet/values';
export { exportParquet } from './export-parquet';
