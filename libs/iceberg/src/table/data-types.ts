import {
  arrayOf,
  BIGINT,
  BOOLEAN,
  type DataType,
  DATE,
  datetime,
  decimal,
  DOUBLE,
  FLOAT,
  INT,
  isNested,
  mapOf,
  MAX_DECIMAL_PRECISION,
  MAX_NESTING_DEPTH,
  MAX_TIME_SCALE,
  STRING,
  structOf,
  TEXTUAL_BYTES,
  VARBINARY,
  withMembers,
} from '@thetis/types';
import type { IcebergType } from '../metadata/table-metadata';
import { isTimestamp, type Primitive, primitiveOf } from '../values/primitive';

const PLAIN_TYPES: Partial<Record<Primitive['kind'], DataType>> = {
  boolean: BOOLEAN,
  int: INT,
  long: BIGINT,
  float: FLOAT,
  double: DOUBLE,
  date: DATE,
  string: STRING,
  uuid: STRING,
  binary: TEXTUAL_BYTES,
  fixed: TEXTUAL_BYTES,
};

const unreadable = (name: string): DataType => ({ kind: 'unsupported', name });

export function dataTypeOfPrimitive(type: Primitive): DataType {
  if (isTimestamp(type)) return datetime(MAX_TIME_SCALE);
  if (type.kind !== 'decimal') return PLAIN_TYPES[type.kind] ?? unreadable(type.kind);
  const { precision, scale } = type;
  const fits = precision > 0 && precision <= MAX_DECIMAL_PRECISION && scale <= precision;
  return fits ? decimal(precision, scale) : unreadable(`decimal(${precision},${scale})`);
}

const withVarbinary = (type: DataType): DataType =>
  isNested(type) ? withMembers(type, withVarbinary) : type.kind === 'varbinary' ? VARBINARY : type;

/** As in Doris, bytes are called text unless the catalog has `enable.mapping.varbinary`. */
export const mappedTypeOf = (type: IcebergType, mapsVarbinary: boolean): DataType =>
  mapsVarbinary ? withVarbinary(dataTypeOf(type)) : dataTypeOf(type);

/** A nested type with a member that cannot be read cannot be read itself. */
export function dataTypeOf(type: IcebergType, depth = 0): DataType {
  if (typeof type === 'string') {
    const primitive = primitiveOf(type);
    return primitive ? dataTypeOfPrimitive(primitive) : unreadable(type);
  }
  if (depth === MAX_NESTING_DEPTH) return unreadable(`nesting of over ${MAX_NESTING_DEPTH} levels`);
  let fault: DataType | undefined;
  const member = (inner: IcebergType): DataType => {
    const found = dataTypeOf(inner, depth + 1);
    if (found.kind === 'unsupported') fault ??= found;
    return found;
  };
  let nested: DataType;
  if (type.type === 'list') nested = arrayOf(member(type.element));
  else if (type.type === 'map') nested = mapOf(member(type.key), member(type.value));
  else {
    nested = structOf(type.fields.map((field) => ({ name: field.name.toLowerCase(), type: member(field.type) })));
    const names = new Set(nested.fields.map(({ name }) => name));
    if (names.size === 0) return unreadable('struct with no fields');
    if (names.size < type.fields.length) return unreadable('struct whose names differ only in case');
  }
  return fault ?? nested;
}
