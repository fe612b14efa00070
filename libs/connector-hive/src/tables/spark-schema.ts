import type { MetastoreColumn, MetastoreTable } from '@thetis/metastore';
import { type Properties, quoteName } from '@thetis/types';
import { sparkSourceOf } from './table-kind';

const SCHEMA = 'spark.sql.sources.schema';
const UNKNOWN_TO_HIVE = '<derived from deserializer>';

type SparkType =
  | string
  | { readonly type: 'array'; readonly elementType: SparkType }
  | { readonly type: 'map'; readonly keyType: SparkType; readonly valueType: SparkType }
  | { readonly type: 'struct'; readonly fields: readonly SparkField[] }
  | { readonly type: 'udt'; readonly sqlType: SparkType };

export interface SparkField {
  readonly name: string;
  readonly type: SparkType;
  readonly metadata?: Readonly<Record<string, unknown>>;
}

const HIVE_NAMES = { byte: 'tinyint', short: 'smallint', integer: 'int', long: 'bigint', timestamp_ntz: 'timestamp' };

/** Spark's own copy of the schema, as `read` makes it. Nothing, if there is none or it is damaged, as Spark would find too. */
export function readSparkSchema<T>(parameters: Properties, read: (fields: readonly SparkField[]) => T): T | undefined {
  const parts = [parameters[SCHEMA] ?? ''];
  for (let part; (part = parameters[`${SCHEMA}.part.${parts.length - 1}`]) !== undefined;) parts.push(part);
  const json = parts.join('');
  try {
    return json === '' ? undefined : read((JSON.parse(json) as { fields: SparkField[] }).fields);
  } catch {
    return undefined;
  }
}

function hiveTypeOf(type: SparkType, names: ReadonlyMap<string, string>): string {
  if (typeof type === 'string') return names.get(type) ?? type;
  switch (type.type) {
    case 'array':
      return `array<${hiveTypeOf(type.elementType, names)}>`;
    case 'map':
      return `map<${hiveTypeOf(type.keyType, names)},${hiveTypeOf(type.valueType, names)}>`;
    case 'struct':
      return `struct<${type.fields.map((field) => `${quoteName(field.name)}:${hiveTypeOf(field.type, names)}`).join()}>`;
    default:
      return hiveTypeOf(type.sqlType, names);
  }
}

/** What Spark gives the metastore in place of columns that Hive could not read. */
export const isPlaceholder = (columns: readonly MetastoreColumn[]): boolean =>
  columns.every(({ name, type }) => name === 'col' && type === 'array<string>');

function columnsBySpark({ parameters }: MetastoreTable, timestamp: string): MetastoreColumn[] | undefined {
  const names = new Map(Object.entries({ ...HIVE_NAMES, timestamp }));
  return readSparkSchema(parameters, (fields) =>
    fields.map(({ name, type, metadata: { comment } = {} }) => ({
      name,
      type: hiveTypeOf(type, names),
      comment: typeof comment === 'string' ? comment : undefined,
    })),
  );
}

/** The table with its true columns, if only Spark's parameters have them. */
export function withSparkColumns(table: MetastoreTable): MetastoreTable {
  if (!isPlaceholder(table.storage.columns)) return table;
  // Parquet's and ORC's files say for themselves which timestamps are instants.
  const isText = ['csv', 'json'].includes(sparkSourceOf(table));
  const all = columnsBySpark(table, isText ? 'timestamp with local time zone' : 'timestamp');
  if (!all) return table;
  const keys = table.partitionKeys.map(({ name }) => name.toLowerCase());
  const columns = all.filter(({ name }) => !keys.includes(name.toLowerCase()));
  const partitionKeys = table.partitionKeys.map((key, at) => {
    const own = all.find(({ name }) => name.toLowerCase() === keys[at]);
    return own && key.type === UNKNOWN_TO_HIVE ? { ...key, type: own.type } : key;
  });
  return { ...table, partitionKeys, storage: { ...table.storage, columns } };
}
