import type { MetastoreColumn, MetastoreTable, TableChange } from '@thetis/metastore';
import type { Properties } from '@thetis/types';
import { findSnapshot, membersOf, schemaOf } from '../metadata/lookups';
import type { IcebergType, LoadedTable } from '../metadata/table-metadata';

export const METADATA_LOCATION = 'metadata_location';

/** What both a metastore and Glue can hold of a column's comment. The table's metadata has all of it. */
const SHORT_COMMENT = /^.{0,255}/u;

const HIVE_NAMES = new Map([
  ['long', 'bigint'],
  ['time', 'string'],
  ['uuid', 'string'],
]);

export const isIcebergRecord = ({ parameters }: MetastoreTable): boolean =>
  parameters['table_type']?.toLowerCase() === 'iceberg';

function hiveType(type: IcebergType): string {
  if (typeof type === 'string') {
    if (type.startsWith('timestamp')) return 'timestamp';
    return type.startsWith('fixed') ? 'binary' : (HIVE_NAMES.get(type) ?? type.replaceAll(' ', ''));
  }
  const members = membersOf(type).map((member) =>
    type.type === 'struct' ? `${member.name}:${hiveType(member.type)}` : hiveType(member.type),
  );
  return `${type.type === 'list' ? 'array' : type.type}<${members.join(',')}>`;
}

/** What other tools show of a table without opening its metadata. */
function figuresOf({ metadata }: LoadedTable): Properties {
  const snapshot = findSnapshot(metadata, metadata['current-snapshot-id']);
  const figures = {
    uuid: metadata['table-uuid'],
    comment: metadata.properties['comment'],
    'snapshot-count': metadata.snapshots.length,
    'current-snapshot-id': snapshot?.['snapshot-id'],
    'current-snapshot-timestamp-ms': snapshot?.['timestamp-ms'],
    'current-snapshot-summary': snapshot?.summary && JSON.stringify(snapshot.summary),
    numFiles: snapshot?.summary?.['total-data-files'],
    numRows: snapshot?.summary?.['total-records'],
    totalSize: snapshot?.summary?.['total-files-size'],
  };
  return Object.fromEntries(
    Object.entries(figures).flatMap(([key, value]) => (value === undefined ? [] : [[key, String(value)]])),
  );
}

/** A commit changes no column, so those stay. */
export function changedRecord({ parameters }: MetastoreTable, table: LoadedTable): TableChange {
  const previous = parameters[METADATA_LOCATION] ?? '';
  return {
    parameters: {
      ...parameters,
      ...figuresOf(table),
      [METADATA_LOCATION]: table.metadataLocation,
      previous_metadata_location: previous,
    },
  };
}

/** With the classes that Iceberg's own client names, by which Hive cannot take it for a table of plain files. */
export function newRecord(database: string, name: string, table: LoadedTable): MetastoreTable {
  const columns = schemaOf(table.metadata).fields.map((field): MetastoreColumn => ({
    name: field.name,
    type: hiveType(field.type),
    comment: field.doc && SHORT_COMMENT.exec(field.doc)?.[0],
  }));
  return {
    database,
    name,
    type: 'EXTERNAL_TABLE',
    storage: {
      columns,
      location: table.metadata.location,
      inputFormat: 'org.apache.hadoop.mapred.FileInputFormat',
      outputFormat: 'org.apache.hadoop.mapred.FileOutputFormat',
      serde: 'org.apache.hadoop.hive.serde2.lazy.LazySimpleSerDe',
      serdeParameters: {},
    },
    partitionKeys: [],
    parameters: {
      ...figuresOf(table),
      EXTERNAL: 'TRUE',
      table_type: 'ICEBERG',
      [METADATA_LOCATION]: table.metadataLocation,
    },
  };
}
