import { type DataType, MAX_VARCHAR_LENGTH } from '@thetis/types';
import { BINARY_CHARACTER_SET, UTF8MB4_GENERAL_CI } from './capabilities';
import { FieldType } from './field-type';
import type { ResultColumn } from './handler';
import { fixedInt, lengthEncodedText } from './payload';

const FLOATING_DECIMALS = 31;
const FIXED_FIELDS_BYTES = 12;
/** Drivers divide a text column's length by this to get its length in characters. */
const MAX_CHARACTER_BYTES = 4;
const TEXT_BYTES = MAX_VARCHAR_LENGTH * MAX_CHARACTER_BYTES;
const BINARY_FLAG = 1 << 7;

type WireType = readonly [fieldType: number, length: number, decimals?: number];

const fractionLength = (scale: number): number => (scale === 0 ? 0 : scale + 1);

export function wireType(type: DataType): WireType {
  switch (type.kind) {
    case 'boolean':
      return [FieldType.TINY, 1];
    case 'tinyint':
      return [FieldType.TINY, 4];
    case 'smallint':
      return [FieldType.SHORT, 6];
    case 'int':
      return [FieldType.LONG, 11];
    case 'bigint':
      return [FieldType.LONGLONG, 20];
    case 'largeint':
      return [FieldType.STRING, 40 * MAX_CHARACTER_BYTES];
    case 'float':
      return [FieldType.FLOAT, 12, FLOATING_DECIMALS];
    case 'double':
      return [FieldType.DOUBLE, 22, FLOATING_DECIMALS];
    case 'decimal':
      // The digits, a sign, and a point if there is one.
      return [FieldType.NEWDECIMAL, type.precision + (type.scale > 0 ? 2 : 1), type.scale];
    case 'date':
      return [FieldType.DATE, 10];
    case 'datetime':
      return [FieldType.DATETIME, 19 + fractionLength(type.scale), type.scale];
    case 'time':
      return [FieldType.TIME, 10 + fractionLength(type.scale), type.scale];
    case 'char':
      return [FieldType.STRING, type.length * MAX_CHARACTER_BYTES];
    case 'varchar':
      return [FieldType.VAR_STRING, type.length * MAX_CHARACTER_BYTES];
    case 'string':
    case 'varbinary':
      return [FieldType.BLOB, TEXT_BYTES];
    case 'json':
      return [FieldType.JSON, TEXT_BYTES];
    case 'variant':
    case 'array':
    case 'map':
    case 'struct':
      return [FieldType.STRING, TEXT_BYTES];
    case 'ipv4':
      return [FieldType.STRING, 15 * MAX_CHARACTER_BYTES];
    case 'ipv6':
      return [FieldType.STRING, 45 * MAX_CHARACTER_BYTES];
    case 'bitmap':
    case 'hll':
    case 'quantile_state':
    case 'null':
    case 'unsupported':
      return [FieldType.STRING, 0];
  }
}

export function columnDefinition({ name, type, origin }: ResultColumn): Buffer {
  const { database = '', table = '', column = name } = origin ?? {};
  const [fieldType, length, decimals = 0] = wireType(type);
  const isBinary = type.kind === 'varbinary' && !type.textual;
  return Buffer.concat([
    ...['def', database, table, table, name, column].map(lengthEncodedText),
    fixedInt(FIXED_FIELDS_BYTES, 1),
    fixedInt(isBinary ? BINARY_CHARACTER_SET : UTF8MB4_GENERAL_CI, 2),
    fixedInt(length, 4),
    fixedInt(fieldType, 1),
    fixedInt(isBinary ? BINARY_FLAG : 0, 2),
    fixedInt(decimals, 1),
    fixedInt(0, 2),
  ]);
}
