import type { Cursor } from '../cursor';

/** The text of the value that was given for a `?`, if one is here. */
function given(cursor: Cursor, what: string, form = /^/): string | undefined {
  const offset = cursor.token.start;
  const value = cursor.parameter();
  if (!value || (value.text !== undefined && form.test(value.text))) return value?.text;
  throw cursor.invalid(`the value of this parameter must be ${what}`, offset);
}

export function string(cursor: Cursor): string {
  const value = given(cursor, 'a string');
  if (value !== undefined) return value;
  if (cursor.token.kind !== 'string') throw cursor.unexpected('a string');
  return cursor.advance().text;
}

export function digits(cursor: Cursor): string {
  const value = given(cursor, 'a whole number', /^\d+$/);
  if (value !== undefined) return value;
  const { kind, text } = cursor.token;
  if (kind !== 'number' || /\D/.test(text)) throw cursor.unexpected('a whole number');
  return cursor.advance().text;
}

export function wholeNumber(cursor: Cursor): number {
  return Math.min(Number(digits(cursor)), Number.MAX_SAFE_INTEGER);
}

/** The text of a string, a bare word or a signed number, where a setting takes any of them. */
export function constantText(cursor: Cursor, what: string): string {
  if (cursor.peek(1).kind === 'number' && cursor.skip('-')) return `-${cursor.advance().text}`;
  const { kind } = cursor.token;
  if (kind !== 'string' && kind !== 'number' && kind !== 'word' && kind !== 'quoted-name')
    throw cursor.unexpected(what);
  return cursor.advance().text;
}

export function optionalComment(cursor: Cursor): string | undefined {
  return cursor.accept('COMMENT') ? string(cursor) : undefined;
}
