import { allOf, exact, plainColumn, type SourceColumn, writeTest } from '@thetis/connector-sql';
import { POSTGRESQL } from '@thetis/sql-writer';
import { isText, type TableColumn } from '@thetis/types';
import { arrayColumn } from './array-columns';
import { instantColumn, wallClockColumn } from './date-columns';
import { textColumn } from './text-columns';

export function sourceColumn({ sourceName, type, native = {} }: TableColumn, timeZone: string): SourceColumn {
  const name = POSTGRESQL.identifier(sourceName);
  const opaque = { read: name, nullness: name };
  if (type.kind === 'array') return arrayColumn(name, type, native['element'], timeZone);
  switch (native['type']) {
    case 'bool':
    case 'int2':
    case 'int4':
    case 'int8':
    case 'float4':
    case 'float8':
      // Like the engine, PostgreSQL takes NaN as equal to itself and above every number.
      return plainColumn(name, POSTGRESQL);
    case 'oid':
      return plainColumn(`CAST(${name} AS bigint)`, POSTGRESQL);
    case 'bit':
      return isText(type) ? opaque : { ...plainColumn(`(${name} = B'1')`, POSTGRESQL), read: name };
    case 'numeric':
      return numericColumn(name, isText(type));
    case 'money':
      // Its own text follows the server's locale.
      return { ...opaque, read: `CAST(${name} AS numeric)` };
    case 'date':
    case 'timestamp':
      return wallClockColumn(name, type);
    case 'timestamptz':
      return instantColumn(name, type, timeZone);
    case 'text':
    case 'varchar':
    case 'bpchar':
    case 'name':
    case 'citext':
    case 'enum':
    case 'uuid':
      return textColumn(name, native);
    default:
      return opaque;
  }
}

/** NaN reads as NULL, while the source takes it for the greatest number. */
function numericColumn(name: string, readAsText: boolean): SourceColumn {
  const value = `NULLIF(${name}, 'NaN')`;
  if (readAsText) return { read: name, nullness: value };
  return {
    read: name,
    nullness: value,
    comparable: value,
    test(test) {
      const bare = exact(writeTest(name, test, POSTGRESQL));
      return ['>', '>=', '<>', 'NOT IN'].includes(test.operator) ? allOf([bare, exact(`${name} <> 'NaN'`)]) : bare;
    },
  };
}
