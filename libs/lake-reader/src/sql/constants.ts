import { writeCast } from '@thetis/engine';
import type { LakeField } from '@thetis/lake';
import { DUCKDB } from '@thetis/sql-writer';
import { hasLiterals, STRING } from '@thetis/types';
import { inZone } from './scalar-value';

/** SQL for the item of the row's file, given one for each file of a table. */
export function byFile(items: readonly string[], type: string): string {
  const [first = 'NULL'] = items;
  if (items.every((item) => item === first)) return `CAST(${first} AS ${type})`;
  return `CAST([${items.join(', ')}] AS ${type}[])[CAST(file_index AS BIGINT) + 1]`;
}

/** SQL for a field's value, given its text for each file, or one for all. */
export function constantValue(field: LakeField, texts: readonly (string | null)[], timeZone?: string): string {
  const { type } = field;
  const items = texts.map((text) => (text === null ? 'NULL' : DUCKDB.string(text)));
  if (hasLiterals(type) || texts.every((text) => text === null)) {
    const value = byFile(items, DUCKDB.typeName(type));
    return field.instant ? inZone(value, timeZone) : value;
  }
  const text = byFile(items, 'VARCHAR');
  return type.kind === 'varbinary' ? `unhex(${text})` : writeCast(text, STRING, type);
}
