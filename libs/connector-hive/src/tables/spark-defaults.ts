import type { LakeField } from '@thetis/lake';
import type { Properties } from '@thetis/types';
import { partitionValueOf } from './partition-value';
import { readSparkSchema } from './spark-schema';

const MARK = 'EXISTS_DEFAULT';
const NOTHING = /^(NULL|CAST\(NULL AS [^()]*(\([\d, ]*\))?\))$/i;
const LITERAL = /^(?:(?:DATE )?'([^'\\]*)'|(true|false|-?[\d.]+(?:E-?\d+)?)(?:[YSLD]|BD)?)$/i;

/** By column, the SQL of the value that Spark gives it in a file that was written before the column was added. */
export function sparkDefaultsOf(parameters: Properties): ReadonlyMap<string, string> {
  const defaults = readSparkSchema(parameters, (fields) =>
    fields.flatMap(({ name, metadata: { [MARK]: sql } = {} }) =>
      typeof sql === 'string' ? [[name.toLowerCase(), sql] as const] : [],
    ),
  );
  return new Map(defaults);
}

/** A column whose default is no plain constant cannot be read. */
export function withSparkDefault(field: LakeField, defaults: ReadonlyMap<string, string>): LakeField {
  const sql = defaults.get(field.name);
  if (sql === undefined || NOTHING.test(sql)) return field;
  const [, quoted, bare] = LITERAL.exec(sql) ?? [];
  const text = quoted ?? bare;
  const initialDefault = text === undefined ? null : partitionValueOf(text, field.type);
  if (initialDefault !== null) return { ...field, initialDefault };
  return { name: field.name, type: { kind: 'unsupported', name: `column with Spark's default ${sql}` } };
}
