import { engineTypeName, spellCast } from '@thetis/sql-functions';
import { isText, STRING } from '@thetis/types';
import { type Dialect, STANDARD } from '../dialect';
import { fillTemplate } from '../template';

export const DUCKDB: Dialect = {
  ...STANDARD,
  name: 'duckdb',
  // A statement ends at its first NUL.
  string: (text) =>
    text.includes('\0') ? `decode(unhex('${Buffer.from(text).toString('hex')}'))` : STANDARD.string(text),
  typeName: engineTypeName,
  // The cast fixes the type, which DuckDB would otherwise choose by its own rules.
  literal({ type, value }) {
    if (value === null) return `CAST(NULL AS ${engineTypeName(type)})`;
    const text = this.string(value);
    if (isText(type)) return text;
    const fromText = type.kind === 'time' ? spellCast(STRING, type, 'duckdb') : undefined;
    return fromText ? `(${fillTemplate(fromText, [text])})` : `CAST(${text} AS ${engineTypeName(type)})`;
  },
  bindOnce(variable, values, body) {
    const fields = values.map((value, index) => `a${index} := ${value}`).join(', ');
    const references = values.map((_, index) => `struct_extract(${variable}, 'a${index}')`);
    return `list_transform([struct_pack(${fields})], lambda ${variable}: ${body(references)})[1]`;
  },
};
