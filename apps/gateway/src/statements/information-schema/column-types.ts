import { type DataType, formatType, isText, memberTypes } from '@thetis/types';

type ByKind<Value> = Readonly<Partial<Record<DataType['kind'], Value>>>;

/** What Doris gives as the length of a STRING. */
const STRING_LENGTH = 2_147_483_643;

const DATA_TYPES: ByKind<string> = {
  boolean: 'tinyint',
  largeint: 'bigint unsigned',
  string: 'varchar',
  unsupported: 'unknown',
};

const COLUMN_TYPES: ByKind<string> = {
  boolean: 'tinyint(1)',
  tinyint: 'tinyint(4)',
  smallint: 'smallint(6)',
  int: 'int(11)',
  bigint: 'bigint(20)',
  string: 'string',
  unsupported: 'unknown',
};

const PRECISIONS: ByKind<number> = { tinyint: 3, smallint: 5, int: 10, bigint: 19, largeint: 39, float: 7, double: 15 };
const SCALES: ByKind<number> = { tinyint: 0, smallint: 0, int: 0, bigint: 0, largeint: 0, float: 7, double: 15 };

/** The nearest of MySQL's names, by which drivers choose a type of their own. */
export const dataTypeText = ({ kind }: DataType): string => DATA_TYPES[kind] ?? kind;

/** The whole type, with MySQL's display widths. */
export function columnTypeText(type: DataType): string {
  if (type.kind === 'array' || type.kind === 'map')
    return `${type.kind}<${memberTypes(type).map(columnTypeText).join()}>`;
  if (type.kind !== 'struct') return COLUMN_TYPES[type.kind] ?? formatType(type);
  return `struct<${type.fields.map((field) => `${field.name}:${columnTypeText(field.type)}`).join()}>`;
}

export function lengthOf(type: DataType): number | undefined {
  if (!isText(type)) return undefined;
  return type.kind === 'string' ? STRING_LENGTH : type.length;
}

export const precisionOf = (type: DataType): number | undefined =>
  type.kind === 'decimal' ? type.precision : PRECISIONS[type.kind];

export const scaleOf = (type: DataType): number | undefined =>
  type.kind === 'decimal' ? type.scale : SCALES[type.kind];

export const fractionOf = (type: DataType): number | undefined =>
  type.kind === 'datetime' || type.kind === 'time' ? type.scale : undefined;
