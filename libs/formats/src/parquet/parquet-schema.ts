import type { ThriftStruct } from './compact-thrift';

const PHYSICAL = { boolean: 0, int32: 1, int64: 2, float: 4, double: 5, bytes: 6, fixed: 7 };
const [OPTIONAL, REPEATED] = [1, 2];
const [MAP, LIST, DECIMAL] = [1, 3, 5];

const micros = (isUtc: boolean): ThriftStruct => ({ 1: isUtc, 2: { 2: {} } });

/** Fields of a `SchemaElement`: 1 is the physical type, 2 its width, 6 the converted type and 10 the logical one. */
const PLAIN_TYPES = {
  boolean: { 1: PHYSICAL.boolean },
  int8: { 1: PHYSICAL.int32, 6: 15 },
  int16: { 1: PHYSICAL.int32, 6: 16 },
  int32: { 1: PHYSICAL.int32 },
  int64: { 1: PHYSICAL.int64 },
  float: { 1: PHYSICAL.float },
  double: { 1: PHYSICAL.double },
  date: { 1: PHYSICAL.int32, 6: 6 },
  time: { 1: PHYSICAL.int64, 10: { 7: micros(false) } },
  timestamp: { 1: PHYSICAL.int64, 10: { 8: micros(false) } },
  instant: { 1: PHYSICAL.int64, 10: { 8: micros(true) } },
  string: { 1: PHYSICAL.bytes, 6: 0 },
  binary: { 1: PHYSICAL.bytes },
  uuid: { 1: PHYSICAL.fixed, 2: 16, 10: { 14: {} } },
} satisfies Record<string, ThriftStruct>;

/** `int8`, `int16` and `date` take 32 bits. `time`, `timestamp` and `instant` are microseconds in 64. */
export type ParquetLeafType =
  | { readonly kind: keyof typeof PLAIN_TYPES }
  | { readonly kind: 'decimal'; readonly precision: number; readonly scale: number };

/**
 * Each field is optional, a map's key too, and so adds a definition level. A list, of one member, and a map, of two, add
 * a second for having an element, and a repetition level.
 */
export type ParquetField = { readonly name: string; readonly id?: number } & (
  ParquetLeafType | { readonly kind: 'struct' | 'list' | 'map'; readonly members: readonly ParquetField[] }
);

export interface ParquetLeaf {
  readonly type: ParquetLeafType;
  readonly path: readonly string[];
  readonly maxDefinition: number;
  readonly maxRepetition: number;
}

/** 4 and 8 bytes are little-endian. 16 are big-endian. */
export function decimalWidth(precision: number): 4 | 8 | 16 {
  if (precision <= 9) return 4;
  return precision <= 18 ? 8 : 16;
}

export function leafElement(type: ParquetLeafType): ThriftStruct {
  if (type.kind !== 'decimal') return PLAIN_TYPES[type.kind];
  const storage = { 4: { 1: PHYSICAL.int32 }, 8: { 1: PHYSICAL.int64 }, 16: { 1: PHYSICAL.fixed, 2: 16 } };
  return { ...storage[decimalWidth(type.precision)], 6: DECIMAL, 7: type.scale, 8: type.precision };
}

const entryName = (kind: 'list' | 'map'): string => (kind === 'list' ? 'list' : 'key_value');

export function schemaElements(field: ParquetField): ThriftStruct[] {
  const common = { 3: OPTIONAL, 4: field.name, 9: field.id };
  if (!('members' in field)) return [{ ...common, ...leafElement(field) }];
  const members = field.members.flatMap(schemaElements);
  if (field.kind === 'struct') return [{ ...common, 5: field.members.length }, ...members];
  const entry = { 3: REPEATED, 4: entryName(field.kind), 5: field.members.length };
  return [{ ...common, 5: 1, 6: field.kind === 'list' ? LIST : MAP }, entry, ...members];
}

/** In the order of a row group's chunks. */
export function parquetLeaves(
  fields: readonly ParquetField[],
  above: readonly string[] = [],
  lists = 0,
): ParquetLeaf[] {
  return fields.flatMap((field) => {
    const path = [...above, field.name];
    if (!('members' in field)) return [{ type: field, path, maxDefinition: path.length, maxRepetition: lists }];
    if (field.kind === 'struct') return parquetLeaves(field.members, path, lists);
    return parquetLeaves(field.members, [...path, entryName(field.kind)], lists + 1);
  });
}
