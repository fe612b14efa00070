import { ThetisError } from '@thetis/errors';
import type { Token, TokenKind } from './lexer/token';
import { placeOf } from './position';

const LONGEST_SHOWN = 64;

const PUNCTUATION = new Set(['(', ')', ',', ';', '=']);

const KIND_NAMES: Readonly<Record<Exclude<TokenKind, 'invalid'>, string>> = {
  word: 'a word',
  'quoted-name': 'a backquoted name',
  string: 'a string',
  number: 'a number',
  hex: 'a hexadecimal string',
  symbol: 'a symbol',
  end: 'the end of the text',
};

export function syntaxError(sql: string, offset: number, problem: string): ThetisError {
  return new ThetisError('syntax', `Syntax error at ${placeOf(sql, offset)}: ${problem}`);
}

/** No literal is ever shown. With `nearSecret` only punctuation is, since a word may be a password without quotes. */
export function unexpectedToken(
  sql: string,
  token: Token,
  expected: readonly string[],
  nearSecret: boolean,
): ThetisError {
  const found = describe(token, nearSecret || touchesQuote(sql, token));
  return syntaxError(sql, token.start, `found ${found}, expected ${alternatives(expected)}`);
}

function describe({ kind, text }: Token, conceal: boolean): string {
  if (kind === 'invalid') return text;
  const showable = kind === 'symbol' || (kind === 'word' && text.length <= LONGEST_SHOWN);
  const shown = showable && (!conceal || PUNCTUATION.has(text));
  return shown ? `'${text}'` : KIND_NAMES[kind];
}

/** Such a word is most likely the inside of a string whose quotes went wrong. */
function touchesQuote(sql: string, { start, end }: Token): boolean {
  return /['"]/.test(sql.charAt(start - 1) + sql.charAt(end));
}

function alternatives(expected: readonly string[]): string {
  const names = [...new Set(expected)].map((name) => (/^\w/.test(name) ? name : `'${name}'`));
  const last = names.pop() ?? 'something else';
  return names.length === 0 ? last : `${names.join(', ')} or ${last}`;
}
