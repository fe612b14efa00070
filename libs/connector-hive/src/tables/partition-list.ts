import type { MetastoreTable } from '@thetis/metastore';
import { STRING, type TableColumn } from '@thetis/types';
import { partitionColumnsOf } from './hive-table';

/** No key has this name, since theirs are in lower case. */
export const PARTITION_NAME = '__PARTITION__';

/** Those of `t$partitions`. */
export function partitionListColumns(table: MetastoreTable, mapsVarbinary: boolean): TableColumn[] {
  const name = { name: PARTITION_NAME, sourceName: PARTITION_NAME, type: STRING, nullable: false, key: false };
  return [...partitionColumnsOf(table, mapsVarbinary), { ...name, hidden: true }];
}
