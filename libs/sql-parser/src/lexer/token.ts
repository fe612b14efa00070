export interface Span {
  readonly start: number;
  readonly end: number;
}

/** `invalid` is text that forms no token. It becomes an error only once the parser reaches it. */
export type TokenKind = 'word' | 'quoted-name' | 'string' | 'number' | 'hex' | 'symbol' | 'invalid' | 'end';

export interface Token extends Span {
  readonly kind: TokenKind;
  /** Without quotes and escapes. For an invalid token, what is wrong with it. */
  readonly text: string;
  /** What the grammar matches: a symbol, or a word in upper case. Empty for all else. */
  readonly key: string;
  /** The insides of the hint comments just before this token. */
  readonly hints: readonly Span[] | undefined;
}
