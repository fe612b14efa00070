/** A noncharacter, which Unicode sets aside for such uses. */
const ESCAPE = '\uffff';

/** PostgreSQL's text cannot hold NUL, which a user's may. */
export function toStoredText(text: string): string {
  return text.replaceAll(ESCAPE, `${ESCAPE}1`).replaceAll('\0', `${ESCAPE}0`);
}

export function fromStoredText(stored: string): string {
  return stored.replaceAll(`${ESCAPE}0`, '\0').replaceAll(`${ESCAPE}1`, ESCAPE);
}
