import { type Scan, tableColumnOf } from '@thetis/query-tree';
import { DUCKDB, type ScanSource } from '@thetis/sql-writer';

export function internalSource(scan: Scan): ScanSource {
  return {
    from: scan.table.sourcePath.map((part) => DUCKDB.identifier(part)).join('.'),
    column: (column) => DUCKDB.identifier(tableColumnOf(scan, column).sourceName),
  };
}
