import { type Scan, tableColumnOf } from '@thetis/query-tree';
import { DUCKDB, type ScanSource } from '@thetis/sql-writer';
import type { TableDefinition } from '@thetis/types';

/** A table's entry in the store. Physical names are made of ids, which outlive any renaming and are never used twice. */
export interface TableRecord {
  readonly id: number;
  readonly databaseId: number;
  readonly name: string;
  readonly definition: TableDefinition;
  /** One for each column of the definition. */
  readonly columnIds: readonly number[];
}

export const physicalTable = ({ id }: Pick<TableRecord, 'id'>): string => `t${id}`;

export const physicalColumn = ({ columnIds }: TableRecord, index: number): string => `c${String(columnIds[index])}`;

export function createPhysicalTable(table: TableRecord): string {
  const columns = table.definition.columns.map(
    ({ type }, index) => `${physicalColumn(table, index)} ${DUCKDB.typeName(type)}`,
  );
  return `CREATE TABLE ${physicalTable(table)} (${columns.join(', ')})`;
}

export function internalSource(scan: Scan): ScanSource {
  return {
    from: scan.table.sourcePath.map((part) => DUCKDB.identifier(part)).join('.'),
    column: (column) => DUCKDB.identifier(tableColumnOf(scan, column).sourceName),
  };
}
