import { isDateLike, isFloating } from '@thetis/types';
import { type Dialect, quote, STANDARD, Unsayable } from '../dialect';

export const POSTGRESQL: Dialect = {
  ...STANDARD,
  name: 'postgresql',
  string(text) {
    if (text.includes('\0')) throw new Unsayable('Text with a NUL character', this);
    // The E form means the same whatever `standard_conforming_strings` says.
    return text.includes('\\') ? `E${quote(text.replaceAll('\\', '\\\\'), "'")}` : quote(text, "'");
  },
  literal(literal) {
    const { type, value } = literal;
    if (value !== null && isDateLike(type) && value.startsWith('0000')) throw new Unsayable('The year 0', this);
    // A bare number would be read as an exact decimal.
    if (value !== null && isFloating(type)) {
      return `CAST(${this.string(value)} AS ${type.kind === 'float' ? 'real' : 'double precision'})`;
    }
    return STANDARD.literal.call(this, literal);
  },
};
