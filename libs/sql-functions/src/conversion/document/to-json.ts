import { type DataType, isDocument, isFloating, isNumeric, STRING, type StructType } from '@thetis/types';
import { engineFieldName } from '../../engine-type';
import { using } from '../../sql/fragments';
import type { SpellCast } from '../conversion';
import { DOUBLE_MARK } from './json-number';
import { quoted } from './json-text';

/** A cast's template with SQL for its value. */
export const applied = (template: string, sql: string): string => `(${template.replaceAll('$0', () => sql)})`;

/** Text of a type's, such as a field's name, in a form that cannot be taken for SQL. */
export const spelledInHex = (text: string): string => `decode(from_hex('${Buffer.from(text).toString('hex')}'))`;

export const orJsonNull = (json: string): string => `coalesce(${json}, 'null')`;

/** `items` is a list of JSON values or entries. */
export const enclosed = (open: string, items: string, close: string): string =>
  `'${open}' || array_to_string(${items}, ',') || '${close}'`;

/** The JSON for a value. Text becomes a string, and is not parsed; so does what JSON has no type for. */
export function valueToJson(sql: string, type: DataType, spellCast: SpellCast): string {
  if (isDocument(type)) return sql;
  if (type.kind === 'null' || type.kind === 'boolean') return `CAST(${sql} AS VARCHAR)`;
  const member = (value: string, of: DataType): string => orJsonNull(valueToJson(value, of, spellCast));
  const text = (value: string, of: DataType): string => applied(spellCast(of, STRING), value);
  switch (type.kind) {
    case 'array':
      return enclosed('[', `list_transform(${sql}, lambda json_item: ${member('json_item', type.element)})`, ']');
    case 'map': {
      const key = using('json_key', `coalesce(${text("json_entry['k']", type.key)}, 'null')`, quoted('json_key'));
      const entry = `${key} || ':' || ${member("json_entry['v']", type.value)}`;
      return enclosed('{', `list_transform(${sql}, lambda json_entry: ${entry})`, '}');
    }
    case 'struct':
      return using('json_struct', sql, structToJson('json_struct', type, member));
    default:
      if (isFloating(type)) return using('json_double', text(sql, type), doubleToJson('json_double'));
      return isNumeric(type) ? text(sql, type) : using('json_text', text(sql, type), quoted('json_text'));
  }
}

function structToJson(sql: string, { fields }: StructType, member: (sql: string, type: DataType) => string): string {
  const entries = fields.map(
    ({ name, type }, index) =>
      `${spelledInHex(`${JSON.stringify(name)}:`)} || ${member(`${sql}['${engineFieldName(index)}']`, type)}`,
  );
  return `CASE WHEN ${sql} IS NOT NULL THEN ${enclosed('{', `[${entries.join(', ')}]`, '}')} END`;
}

/** JSON has no number for infinity or NaN, so they become strings, which cast back to the same. */
const doubleToJson = (text: string): string =>
  `CASE WHEN regexp_matches(${text}, '[IN]') THEN '"' || ${text} || '"'
    WHEN regexp_matches(${text}, '[.e]') THEN ${text} ELSE ${text} || '${DOUBLE_MARK}' END`;
