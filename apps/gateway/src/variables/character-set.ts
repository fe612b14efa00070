import { ThetisError } from '@thetis/errors';
import { text, type VariableDefinition } from './definition';

export const CHARACTER_SET = 'utf8mb4';
/** What Doris calls the order of UTF-8's bytes. */
export const COLLATION = 'utf8mb4_0900_bin';

function refuse(what: string): ThetisError {
  return new ThetisError('unsupported', `${what} is not supported: all text is UTF-8`);
}

export const characterSet: VariableDefinition = text(CHARACTER_SET, (value) => {
  if (!/^utf8(mb[34])?$/i.test(value)) throw refuse(`Character set '${value}'`);
  return value.toLowerCase();
});

/** Drivers set it to NULL or `binary` to ask for results as they are stored. */
export const resultCharacterSet: VariableDefinition = text(CHARACTER_SET, (value, name) =>
  /^(binary)?$/i.test(value) ? value.toLowerCase() : characterSet.parse(value, name),
);

/** Drivers name a case-insensitive collation by habit. As in Doris it has no effect, so SET warns of it. */
export const collation: VariableDefinition = text(COLLATION, (value) => {
  if (!/^utf8(mb[34])?_\w+$/i.test(value)) throw refuse(`Collation '${value}'`);
  return value.toLowerCase();
});
