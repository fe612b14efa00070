import { string } from '../clauses/constant';
import { dottedName, isName, name } from '../clauses/name';
import type { Cursor, Phrases } from '../cursor';
import { parenthesizedQuery } from '../queries/query';
import type { CaseNode, ExprNode, TemporalNode } from '../syntax/expression';
import { call, plainCall } from './call';
import { expression } from './expression';
import { interval } from './interval';
import { arrayLiteral, mapOrStructLiteral } from './nested-values';
import { parameter } from './parameter';
import { parenthesizedExpression } from './parentheses';
import { specialForm } from './special-forms';
import { variable } from './variable';

const TEMPORAL_TYPES: Phrases<TemporalNode['type']> = {
  DATE: 'date',
  DATEV1: 'date',
  DATEV2: 'date',
  TIMESTAMP: 'datetime',
};

const CALLED_WITHOUT_PARENTHESES = new Set([
  'CURRENT_DATE',
  'CURRENT_TIME',
  'CURRENT_TIMESTAMP',
  'LOCALTIME',
  'LOCALTIMESTAMP',
  'CURRENT_USER',
  'SESSION_USER',
]);

const RESERVED_FUNCTION_NAMES = new Set(['CAST', 'DATABASE', 'IF', 'INSERT', 'LEFT', 'LIKE', 'REGEXP', 'RIGHT', 'XOR']);

/** Prefixes that say what every string is anyway. */
const UTF8_PREFIXES = new Set(['N', '_UTF8', '_UTF8MB3', '_UTF8MB4']);

/** An operand with no operator around it. */
export function primary(cursor: Cursor): ExprNode {
  const { kind, key } = cursor.token;
  if (kind === 'number') return { kind, text: cursor.advance().text };
  if (kind === 'string') return { kind, value: cursor.advance().text };
  if (kind === 'hex') return { kind, digits: cursor.advance().text };
  switch (key) {
    case 'NULL':
      cursor.advance();
      return { kind: 'null' };
    case 'TRUE':
    case 'FALSE':
      cursor.advance();
      return { kind: 'boolean', value: key === 'TRUE' };
    case '?':
      return parameter(cursor);
    case 'EXISTS':
      cursor.advance();
      return { kind: 'exists', query: parenthesizedQuery(cursor) };
    case '(':
      return parenthesizedExpression(cursor);
    case '[':
      return arrayLiteral(cursor);
    case '{':
      return mapOrStructLiteral(cursor);
    case '@':
    case '@@':
      return variable(cursor);
    case 'CASE':
      return caseExpression(cursor);
    case 'INTERVAL':
      return interval(cursor);
    default:
      return named(cursor);
  }
}

function named(cursor: Cursor): ExprNode {
  const { token } = cursor;
  const next = cursor.peek(1);
  if (next.key === '(' && (isName(token) || RESERVED_FUNCTION_NAMES.has(token.key))) {
    cursor.advance();
    const head = { name: token.text.toLowerCase(), offset: token.start };
    return specialForm(cursor, token.key, head) ?? call(cursor, head);
  }
  if (next.key === '(' && cursor.skip('DEFAULT')) {
    return { kind: 'column-default', ...cursor.parenthesized(() => dottedName(cursor, 'a column name', 4)) };
  }
  if (!isName(token)) throw cursor.unexpected('an expression');
  if (next.kind === 'string') {
    const type = TEMPORAL_TYPES[token.key];
    if (type) {
      cursor.advance();
      return { kind: 'temporal', type, value: string(cursor) };
    }
    // `b'01'` and `_gbk'a'` would otherwise pass for a column with an alias.
    if (next.start === token.end && /^(?:B|N|_\w+)$/.test(token.key)) {
      if (!UTF8_PREFIXES.has(token.key)) throw cursor.unsupported('A string with a prefix');
      cursor.advance();
      return { kind: 'string', value: string(cursor) };
    }
  }
  if (CALLED_WITHOUT_PARENTHESES.has(token.key) && next.key !== '.') {
    return plainCall({ name: cursor.advance().text.toLowerCase(), offset: token.start }, []);
  }
  return columnOrQualifiedCall(cursor);
}

function columnOrQualifiedCall(cursor: Cursor): ExprNode {
  const offset = cursor.token.start;
  const parts = [name(cursor)];
  while (cursor.token.key === '.') {
    cursor.advance();
    const part = name(cursor);
    if (parts.length === 1 && cursor.at('('))
      return call(cursor, { name: part.toLowerCase(), database: parts[0], offset });
    parts.push(part);
  }
  return { kind: 'column', parts, offset };
}

function caseExpression(cursor: Cursor): CaseNode {
  cursor.expect('CASE');
  const operand = cursor.at('WHEN') ? undefined : expression(cursor);
  const branches = [];
  cursor.expect('WHEN');
  do {
    const when = expression(cursor);
    cursor.expect('THEN');
    branches.push({ when, then: expression(cursor) });
  } while (cursor.accept('WHEN'));
  const otherwise = cursor.accept('ELSE') ? expression(cursor) : undefined;
  cursor.expect('END');
  return { kind: 'case', operand, branches, otherwise };
}
