import { ThetisError, unsupported } from '@thetis/errors';
import { Lexer } from './lexer/lexer';
import type { Token } from './lexer/token';
import { MAX_NESTING, MAX_STATEMENT_TERMS } from './limits';
import { placeOf } from './position';
import type { ExprNode } from './syntax/expression';
import { syntaxError, unexpectedToken } from './syntax-error';

/** A rule of the grammar: it reads one construct and leaves the cursor after it. */
export type Rule<T> = (cursor: Cursor) => T;

/** Keys are keywords or symbols, or several of them with spaces between. */
export type Phrases<T> = Readonly<Record<string, T>>;

/** What stands for a `?` of a prepared statement. */
export interface ParameterValue {
  readonly expr: ExprNode;
  /** For where the grammar takes a constant, as after LIMIT. */
  readonly text: string | undefined;
}

export type ParameterValues = (index: number, offset: number) => ParameterValue;

/**
 * The parser's place in one statement. It only moves forward, so parsing takes linear time. `accept` and `choose`
 * remember what they did not find, and a syntax error lists that as expected; `at` looks without remembering.
 */
export class Cursor {
  private readonly lexer: Lexer;
  private readonly lookahead: Token[] = [];
  private current: Token;
  private previousEnd: number;
  private expected: string[] = [];
  private depth = 0;
  private terms = 0;
  private parameters = 0;
  private nearSecret = false;

  constructor(
    readonly sql: string,
    start = 0,
    private readonly values: ParameterValues = (index) => ({ expr: { kind: 'parameter', index }, text: undefined }),
  ) {
    this.lexer = new Lexer(sql, start);
    this.current = this.lexer.next();
    this.previousEnd = start;
  }

  get token(): Token {
    return this.current;
  }

  peek(distance: number): Token {
    while (this.lookahead.length < distance) this.lookahead.push(this.lexer.next());
    return this.lookahead[distance - 1] ?? this.current;
  }

  advance(): Token {
    const token = this.current;
    if (token.key !== ',' && token.key !== ')' && ++this.terms > MAX_STATEMENT_TERMS) {
      throw this.limitExceeded(`has more than ${MAX_STATEMENT_TERMS} words, values and operators`);
    }
    this.previousEnd = token.end;
    this.current = this.lookahead.shift() ?? this.lexer.next();
    if (this.expected.length > 0) this.expected = [];
    return token;
  }

  at(...keys: string[]): boolean {
    return keys.every((key, distance) => this.peek(distance).key === key);
  }

  atStatementEnd(): boolean {
    return this.current.kind === 'end' || this.current.key === ';';
  }

  /** Takes `first` if it is here; the rest must then follow. */
  accept(first: string, ...rest: string[]): boolean {
    if (this.current.key !== first) {
      this.expected.push(rest.length === 0 ? first : [first, ...rest].join(' '));
      return false;
    }
    this.advance();
    for (const key of rest) this.expect(key);
    return true;
  }

  /** Takes the keys only if all are here, and never offers them in an error. */
  skip(...keys: string[]): boolean {
    if (!this.at(...keys)) return false;
    keys.forEach(() => this.advance());
    return true;
  }

  /** Lists `what` among the things expected here, should this token turn out to be an error. */
  offer(what: string): void {
    this.expected.push(what);
  }

  expect(first: string, ...rest: string[]): void {
    if (!this.accept(first, ...rest)) throw this.unexpected();
  }

  /** Takes the longest phrase that is here, and gives its value. A phrase once begun must be finished. */
  choose<T>(phrases: Phrases<T>): T | undefined {
    let candidates = Object.keys(phrases);
    let taken = '';
    for (;;) {
      const longer = `${taken}${this.current.key} `;
      const matching = candidates.filter((phrase) => `${phrase} `.startsWith(longer));
      if (matching.length === 0) break;
      this.advance();
      candidates = matching;
      taken = longer;
    }
    this.expected.push(...candidates.map((phrase) => phrase.slice(taken.length)).filter((rest) => rest !== ''));
    const value = phrases[taken.trimEnd()];
    if (value === undefined && taken !== '') throw this.unexpected();
    return value;
  }

  expectOneOf<T>(phrases: Phrases<T>): T {
    const value = this.choose(phrases);
    if (value === undefined) throw this.unexpected();
    return value;
  }

  /** One item or more, with commas between. */
  list<T>(item: Rule<T>): T[] {
    const items = [item(this)];
    while (this.accept(',')) items.push(item(this));
    // A grown array keeps spare room, which over millions of rows doubles the tree.
    return items.length > 1 ? items.slice() : items;
  }

  parenthesized<T>(inside: Rule<T>): T {
    this.expect('(');
    const result = inside(this);
    this.expect(')');
    return result;
  }

  /** `(item, …)` */
  tuple<T>(item: Rule<T>): T[] {
    return this.parenthesized(() => this.list(item));
  }

  /** `(item, …)` or `()` */
  tupleOrEmpty<T>(item: Rule<T>): T[] {
    return this.parenthesized(() => (this.current.key === ')' ? [] : this.list(item)));
  }

  /** Every cycle in the grammar passes through here. */
  nested<T>(rule: Rule<T>): T {
    if (++this.depth > MAX_NESTING) throw this.limitExceeded(`is nested more than ${MAX_NESTING} levels deep`);
    const result = rule(this);
    this.depth--;
    return result;
  }

  /** The text from `start` to the end of the last token taken. */
  textFrom(start: number): string {
    return this.sql.slice(start, this.previousEnd);
  }

  get parameterCount(): number {
    return this.parameters;
  }

  /** Takes a `?` if one is here. */
  parameter(): ParameterValue | undefined {
    if (this.current.key !== '?') return undefined;
    const { start } = this.advance();
    return this.values(this.parameters++, start);
  }

  /** From here on the statement may hold a secret, so errors show none of its words. */
  concealWords(): void {
    this.nearSecret = true;
  }

  /** `wanted` is a phrase such as `a table name`. It is listed with all else that was tried here. */
  unexpected(...wanted: string[]): ThetisError {
    return unexpectedToken(this.sql, this.current, [...this.expected, ...wanted], this.nearSecret);
  }

  invalid(problem: string, offset: number): ThetisError {
    return syntaxError(this.sql, offset, problem);
  }

  unsupported(what: string, offset = this.current.start): ThetisError {
    return new ThetisError('unsupported', `${unsupported(what).message} (${placeOf(this.sql, offset)})`);
  }

  /** Refuses by name whichever of these constructs begins here. */
  refuse(constructs: Phrases<string>): void {
    for (const [phrase, what] of Object.entries(constructs)) {
      if (this.at(...phrase.split(' '))) throw this.unsupported(what);
    }
  }

  private limitExceeded(problem: string): ThetisError {
    return new ThetisError('limit-exceeded', `The statement ${problem} (${placeOf(this.sql, this.current.start)})`);
  }
}
