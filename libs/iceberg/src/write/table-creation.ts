import { ThetisError, unsupported } from '@thetis/errors';
import { type DataType, formatType, type Properties } from '@thetis/types';
import {
  FIRST_PARTITION_FIELD_ID,
  type IcebergField,
  type IcebergType,
  type PartitionField,
  type SortOrder,
} from '../metadata/table-metadata';
import { namesPart } from '../parts/parts';
import { primitiveOf } from '../values/primitive';
import { canTransform, formatTransform, type Transform } from '../values/transform';
import type { TableCreation } from './table-commit';
import { checkWriteProperties, COMPRESSION, FORMAT_VERSION, formatVersionOf } from './write-properties';
import type { TableOutline } from './write-request';

const PRIMITIVES: Partial<Record<DataType['kind'], string>> = {
  boolean: 'boolean',
  tinyint: 'int',
  smallint: 'int',
  int: 'int',
  bigint: 'long',
  float: 'float',
  double: 'double',
  date: 'date',
  datetime: 'timestamp',
  char: 'string',
  varchar: 'string',
  string: 'string',
  varbinary: 'binary',
};

/** The format or a metastore keeps these itself. */
const RESERVED =
  /^(uuid|snapshot-count|current-(schema|snapshot-.*)|default-(partition-spec|sort-order)|table_type|(previous_)?metadata_location)$/i;

const FOLDERS = ['location', 'write.data.path', 'write.metadata.path'];

const TIME_UNITS: readonly Transform['kind'][] = ['year', 'month', 'day', 'hour'];

interface Member {
  readonly name: string;
  readonly type: DataType;
  readonly nullable?: boolean;
  readonly comment?: string;
}

/** Numbers the fields as Java does, a struct's own before their members. A REST catalog then changes no id. */
function fieldsOf(members: readonly Member[], ids: { last: number }, column?: string): IcebergField[] {
  const first = ids.last + 1;
  ids.last += members.length;
  return members.map(({ name, type, nullable = true, comment }, index) => ({
    id: first + index,
    name,
    required: !nullable,
    type: typeOf(type, ids, column ?? name),
    ...(comment && { doc: comment }),
  }));
}

function typeOf(type: DataType, ids: { last: number }, column: string): IcebergType {
  switch (type.kind) {
    case 'decimal':
      return `decimal(${type.precision}, ${type.scale})`;
    case 'struct':
      return { type: 'struct', fields: fieldsOf(type.fields, ids, column) };
    case 'array':
      return {
        type: 'list',
        'element-id': ++ids.last,
        'element-required': false,
        element: typeOf(type.element, ids, column),
      };
    case 'map': {
      const numbers = { 'key-id': ++ids.last, 'value-id': ++ids.last };
      const [key, value] = [typeOf(type.key, ids, column), typeOf(type.value, ids, column)];
      return { type: 'map', ...numbers, key, value, 'value-required': false };
    }
    default: {
      const name = PRIMITIVES[type.kind];
      if (name === undefined)
        throw unsupported(`In an Iceberg table, the type ${formatType(type)} of column '${column}'`);
      return name;
    }
  }
}

function partitionFieldsOf({ partitioning }: TableOutline, columns: readonly IcebergField[]): PartitionField[] {
  const seen = new Set<string>();
  return partitioning.map(({ column, transform }, index) => {
    const source = columns[column];
    if (!source) throw new Error(`There is no column ${column} to partition by`);
    const { kind } = transform;
    const refuse = (reason: string): ThetisError =>
      new ThetisError(
        'invalid-query',
        `Cannot partition by ${kind === 'identity' ? '' : `${kind} of `}'${source.name}': ${reason}`,
      );
    const type = primitiveOf(source.type);
    if (!type || !canTransform(transform, type))
      throw refuse(`its type is ${typeof source.type === 'string' ? source.type : source.type.type}`);
    const key = `${source.id} ${TIME_UNITS.includes(kind) ? 'time' : kind}`;
    if (seen.has(key)) throw refuse('the column is already partitioned in that way');
    seen.add(key);
    const name = kind === 'identity' ? source.name : `${source.name}_${kind === 'truncate' ? 'trunc' : kind}`;
    if (kind !== 'identity' && columns.some((each) => each.name.toLowerCase() === name.toLowerCase()))
      throw refuse(`a column has the partition field's name, '${name}'`);
    const id = FIRST_PARTITION_FIELD_ID + index;
    return { 'source-id': source.id, 'field-id': id, name, transform: formatTransform(transform) };
  });
}

function sortOrderOf({ sortOrder }: TableOutline, columns: readonly IcebergField[]): SortOrder | undefined {
  const fields = sortOrder.map(({ column, descending, nulls }) => {
    const source = columns[column];
    if (typeof source?.type !== 'string')
      throw new ThetisError('invalid-query', `Cannot sort by '${source?.name ?? column}': its type is nested`);
    const direction = descending ? 'desc' : 'asc';
    return { 'source-id': source.id, transform: 'identity', direction, 'null-order': `nulls-${nulls}` };
  });
  return fields.length > 0 ? { 'order-id': 1, fields } : undefined;
}

/** Doris's names for the format and the compression become Iceberg's, which other writers heed too. */
function propertiesOf(written: Properties, comment: string | undefined): Properties {
  const reserved = Object.keys(written).find((key) => RESERVED.test(key));
  if (reserved !== undefined) throw new ThetisError('invalid-argument', `The table property '${reserved}' is reserved`);
  const { 'write-format': format, 'compression-codec': codec = 'zstd', ...rest } = written;
  const compression = (rest[COMPRESSION] ?? codec).toLowerCase();
  const properties = {
    ...rest,
    ...(format !== undefined && { 'write.format.default': format.toLowerCase() }),
    ...(comment && { comment }),
    [COMPRESSION]: compression === 'plain' ? 'uncompressed' : compression,
    [FORMAT_VERSION]: String(formatVersionOf(written)),
  };
  checkWriteProperties(properties);
  return properties;
}

/** Throws, by name, for what Iceberg cannot hold. */
export function tableCreationOf(name: string, outline: TableOutline): TableCreation {
  if (namesPart(name)) throw new ThetisError('invalid-argument', `The name '${name}' is that of a system table`);
  // Each engine would look for a relative one in another place.
  const relative = FOLDERS.find((key) => !/^([a-z][\w+.-]*:)?\//i.test(outline.properties[key] ?? '/'));
  if (relative !== undefined)
    throw new ThetisError(
      'invalid-argument',
      `The table property '${relative}' must be a whole path, such as s3://b/t`,
    );
  const { location, ...written } = outline.properties;
  const fields = fieldsOf(outline.columns, { last: 0 });
  return {
    name,
    location,
    schema: { type: 'struct', 'schema-id': 0, fields },
    'partition-spec': { 'spec-id': 0, fields: partitionFieldsOf(outline, fields) },
    'write-order': sortOrderOf(outline, fields),
    properties: propertiesOf(written, outline.comment),
  };
}
