import { anyWord } from '../clauses/name';
import type { Cursor } from '../cursor';
import { parenthesizedQuery, startsQuery } from '../queries/query';
import type { ComparisonOperatorName, ExprNode } from '../syntax/expression';
import { member } from './nested-values';
import { INFIX, type Infix, LEVEL } from './operators';
import { predicate } from './predicate';
import { primary } from './primary';

export function expression(cursor: Cursor): ExprNode {
  return cursor.nested(anyLevel);
}

/** An expression that stops before AND, OR, IN and their like, where those belong to the syntax around it. */
export function valueExpression(cursor: Cursor): ExprNode {
  return cursor.nested(() => operatorsFrom(cursor, LEVEL.comparison));
}

function anyLevel(cursor: Cursor): ExprNode {
  return operatorsFrom(cursor, LEVEL.pipes);
}

/** Reads an operand and every operator after it that binds at least as tightly as `level`. */
function operatorsFrom(cursor: Cursor, level: number): ExprNode {
  let left = prefixed(cursor, level);
  for (;;) {
    const infix = INFIX.get(cursor.token.key);
    if (!infix || infix.level < level) return left;
    left = applied(cursor, infix, left);
  }
}

function prefixed(cursor: Cursor, level: number): ExprNode {
  const { key } = cursor.token;
  if ((key === 'NOT' || key === '!') && level <= LEVEL.not) {
    cursor.advance();
    return { kind: 'not', operand: cursor.nested(() => operatorsFrom(cursor, LEVEL.not)) };
  }
  if (key === '-' || key === '+' || key === '~') {
    cursor.advance();
    return { kind: 'unary', operator: key, operand: cursor.nested(() => operatorsFrom(cursor, LEVEL.unary)) };
  }
  // Text already compares by its bytes.
  if (cursor.skip('BINARY')) return cursor.nested(() => operatorsFrom(cursor, LEVEL.unary));
  return primary(cursor);
}

function applied(cursor: Cursor, infix: Infix, left: ExprNode): ExprNode {
  switch (infix.kind) {
    case 'logical': {
      const operands = [left];
      while (INFIX.get(cursor.token.key) === infix) {
        cursor.advance();
        operands.push(operatorsFrom(cursor, infix.level + 1));
      }
      return { kind: 'logical', operator: infix.operator, operands, ...(infix.pipes && { pipes: true }) };
    }
    case 'binary':
      cursor.advance();
      return { kind: 'binary', operator: infix.operator, left, right: operatorsFrom(cursor, infix.level + 1) };
    case 'comparison':
      cursor.advance();
      return comparison(cursor, infix.operator, left);
    case 'predicate':
      return predicate(cursor, left);
    case 'member':
      return member(cursor, left);
    // As in Doris, text compares by its bytes under any collation.
    case 'collate':
      cursor.advance();
      anyWord(cursor, 'a collation');
      return left;
    case 'refused':
      throw cursor.unsupported(infix.what);
  }
}

function comparison(cursor: Cursor, operator: ComparisonOperatorName, left: ExprNode): ExprNode {
  if (!atQuantifier(cursor)) {
    return { kind: 'comparison', operator, left, right: operatorsFrom(cursor, LEVEL.comparison + 1) };
  }
  const quantifier = cursor.advance().key === 'ALL' ? 'all' : 'any';
  return { kind: 'quantified', operator, quantifier, operand: left, query: parenthesizedQuery(cursor) };
}

/** ANY and SOME are not reserved, and `any(x)` is an aggregate. */
function atQuantifier(cursor: Cursor): boolean {
  const { key } = cursor.token;
  if (key !== 'ANY' && key !== 'SOME') return key === 'ALL';
  return cursor.peek(1).key === '(' && startsQuery(cursor.peek(2));
}
