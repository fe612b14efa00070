import type { Annotation, ParquetNode } from '@thetis/file-cache';
import {
  BIGINT,
  BOOLEAN,
  type DataType,
  DATE,
  datetime,
  decimal,
  DOUBLE,
  FLOAT,
  INT,
  LARGEINT,
  MAX_DECIMAL_PRECISION,
  NULL_TYPE,
  SMALLINT,
  STRING,
  TINYINT,
  VARBINARY,
  VARIANT,
} from '@thetis/types';

export interface StoredScalar {
  readonly kind: 'scalar';
  /** Holds every value. */
  readonly type: DataType;
  /** How the engine gives the values, where that is not as it holds those of `type`. */
  readonly form?: 'unsigned' | 'nanos' | 'utc' | 'int96' | 'uuid' | 'json' | 'time';
}

export interface StoredGroup {
  readonly kind: 'array' | 'map' | 'struct';
  readonly members: readonly StoredField[];
  /** A struct of one member, which the engine gives as that member alone. */
  readonly bare?: true;
}

/** A column of a Parquet file, or a member of one, as the engine reads it. */
export type StoredField = { readonly name: string; readonly id?: number } & (StoredScalar | StoredGroup);

const scalar = (type: DataType, form?: StoredScalar['form']): StoredScalar => ({ kind: 'scalar', type, form });
const unreadable = (name: string): StoredScalar => scalar({ kind: 'unsupported', name });

const INTEGERS = [TINYINT, SMALLINT, INT, BIGINT, LARGEINT];

const UNMARKED = {
  BOOLEAN: scalar(BOOLEAN),
  INT32: scalar(INT),
  INT64: scalar(BIGINT),
  INT96: scalar(datetime(6), 'int96'),
  FLOAT: scalar(FLOAT),
  DOUBLE: scalar(DOUBLE),
  BYTE_ARRAY: scalar(VARBINARY),
  FIXED_LEN_BYTE_ARRAY: scalar(VARBINARY),
};

const MARKED: Partial<Record<Annotation['kind'], StoredScalar>> = {
  string: scalar(STRING),
  enum: scalar(STRING),
  json: scalar(STRING, 'json'),
  uuid: scalar(STRING, 'uuid'),
  time: scalar(STRING, 'time'),
  date: scalar(DATE),
  float16: scalar(FLOAT),
  null: scalar(NULL_TYPE),
};

function markedScalar(annotation: Annotation): StoredScalar {
  switch (annotation.kind) {
    case 'integer': {
      const type = INTEGERS[Math.log2(annotation.bits / 8) + Number(!annotation.signed)];
      return type ? scalar(type, annotation.signed ? undefined : 'unsigned') : unreadable(`INT(${annotation.bits})`);
    }
    case 'decimal': {
      const { precision, scale } = annotation;
      // DuckDB makes a wrong double of a wider one.
      return precision > MAX_DECIMAL_PRECISION
        ? unreadable(`DECIMAL(${precision})`)
        : scalar(decimal(precision, scale));
    }
    case 'timestamp':
      if (annotation.utc) return scalar(datetime(6), 'utc');
      return scalar(datetime(6), annotation.unit === 'nanos' ? 'nanos' : undefined);
    default:
      return MARKED[annotation.kind] ?? unreadable(annotation.kind.toUpperCase());
  }
}

/** Parquet's rules for the lists of older writers: the repeated group is then the element, and not a wrapper of it. */
function elementOf(repeated: ParquetNode, list: ParquetNode): StoredField {
  const { name, id, children } = repeated;
  const [only] = children;
  if (!only || children.length > 1 || repeated.annotation) return { name, id, ...singleOf(repeated) };
  const isElement =
    repeated === list || only.repetition === 'repeated' || name === 'array' || name === `${list.name}_tuple`;
  return isElement ? { name, id, kind: 'struct', members: [storedField(only)], bare: true } : storedField(only);
}

function singleOf(node: ParquetNode): StoredScalar | StoredGroup {
  const { physical, annotation, children } = node;
  if (physical) return annotation ? markedScalar(annotation) : UNMARKED[physical];
  if (!annotation) return { kind: 'struct', members: children.map(storedField) };
  if (annotation.kind === 'variant') return scalar(VARIANT);
  const [repeated] = children;
  if (repeated?.repetition === 'repeated' && children.length === 1) {
    if (annotation.kind === 'list') return { kind: 'array', members: [elementOf(repeated, node)] };
    if (annotation.kind === 'map' && repeated.children.length === 2) {
      return { kind: 'map', members: repeated.children.map(storedField) };
    }
  }
  return unreadable(`a malformed ${annotation.kind.toUpperCase()}`);
}

export function storedField(node: ParquetNode): StoredField {
  const { name, id } = node;
  if (node.repetition === 'repeated') return { name, id, kind: 'array', members: [elementOf(node, node)] };
  return { name, id, ...singleOf(node) };
}

/** Spark and Hive write INT96 in UTC, and Doris reads it so. */
export const isStoredInstant = ({ form }: StoredScalar): boolean => form === 'utc' || form === 'int96';
