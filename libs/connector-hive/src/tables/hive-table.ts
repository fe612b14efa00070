import type { SourceTable } from '@thetis/connector-api';
import type { MetastoreColumn, MetastoreTable } from '@thetis/metastore';
import { isNested, type TableColumn } from '@thetis/types';
import { fieldOf } from './hive-type';

/** A crawler may list a partition key among the stored columns too. The partition's value holds. */
export function storedColumnsOf({ storage, partitionKeys }: MetastoreTable): MetastoreColumn[] {
  const keys = new Set(partitionKeys.map(({ name }) => name.toLowerCase()));
  return storage.columns.filter(({ name }) => !keys.has(name.toLowerCase()));
}

function columnOf(column: MetastoreColumn, isKey: boolean, mapsVarbinary: boolean): TableColumn {
  const { name, type, instant } = fieldOf(column, mapsVarbinary);
  const hasNoPathForm = isKey && (instant === true || isNested(type));
  return {
    name,
    sourceName: column.name,
    type: hasNoPathForm ? { kind: 'unsupported', name: column.type } : type,
    nullable: true,
    key: false,
    ...(column.comment && column.comment !== 'from deserializer' ? { comment: column.comment } : {}),
  };
}

export function partitionColumnsOf(table: MetastoreTable, mapsVarbinary: boolean): TableColumn[] {
  return table.partitionKeys.map((column) => columnOf(column, true, mapsVarbinary));
}

export function columnsOf(table: MetastoreTable, mapsVarbinary: boolean): TableColumn[] {
  const stored = storedColumnsOf(table).map((column) => columnOf(column, false, mapsVarbinary));
  return [...stored, ...partitionColumnsOf(table, mapsVarbinary)];
}

/** What a table and a view have alike. */
export function describedTable(table: MetastoreTable, mapsVarbinary: boolean): SourceTable {
  return {
    sourcePath: [table.database, table.name],
    columns: columnsOf(table, mapsVarbinary),
    comment: table.parameters.comment,
  };
}
