import { columnName, isName, name } from '../clauses/name';
import type { Cursor } from '../cursor';
import { expression } from '../expressions/expression';
import type { TableRefNode, UnnestNode } from '../syntax/query';
import { optionalTableAlias } from './alias';

export function withLateralViews(cursor: Cursor, table: TableRefNode): TableRefNode {
  let input = table;
  while (cursor.skip('LATERAL', 'VIEW')) {
    const outer = cursor.skip('OUTER');
    const offset = cursor.token.start;
    const generator = { name: name(cursor, 'a function').toLowerCase(), args: cursor.tupleOrEmpty(expression), offset };
    const viewName = name(cursor, 'an alias');
    cursor.expect('AS');
    input = { kind: 'lateral-view', input, outer, generator, alias: { name: viewName, columns: columns(cursor) } };
  }
  return input;
}

/** After a comma, what cannot be a bare name is the next table of the FROM clause. */
function columns(cursor: Cursor): string[] {
  const names = [columnName(cursor)];
  while (cursor.at(',') && isName(cursor.peek(1)) && !continuesTable(cursor)) {
    cursor.advance();
    names.push(columnName(cursor));
  }
  return names;
}

function continuesTable(cursor: Cursor): boolean {
  const after = cursor.peek(2);
  return (
    ['.', '(', 'AS'].includes(after.key) || (isName(after) && !['QUALIFY', 'ASOF', 'PROPERTIES'].includes(after.key))
  );
}

/** What follows the word UNNEST. */
export function unnest(cursor: Cursor): UnnestNode {
  const offset = cursor.token.start;
  const args = cursor.tuple(expression);
  const ordinality = cursor.skip('WITH', 'ORDINALITY');
  return { kind: 'unnest', args, ordinality, alias: optionalTableAlias(cursor), offset };
}
