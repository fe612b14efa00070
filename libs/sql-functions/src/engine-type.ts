import { unsupported } from '@thetis/errors';
import type { DataType } from '@thetis/types';

/** The engine's name for a struct's field. The user's names stay in the Doris type. */
export const engineFieldName = (index: number): string => `f${index}`;

/** The DuckDB type that holds the values of a Doris type. */
export function engineTypeName(type: DataType): string {
  switch (type.kind) {
    case 'null':
    case 'int':
      return 'INTEGER';
    case 'largeint':
      return 'HUGEINT';
    case 'decimal':
      return `DECIMAL(${type.precision},${type.scale})`;
    case 'datetime':
      return 'TIMESTAMP';
    // A count of microseconds, as DuckDB's TIME has no sign and ends at 24 hours.
    case 'time':
      return 'BIGINT';
    case 'char':
    case 'varchar':
    case 'string':
    case 'json':
    case 'variant':
      return 'VARCHAR';
    case 'bitmap':
    case 'hll':
      return 'UBIGINT[]';
    case 'quantile_state':
      return 'DOUBLE[]';
    case 'varbinary':
      return 'BLOB';
    case 'ipv4':
      return 'UINTEGER';
    case 'ipv6':
      return 'UHUGEINT';
    case 'array':
      return `${engineTypeName(type.element)}[]`;
    // A list of entries, as DuckDB's MAP takes no NULL key.
    case 'map':
      return `STRUCT(k ${engineTypeName(type.key)}, v ${engineTypeName(type.value)})[]`;
    case 'struct':
      return `STRUCT(${type.fields.map((field, index) => `${engineFieldName(index)} ${engineTypeName(field.type)}`).join(', ')})`;
    case 'unsupported':
      throw unsupported(`The type ${type.name}`);
    default:
      return type.kind.toUpperCase();
  }
}
