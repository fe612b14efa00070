import type { SourceTable } from '@thetis/connector-api';
import type { LakeField } from '@thetis/lake';
import type { MetastoreColumn, MetastoreTable } from '@thetis/metastore';
import { isNested, type TableColumn } from '@thetis/types';
import { fieldOf } from './hive-type';
import { sparkDefaultsOf, withSparkDefault } from './spark-defaults';

/** The columns that the table's files hold. */
export function storedFieldsOf({ storage, parameters }: MetastoreTable, mapsVarbinary: boolean): LakeField[] {
  const defaults = sparkDefaultsOf(parameters);
  return storage.columns.map((column) => withSparkDefault(fieldOf(column, mapsVarbinary), defaults));
}

function columnOf({ name, type }: LakeField, column: MetastoreColumn | undefined): TableColumn {
  const comment = column?.comment === 'from deserializer' ? undefined : column?.comment;
  return { name, sourceName: name, type, nullable: true, key: false, comment };
}

export function partitionColumnsOf(table: MetastoreTable, mapsVarbinary: boolean): TableColumn[] {
  return table.partitionKeys.map((column) => {
    const field = fieldOf(column, mapsVarbinary);
    const hasNoPathForm = field.instant === true || isNested(field.type);
    return columnOf(hasNoPathForm ? { ...field, type: { kind: 'unsupported', name: column.type } } : field, column);
  });
}

/** A crawler may list a partition key among the stored columns too. The partition's value holds. */
export function columnsOf(table: MetastoreTable, mapsVarbinary: boolean): TableColumn[] {
  const keys = partitionColumnsOf(table, mapsVarbinary);
  const stored = storedFieldsOf(table, mapsVarbinary).map((field, index) =>
    columnOf(field, table.storage.columns[index]),
  );
  return [...stored.filter(({ name }) => !keys.some((key) => key.name === name)), ...keys];
}

/** What a table and a view have alike. */
export function describedTable(table: MetastoreTable, mapsVarbinary: boolean): SourceTable {
  return {
    sourcePath: [table.database, table.name],
    columns: columnsOf(table, mapsVarbinary),
    comment: table.parameters.comment,
  };
}
