import { type DataType, DOUBLE, FLOAT } from '@thetis/types';
import { tick } from '../sql/calendar';
import { cast, tryCast, using } from '../sql/fragments';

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
      return using('d', floatAsDouble(), doubleToText('d'));
    case 'double':
      return doubleToText('$0');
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

/** `printf` with the first of these numbers of digits that reads back as the same value. */
function fewestDigits(value: string, type: DataType, tried: readonly number[], most: number): string {
  const printed = (digits: number): string => `printf('%.${digits}g', ${value})`;
  const arms = tried.map((digits) => `WHEN ${tryCast(printed(digits), type)} = ${value} THEN ${printed(digits)}`);
  return `CASE ${arms.join(' ')} ELSE ${printed(most)} END`;
}

/** DuckDB writes `1.0`, `inf` and `nan`, and a few large powers of two, such as 2^81, as other numbers. */
function doubleToText(value: string): string {
  const plain = `CAST(${value} AS VARCHAR)`;
  return `CASE WHEN ${value} <> trunc(${value}) THEN ${plain}
    WHEN abs(${value}) < 1e16 THEN replace(${plain}, '.0', '')
    WHEN isnan(${value}) THEN 'NaN'
    WHEN ${tryCast(plain, DOUBLE)} IS NOT DISTINCT FROM ${value} THEN replace(${plain}, 'inf', 'Infinity')
    ELSE ${fewestDigits(value, DOUBLE, [16], 17)} END`;
}

/** The double with the float's fewest digits. DuckDB's long texts of floats have more than they need. */
function floatAsDouble(): string {
  const isShortest = `strlen(${PLAIN}) <= 8 OR abs($0) < 1e-37`;
  return cast(`CASE WHEN ${isShortest} THEN ${PLAIN} ELSE ${fewestDigits('$0', FLOAT, [6, 7, 8], 9)} END`, DOUBLE);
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
