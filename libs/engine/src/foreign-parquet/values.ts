import { type DuckDBType, DuckDBTypeId } from '@duckdb/node-api';
import { engineFieldName } from '@thetis/sql-functions';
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
  LARGEINT,
  mapOf,
  NULL_TYPE,
  SMALLINT,
  STRING,
  structOf,
  TEXTUAL_BYTES,
  TINYINT,
} from '@thetis/types';

/** What a file's schema says of one primitive value, and DuckDB's type for it does not. */
export interface Leaf {
  readonly physicalType: string;
  /** The converted type and the logical type, as `parquet_schema` prints them. */
  readonly annotation: string;
  readonly precision: number;
}

/** The SQL that depends on who reads. */
export interface Surroundings {
  inZone(utc: string): string;
  readonly outOfRange: string;
}

/** A Parquet value as one of ours. Without `convert`, the engine holds the two alike. */
export interface Reading {
  readonly type: DataType;
  readonly convert?: (value: string, surroundings: Surroundings) => string;
}

const casting = (type: DataType, engineType: string): Reading => ({
  type,
  convert: (value) => `CAST(${value} AS ${engineType})`,
});

export const withinCalendar = (value: string, { outOfRange }: Pick<Surroundings, 'outOfRange'>): string =>
  `CASE WHEN ${value} < DATE '0000-01-01' OR ${value} >= DATE '10000-01-01' THEN ${outOfRange} ELSE ${value} END`;

const SCALARS: Partial<Record<DuckDBTypeId, Reading>> = {
  [DuckDBTypeId.BOOLEAN]: { type: BOOLEAN },
  [DuckDBTypeId.TINYINT]: { type: TINYINT },
  [DuckDBTypeId.SMALLINT]: { type: SMALLINT },
  [DuckDBTypeId.INTEGER]: { type: INT },
  [DuckDBTypeId.BIGINT]: { type: BIGINT },
  [DuckDBTypeId.UTINYINT]: casting(SMALLINT, 'SMALLINT'),
  [DuckDBTypeId.USMALLINT]: casting(INT, 'INTEGER'),
  [DuckDBTypeId.UINTEGER]: casting(BIGINT, 'BIGINT'),
  [DuckDBTypeId.UBIGINT]: casting(LARGEINT, 'HUGEINT'),
  [DuckDBTypeId.FLOAT]: { type: FLOAT },
  [DuckDBTypeId.DOUBLE]: { type: DOUBLE },
  [DuckDBTypeId.DATE]: { type: DATE, convert: withinCalendar },
  [DuckDBTypeId.VARCHAR]: { type: STRING },
  [DuckDBTypeId.UUID]: casting(STRING, 'VARCHAR'),
  [DuckDBTypeId.TIME]: casting(STRING, 'VARCHAR'),
  [DuckDBTypeId.TIME_NS]: casting(STRING, 'VARCHAR'),
  [DuckDBTypeId.TIME_TZ]: { type: STRING, convert: (value) => `CAST(CAST(${value} AS TIME) AS VARCHAR)` },
  // Impala and older writers do not mark their strings.
  [DuckDBTypeId.BLOB]: { type: TEXTUAL_BYTES },
};

const MOMENTS: readonly DuckDBTypeId[] = [DuckDBTypeId.TIMESTAMP, DuckDBTypeId.TIMESTAMP_NS, DuckDBTypeId.TIMESTAMP_TZ];

export const unreadable = (name: string): Reading => ({ type: { kind: 'unsupported', name } });

function momentOf({ typeId }: DuckDBType, { physicalType, annotation }: Leaf): Reading {
  // Spark and Hive write INT96 in UTC, and Doris reads it so.
  const isInstant = typeId === DuckDBTypeId.TIMESTAMP_TZ || physicalType === 'INT96';
  return {
    type: datetime(/TIMESTAMP_MILLIS|MilliSeconds/.test(annotation) ? 3 : 6),
    convert(value, surroundings) {
      const clock =
        typeId === DuckDBTypeId.TIMESTAMP_TZ ? `make_timestamp(epoch_us(${value}))` : `CAST(${value} AS TIMESTAMP)`;
      return withinCalendar(isInstant ? surroundings.inZone(clock) : clock, surroundings);
    },
  };
}

function scalarOf(type: DuckDBType, leaf: Leaf | undefined): Reading {
  if (!leaf) return unreadable(type.toString());
  if (leaf.annotation.includes('NullType')) return { type: NULL_TYPE };
  if (MOMENTS.includes(type.typeId)) return momentOf(type, leaf);
  if (type.typeId === DuckDBTypeId.DECIMAL) return { type: decimal(type.width, type.scale) };
  // DuckDB makes a wrong double of a decimal that is too wide for it.
  if (/decimal/i.test(leaf.annotation)) return unreadable(`DECIMAL(${leaf.precision})`);
  // JSON is text under another name, which changes what casts do.
  if (type.alias === 'JSON') return { type: STRING, convert: (value) => `(${value} || '')` };
  return SCALARS[type.typeId] ?? unreadable(DuckDBTypeId[type.typeId]);
}

export const converted = ({ convert }: Reading, value: string, surroundings: Surroundings): string =>
  convert?.(value, surroundings) ?? value;

/** `leaves` gives the primitive values under `type`, in the schema's order. */
export function readingOf(type: DuckDBType, leaves: Iterator<Leaf, undefined>, depth = 0): Reading {
  const member = (inner: DuckDBType): Reading => readingOf(inner, leaves, depth + 1);
  const each = `member${depth}`;
  switch (type.typeId) {
    case DuckDBTypeId.LIST: {
      const element = member(type.valueType);
      return {
        type: arrayOf(element.type),
        convert:
          element.convert &&
          ((list, around) => `list_transform(${list}, lambda ${each}: ${converted(element, each, around)})`),
      };
    }
    case DuckDBTypeId.MAP: {
      const [key, value] = [member(type.keyType), member(type.valueType)];
      return {
        type: mapOf(key.type, value.type),
        convert(map, around) {
          const k = converted(key, `struct_extract_at(${each}, 1)`, around);
          const v = converted(value, `struct_extract_at(${each}, 2)`, around);
          return `list_transform(map_entries(${map}), lambda ${each}: struct_pack(k := ${k}, v := ${v}))`;
        },
      };
    }
    case DuckDBTypeId.STRUCT: {
      const fields = type.entryTypes.map(member);
      const names = type.entryNames.map((name) => name.toLowerCase());
      return {
        type: structOf(fields.map((field, index) => ({ name: names[index] ?? '', type: field.type }))),
        convert(struct, around) {
          const items = fields.map(
            (field, index) =>
              `${engineFieldName(index)} := ${converted(field, `struct_extract_at(${struct}, ${index + 1})`, around)}`,
          );
          return `CASE WHEN ${struct} IS NOT NULL THEN struct_pack(${items.join(', ')}) END`;
        },
      };
    }
    default:
      return scalarOf(type, leaves.next().value);
  }
}
