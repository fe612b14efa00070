import type { DataType } from '@thetis/types';
import { tick } from '../sql/calendar';

const PLAIN = 'CAST($0 AS VARCHAR)';

/** `$0` as Doris writes it. Every value that a client reads goes through here. */
export function valueToText(type: DataType): string {
  switch (type.kind) {
    case 'char':
    case 'varchar':
    case 'string':
      return '$0';
    case 'boolean':
      return 'CAST(CAST($0 AS TINYINT) AS VARCHAR)';
    case 'float':
    case 'double':
      // DuckDB writes `1.0`, `inf` and `nan`.
      return `CASE WHEN $0 <> trunc($0) THEN ${PLAIN} WHEN abs($0) < 1e15 THEN replace(${PLAIN}, '.0', '') WHEN isnan($0) THEN 'NaN' ELSE regexp_replace(replace(${PLAIN}, 'inf', 'Infinity'), '[.]0$', '') END`;
    case 'decimal':
      // DuckDB writes `.5` when the type has no room for a digit before the point.
      return type.precision === type.scale ? `replace(replace(${PLAIN}, '0.', '.'), '.', '0.')` : PLAIN;
    case 'date':
      return withYearZero('%Y-%m-%d');
    case 'datetime':
      return type.scale === 0
        ? withYearZero('%Y-%m-%d %H:%M:%S')
        : `left(strftime($0, '%Y-%m-%d %H:%M:%S.%f'), ${20 + type.scale})`;
    case 'time':
      return timeToText(type.scale);
    default:
      return PLAIN;
  }
}

/** A cast is three times as fast as `strftime`, but writes the year 0 as 1 BC. */
function withYearZero(format: string): string {
  return `CASE WHEN $0 < DATE '0001-01-01' THEN strftime($0, '${format}') ELSE ${PLAIN} END`;
}

function timeToText(scale: number): string {
  const fields = `CASE WHEN $0 < 0 THEN '-' ELSE '' END, abs($0) // 3600000000, abs($0) // 60000000 % 60, abs($0) // 1000000 % 60`;
  if (scale === 0) return `printf('%s%02d:%02d:%02d', ${fields})`;
  return `printf('%s%02d:%02d:%02d.%0${scale}d', ${fields}, abs($0) % 1000000 // ${tick(scale)})`;
}
