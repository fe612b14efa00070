import { gunzipSync } from 'node:zlib';
import type { Properties } from '@thetis/types';
import type {
  MetastoreColumn,
  MetastoreDatabase,
  MetastoreEvent,
  MetastorePartition,
  MetastoreTable,
  StorageDescriptor,
  TableChange,
} from '../metastore';
import { list, type Struct, struct, textMap, TYPE, type Value } from './binary-protocol';

/* The numbers are the ids of the fields in `hive_metastore.thrift`. A field that is absent reads as empty. */

const MAX_EVENT_BYTES = 16 * 1024 * 1024;
const USER = 1;

export const asStruct = (value: Value | undefined): Struct => (value instanceof Map ? value : struct({}));
export const asText = (value: Value | undefined): string => (typeof value === 'string' ? value : '');
export const asLong = (value: Value | undefined): bigint => (typeof value === 'bigint' ? value : 0n);
export const asItems = (value: Value | undefined): Value[] =>
  typeof value === 'object' && 'items' in value ? value.items : [];

function asProperties(value: Value | undefined): Properties {
  const texts = asItems(value).map(asText);
  return Object.fromEntries(texts.flatMap((key, index) => (index % 2 === 0 ? [[key, texts[index + 1] ?? '']] : [])));
}

function readColumns(value: Value | undefined): MetastoreColumn[] {
  return asItems(value)
    .map(asStruct)
    .map((column) => ({
      name: asText(column.get(1)),
      type: asText(column.get(2)),
      comment: asText(column.get(3)) || undefined,
    }));
}

function writeColumns(columns: readonly MetastoreColumn[]): Value {
  return list(
    TYPE.struct,
    columns.map(({ name, type, comment }) => struct({ 1: name, 2: type, 3: comment })),
  );
}

function readStorage(value: Value | undefined): StorageDescriptor {
  const storage = asStruct(value);
  const serde = asStruct(storage.get(7));
  return {
    columns: readColumns(storage.get(1)),
    location: asText(storage.get(2)),
    inputFormat: asText(storage.get(3)),
    outputFormat: asText(storage.get(4)),
    serde: asText(serde.get(2)),
    serdeParameters: asProperties(serde.get(3)),
    hasSubfolders: storage.get(12) === true,
  };
}

export function writeStorage(storage: StorageDescriptor): Struct {
  return struct({
    1: writeColumns(storage.columns),
    2: storage.location || undefined,
    3: storage.inputFormat,
    4: storage.outputFormat,
    5: false,
    6: -1,
    7: struct({ 2: storage.serde, 3: textMap(storage.serdeParameters) }),
    10: textMap({}),
    12: storage.hasSubfolders,
  });
}

export function readDatabase(database: Struct): MetastoreDatabase {
  return {
    name: asText(database.get(1)),
    comment: asText(database.get(2)) || undefined,
    location: asText(database.get(3)) || undefined,
    parameters: asProperties(database.get(4)),
  };
}

export function writeDatabase({ name, comment, location, parameters }: MetastoreDatabase, owner: string): Struct {
  return struct({ 1: name, 2: comment, 3: location, 4: textMap(parameters), 6: owner, 7: USER });
}

export function readTable(table: Struct): MetastoreTable {
  return {
    name: asText(table.get(1)),
    database: asText(table.get(2)),
    storage: readStorage(table.get(7)),
    partitionKeys: readColumns(table.get(8)),
    parameters: asProperties(table.get(9)),
    viewText: asText(table.get(11)) || asText(table.get(10)) || undefined,
    type: asText(table.get(12)),
  };
}

export function writeTable(table: MetastoreTable, owner: string): Struct {
  return struct({
    1: table.name,
    2: table.database,
    3: owner,
    4: Math.floor(Date.now() / 1000),
    5: 0,
    6: 0,
    7: writeStorage(table.storage),
    8: writeColumns(table.partitionKeys),
    9: textMap(table.parameters),
    10: table.viewText,
    11: table.viewText,
    12: table.type,
  });
}

export function changedTable(table: Struct, { parameters, columns, location }: TableChange): Struct {
  const storage = new Map([...asStruct(table.get(7)), ...struct({ 1: columns && writeColumns(columns), 2: location })]);
  return new Map([...table, ...struct({ 7: storage, 9: textMap(parameters) })]);
}

export function readPartition(partition: Struct): MetastorePartition {
  return {
    values: asItems(partition.get(1)).map(asText),
    storage: readStorage(partition.get(6)),
    parameters: asProperties(partition.get(7)),
  };
}

/** A renamed table has two events: an event's own fields give one name, and only its message the other. */
export function readEvents(event: Struct): MetastoreEvent[] {
  const [id, type] = [asLong(event.get(1)), asText(event.get(3))];
  const stated = { id, type, database: asText(event.get(4)) || undefined, table: asText(event.get(5)) || undefined };
  if (type !== 'ALTER_TABLE') return [stated];
  try {
    const text = asText(event.get(6));
    const json = asText(event.get(7)).startsWith('gzip')
      ? gunzipSync(Buffer.from(text, 'base64'), { maxOutputLength: MAX_EVENT_BYTES }).toString()
      : text;
    const { db, table } = JSON.parse(json) as Record<string, unknown>;
    if (typeof db !== 'string' || typeof table !== 'string') return [{ id, type }];
    return db === stated.database && table === stated.table ? [stated] : [{ id, type, database: db, table }, stated];
  } catch {
    return [{ id, type }];
  }
}
