import { plainColumn, type SourceColumn } from '@thetis/connector-sql';
import { MYSQL } from '@thetis/sql-writer';
import { isText, type TableColumn } from '@thetis/types';
import { instantColumn, wallClockColumn } from './date-columns';
import { textColumn } from './text-columns';
import { isBinary } from './type-mapping';

export function sourceColumn({ sourceName, type, native = {} }: TableColumn, timeZone: string): SourceColumn {
  const name = MYSQL.identifier(sourceName);
  const opaque = { read: name, nullness: name };
  // Arithmetic sheds what a column's declaration does to its text: leading zeros, and rounding to a few digits.
  const [asNumber, asDouble] = [`(${name} + 0)`, `(${name} + 0e0)`];
  const number = native['zerofill'] ? asNumber : name;
  switch (native['type']) {
    case 'float':
      // An index would round the constant to a float.
      return plainColumn(asDouble, MYSQL);
    case 'double':
      return { ...plainColumn(name, MYSQL), read: asDouble, comparable: asDouble };
    case 'year':
      // Beside a YEAR, the constant 24 means 2024.
      return plainColumn(asNumber, MYSQL);
    case 'bit':
      return isText(type) ? opaque : plainColumn(asNumber, MYSQL);
    case 'decimal':
      return isText(type) ? { ...opaque, read: number } : { ...plainColumn(name, MYSQL), read: number };
    case 'date':
    case 'datetime':
      return wallClockColumn(name);
    case 'timestamp':
      return instantColumn(name, timeZone);
    default:
      if (type.kind === 'unsupported' || isBinary(native)) return opaque;
      return isText(type) ? textColumn(name, native) : { ...plainColumn(name, MYSQL), read: number };
  }
}
