import type { Cursor } from '../cursor';

export function string(cursor: Cursor): string {
  if (cursor.token.kind !== 'string') throw cursor.unexpected('a string');
  return cursor.advance().text;
}

export function digits(cursor: Cursor): string {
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
