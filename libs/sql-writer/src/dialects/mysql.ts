import { type Dialect, quote, STANDARD } from '../dialect';

export const MYSQL: Dialect = {
  ...STANDARD,
  name: 'mysql',
  identifier: (name) => quote(name, '`'),
  // What a backslash means depends on `sql_mode`. Hexadecimal does not.
  string: (text) => (/[\\\p{Cc}]/u.test(text) ? `_utf8mb4 X'${Buffer.from(text).toString('hex')}'` : quote(text, "'")),
  literal(literal) {
    const { type, value } = literal;
    // Only an exponent makes a number approximate. A FLOAT column compares as the double that it widens to.
    if (value !== null && (type.kind === 'float' || type.kind === 'double')) {
      const number = type.kind === 'float' ? Math.fround(Number(value)) : Number(value);
      return STANDARD.literal.call(this, { ...literal, value: number.toExponential() });
    }
    return STANDARD.literal.call(this, literal);
  },
  nullSafeEquals: '<=>',
};
