import { Cursor } from '../cursor';
import type { Span } from '../lexer/token';
import type { HintNode } from '../syntax/query';
import { constantText } from './constant';
import { anyWord, name } from './name';

/** The hints in the comments before the current token. Where no rule asks for them, they are plain comments. */
export function commentHints(cursor: Cursor): HintNode[] {
  return cursor.token.hints?.flatMap((span) => hintsIn(cursor.sql, span)) ?? [];
}

/** `[name, …]`, if it is here. */
export function bracketHints(cursor: Cursor): HintNode[] {
  if (!cursor.skip('[')) return [];
  const hints = cursor.list((): HintNode => {
    return { kind: 'hint', name: name(cursor, 'a hint').toLowerCase(), args: optionalSkew(cursor) };
  });
  cursor.expect(']');
  return hints;
}

/** The `[skew(column(values))]` after `shuffle`. */
function optionalSkew(cursor: Cursor): string[] {
  if (!cursor.skip('[')) return [];
  const words = [name(cursor, 'a hint'), ...hintArguments(cursor)];
  cursor.expect(']');
  return words;
}

function hintsIn(sql: string, span: Span): HintNode[] {
  const cursor = new Cursor(sql.slice(0, span.end), span.start);
  const hints: HintNode[] = [];
  while (cursor.token.kind !== 'end') {
    hints.push(hint(cursor));
    cursor.skip(',');
  }
  return hints;
}

function hint(cursor: Cursor): HintNode {
  if (cursor.skip('SET_VAR')) return { kind: 'set-var', settings: settings(cursor) };
  const hintName = anyWord(cursor, 'a hint').toLowerCase();
  return { kind: 'hint', name: hintName, args: cursor.at('(') ? hintArguments(cursor) : optionalSkew(cursor) };
}

function settings(cursor: Cursor): { name: string; value: string }[] {
  const result = [];
  cursor.expect('(');
  while (!cursor.accept(')')) {
    const variable = anyWord(cursor, 'a variable name').toLowerCase();
    cursor.expect('=');
    result.push({ name: variable, value: constantText(cursor, 'a value') });
    cursor.skip(',');
  }
  return result;
}

/** Each hint has a syntax of its own, such as `LEADING(a {b c})`, so its arguments are its tokens less the commas. */
function hintArguments(cursor: Cursor): string[] {
  const args: string[] = [];
  cursor.expect('(');
  let open = 0;
  while (open > 0 || !cursor.accept(')')) {
    if (cursor.token.kind === 'end' || cursor.token.kind === 'invalid') throw cursor.unexpected(')');
    const { key, text } = cursor.advance();
    if (key === '(') open++;
    if (key === ')') open--;
    if (key !== ',') args.push(text);
  }
  return args;
}
