/** The numbers are those of the fields and enums in parquet.thrift. */
import type { Annotation, ParquetNode, PhysicalType } from './footer';
import type { Struct } from './thrift-struct';

const DEEPEST = 100;

const PHYSICAL_TYPES: readonly PhysicalType[] = [
  'BOOLEAN',
  'INT32',
  'INT64',
  'INT96',
  'FLOAT',
  'DOUBLE',
  'BYTE_ARRAY',
  'FIXED_LEN_BYTE_ARRAY',
];
const REPETITIONS = ['required', 'optional', 'repeated'] as const;

const PLAIN_LOGICAL_TYPES: readonly (readonly [number, Annotation])[] = [
  [1, { kind: 'string' }],
  [2, { kind: 'map' }],
  [3, { kind: 'list' }],
  [4, { kind: 'enum' }],
  [6, { kind: 'date' }],
  [11, { kind: 'null' }],
  [12, { kind: 'json' }],
  [13, { kind: 'bson' }],
  [14, { kind: 'uuid' }],
  [15, { kind: 'float16' }],
  [16, { kind: 'variant' }],
  [17, { kind: 'geometry' }],
  [18, { kind: 'geography' }],
];

const CONVERTED_DECIMAL = 5;
const CONVERTED_TYPES: readonly (Annotation | undefined)[] = [
  { kind: 'string' },
  { kind: 'map' },
  { kind: 'map-key-value' },
  { kind: 'list' },
  { kind: 'enum' },
  undefined,
  { kind: 'date' },
  { kind: 'time', unit: 'millis', utc: true },
  { kind: 'time', unit: 'micros', utc: true },
  { kind: 'timestamp', unit: 'millis', utc: true },
  { kind: 'timestamp', unit: 'micros', utc: true },
  ...[false, true].flatMap((signed) => [8, 16, 32, 64].map((bits) => ({ kind: 'integer' as const, bits, signed }))),
  { kind: 'json' },
  { kind: 'bson' },
  { kind: 'interval' },
];

function decimalOf(precision = 0, scale = 0): Annotation {
  return scale >= 0 && scale <= precision ? { kind: 'decimal', precision, scale } : { kind: 'unknown' };
}

function logicalType(union: Struct): Annotation {
  const [decimal, integer, clock] = [union.struct(5), union.struct(10), union.struct(7) ?? union.struct(8)];
  if (decimal) return decimalOf(decimal.number(2), decimal.number(1));
  if (integer) return { kind: 'integer', bits: integer.number(1) ?? 0, signed: integer.flag(2) };
  const unit = (['millis', 'micros', 'nanos'] as const).find((_, index) => clock?.struct(2)?.has(index + 1));
  if (clock && unit) return { kind: union.has(7) ? 'time' : 'timestamp', unit, utc: clock.flag(1) };
  return PLAIN_LOGICAL_TYPES.find(([id]) => union.has(id))?.[1] ?? { kind: 'unknown' };
}

function annotationOf(element: Struct): Annotation | undefined {
  const [logical, converted] = [element.struct(10), element.number(6)];
  if (logical) return logicalType(logical);
  if (converted === CONVERTED_DECIMAL) return decimalOf(element.number(8), element.number(7));
  return converted === undefined ? undefined : (CONVERTED_TYPES[converted] ?? { kind: 'unknown' });
}

/** The elements are a tree in preorder, from its root. */
export function parseSchema(elements: readonly Struct[]): { columns: readonly ParquetNode[]; leaves: ParquetNode[] } {
  const leaves: ParquetNode[] = [];
  let next = 0;
  const nodeAt = (depth: number): ParquetNode => {
    const element = elements[next++];
    if (!element || depth > DEEPEST) throw new Error('The schema is cut off or too deep');
    const firstLeaf = leaves.length;
    const children: ParquetNode[] = [];
    for (let left = element.number(5) ?? 0; left > 0; left--) children.push(nodeAt(depth + 1));
    const isLeaf = depth > 0 && children.length === 0;
    const physical = isLeaf ? PHYSICAL_TYPES[element.number(1) ?? -1] : undefined;
    if (isLeaf && !physical) throw new Error('A column has no type');
    const node: ParquetNode = {
      name: element.text(4),
      id: element.number(9),
      repetition: REPETITIONS[element.number(3) ?? 0] ?? 'required',
      annotation: annotationOf(element),
      physical,
      typeLength: physical === 'FIXED_LEN_BYTE_ARRAY' ? element.number(2) : undefined,
      children,
      firstLeaf,
      leafCount: isLeaf ? 1 : leaves.length - firstLeaf,
    };
    if (isLeaf) leaves.push(node);
    return node;
  };
  const { children } = nodeAt(0);
  if (next < elements.length) throw new Error('The schema has elements outside its root');
  return { columns: children, leaves };
}
