import { isReserved } from './keywords';
import { readQuoted } from './quoted';
import type { Span, Token, TokenKind } from './token';

const SPACE = /\s+/y;
const LINE_COMMENT = /(?:--|#)[^\r\n]*/y;
/** Beyond ASCII, all but the spaces. One class, since a repeated alternation overflows the stack on a long word. */
const WORD = /[\w$\u00a1-\u167f\u1681-\u1fff\u200b-\u2027\u2030-\u205e\u2060-\u2fff\u3001-\ufefe\uff00-\uffff]+/y;
const ASCII_WORD = /^\w+$/;
const NUMBER = /(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?/iy;
const SYMBOL = /<=>|<=|>=|<>|![=<>]|==|&&|\|\||->|:=|@@|[-+*/%=<>!~^&|.:?@;[\]{}]/y;
const HEX_DIGITS = /^[\da-f]*$/i;

const isDigit = (character: string): boolean => character >= '0' && character <= '9';

/** Cuts tokens from the text, one at a time. It never throws: bad text gives an `invalid` token. */
export class Lexer {
  private previous: Token | undefined;
  private hints: Span[] | undefined;

  constructor(
    private readonly sql: string,
    private position: number,
  ) {}

  next(): Token {
    this.hints = undefined;
    this.skipSpaceAndComments();
    const token = this.read();
    this.position = token.end;
    this.previous = token;
    return token;
  }

  private skipSpaceAndComments(): void {
    while (this.position < this.sql.length) {
      const end = this.endOfSpaceOrComment();
      if (end === undefined) return;
      this.position = end;
    }
  }

  private endOfSpaceOrComment(): number | undefined {
    const character = this.sql.charAt(this.position);
    if (character === ' ') return this.position + 1;
    if (character === '-' || character === '#') return this.match(LINE_COMMENT);
    if (character === '/') return this.endOfBlockComment();
    return character < ' ' || character > '~' ? this.match(SPACE) : undefined;
  }

  private endOfBlockComment(): number | undefined {
    const { sql, position } = this;
    const close = sql.startsWith('/*', position) ? sql.indexOf('*/', position + 2) : -1;
    if (close < 0) return undefined;
    if (sql[position + 2] === '+') (this.hints ??= []).push({ start: position + 3, end: close });
    return close + 2;
  }

  private read(): Token {
    const { sql, position } = this;
    if (position >= this.sql.length) return this.token('end', position, '');
    const character = sql.charAt(position);
    const following = sql.charAt(position + 1);
    if (character === ',' || character === '(' || character === ')') return this.symbol(position + 1);
    if (character === "'" || character === '"') return this.quoted('string', 'a string');
    if (character === '`') return this.quoted('quoted-name', 'a backquoted name');
    if (isDigit(character)) return this.numberOrWord();
    if (character === '.' && isDigit(following) && !this.touchesName()) return this.numberOrWord();
    if ((character === 'x' || character === 'X') && following === "'") return this.hex();
    if (character === '/' && following === '*') return this.unclosed('a comment');

    const wordEnd = this.match(WORD);
    if (wordEnd !== undefined) return this.word(wordEnd);
    const symbolEnd = this.match(SYMBOL);
    if (symbolEnd !== undefined) return this.symbol(symbolEnd);
    return this.token('invalid', position + 1, 'a character that has no meaning in SQL');
  }

  /** A name may begin with digits: `1a` and `1e` are names, `1e3` is a number, and the `1e3` of `t.1e3` is a name. */
  private numberOrWord(): Token {
    const numberEnd = this.match(NUMBER) ?? this.position;
    const wordEnd = this.match(WORD) ?? this.position;
    if (wordEnd > numberEnd || this.touchesDot()) return this.word(wordEnd);
    return this.token('number', numberEnd, this.sql.slice(this.position, numberEnd));
  }

  private word(end: number): Token {
    const text = this.sql.slice(this.position, end);
    // Any word after a dot is a name. Only ASCII is folded, or `ſelect` would be a keyword.
    const mayBeKeyword = this.previous?.key !== '.' && ASCII_WORD.test(text);
    return this.token('word', end, text, mayBeKeyword ? text.toUpperCase() : '');
  }

  private symbol(end: number): Token {
    const text = this.sql.slice(this.position, end);
    return this.token('symbol', end, text, text);
  }

  private quoted(kind: TokenKind, what: string): Token {
    const quoted = readQuoted(this.sql, this.position);
    if (!quoted) return this.unclosed(what);
    if (kind === 'quoted-name' && quoted.text === '') return this.token('invalid', quoted.end, 'an empty name');
    return this.token(kind, quoted.end, quoted.text);
  }

  private hex(): Token {
    const quoted = readQuoted(this.sql, this.position + 1);
    if (!quoted) return this.unclosed('a string');
    if (quoted.text.length % 2 === 0 && HEX_DIGITS.test(quoted.text)) return this.token('hex', quoted.end, quoted.text);
    return this.token('invalid', quoted.end, 'a hexadecimal string that is not made of pairs of hexadecimal digits');
  }

  private unclosed(what: string): Token {
    return this.token('invalid', this.sql.length, `${what} that is never closed`);
  }

  private touchesName(): boolean {
    const { previous } = this;
    if (previous?.end !== this.position) return false;
    return previous.kind === 'quoted-name' || (previous.kind === 'word' && !isReserved(previous.key));
  }

  private touchesDot(): boolean {
    return this.previous?.key === '.' && this.previous.end === this.position && this.sql[this.position] !== '.';
  }

  /** Where the sticky `pattern` ends, if it matches here. */
  private match(pattern: RegExp): number | undefined {
    pattern.lastIndex = this.position;
    return pattern.test(this.sql) ? pattern.lastIndex : undefined;
  }

  private token(kind: TokenKind, end: number, text: string, key = ''): Token {
    return { kind, text, key, start: this.position, end, hints: this.hints };
  }
}
