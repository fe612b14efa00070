import type { Cursor, Phrases } from '../cursor';
import type { ExprNode } from '../syntax/expression';
import { valueExpression } from './expression';
import { queryOrList } from './parentheses';

type PredicateRule = (cursor: Cursor, operand: ExprNode, negated: boolean) => ExprNode;

const NEGATABLE: Phrases<PredicateRule> = { BETWEEN: between, IN: within, LIKE: like, REGEXP: regexp, RLIKE: regexp };

/** Reads what follows `operand` in `operand IS …`, `operand [NOT] IN …` and their like. */
export function predicate(cursor: Cursor, operand: ExprNode): ExprNode {
  if (cursor.skip('IS')) {
    const negated = cursor.accept('NOT');
    const test = cursor.expectOneOf({ NULL: 'null', TRUE: 'true', FALSE: 'false' } as const);
    return { kind: 'is', operand, negated, test };
  }
  const negated = cursor.skip('NOT');
  return cursor.expectOneOf(NEGATABLE)(cursor, operand, negated);
}

function between(cursor: Cursor, operand: ExprNode, negated: boolean): ExprNode {
  const low = valueExpression(cursor);
  cursor.expect('AND');
  return { kind: 'between', operand, negated, low, high: valueExpression(cursor) };
}

function within(cursor: Cursor, operand: ExprNode, negated: boolean): ExprNode {
  const inside = queryOrList(cursor);
  return Array.isArray(inside)
    ? { kind: 'in-list', operand, negated, items: inside }
    : { kind: 'in-query', operand, negated, query: inside };
}

function like(cursor: Cursor, operand: ExprNode, negated: boolean): ExprNode {
  const pattern = valueExpression(cursor);
  return {
    kind: 'like',
    operand,
    negated,
    pattern,
    escape: cursor.accept('ESCAPE') ? valueExpression(cursor) : undefined,
  };
}

function regexp(cursor: Cursor, operand: ExprNode, negated: boolean): ExprNode {
  return { kind: 'regexp', operand, negated, pattern: valueExpression(cursor) };
}
