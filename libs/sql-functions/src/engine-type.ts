import { unsupported } from '@thetis/errors';
import type { DataType } from '@thetis/types';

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
      return 'VARCHAR';
    case 'bitmap':
    case 'hll':
      return 'UBIGINT[]';
    case 'unsupported':
      throw unsupported(`The type ${type.name}`);
    default:
      return type.kind.toUpperCase();
  }
}
