import { commentHints } from '../clauses/hints';
import type { Cursor } from '../cursor';
import { expression } from '../expressions/expression';
import type { ExprNode } from '../syntax/expression';
import type { SelectNode } from '../syntax/query';
import { optionalFrom } from './from';
import { optionalGroupBy } from './group-by';
import { selectItem } from './select-item';

/** One SELECT up to its ORDER BY, which belongs to the whole query. */
export function select(cursor: Cursor): SelectNode {
  cursor.expect('SELECT');
  const hints = commentHints(cursor);
  const distinct = cursor.skip('DISTINCT');
  const quantified = distinct || cursor.skip('ALL');
  return {
    kind: 'select',
    hints: quantified ? hints.concat(commentHints(cursor)) : hints,
    distinct,
    items: cursor.list(selectItem),
    from: optionalFrom(cursor),
    where: optionalCondition(cursor, 'WHERE'),
    groupBy: optionalGroupBy(cursor),
    having: optionalCondition(cursor, 'HAVING'),
    qualify: optionalCondition(cursor, 'QUALIFY'),
    orderBy: [],
  };
}

function optionalCondition(cursor: Cursor, keyword: string): ExprNode | undefined {
  return cursor.accept(keyword) ? expression(cursor) : undefined;
}
