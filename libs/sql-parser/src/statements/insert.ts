import { bracketHints, commentHints } from '../clauses/hints';
import { columnName, nameOrString, tableName } from '../clauses/name';
import { optionalPartitionNames } from '../clauses/partition-names';
import type { Cursor } from '../cursor';
import { expression } from '../expressions/expression';
import { query, startsQuery, surrounded } from '../queries/query';
import type { InsertStatement } from '../syntax/dml';
import type { ExprNode } from '../syntax/expression';
import type { WithNode } from '../syntax/query';

export function insert(cursor: Cursor, withClause: WithNode | undefined): InsertStatement {
  cursor.refuse({ 'INSERT IGNORE': 'INSERT IGNORE' });
  cursor.expect('INSERT');
  const leadingHints = commentHints(cursor);
  const target = insertTarget(cursor);
  const label = optionalLabel(cursor);
  const columns = cursor.at('(') && !startsQuery(cursor.peek(1)) ? cursor.tupleOrEmpty(columnName) : [];
  const hints = [...leadingHints, ...commentHints(cursor), ...bracketHints(cursor)];
  const source = surrounded(query(cursor), { with: withClause, orderBy: [] });
  cursor.refuse({ 'ON DUPLICATE': 'ON DUPLICATE KEY UPDATE' });
  return { kind: 'insert', ...target, label, columns: columns.length > 0 ? columns : undefined, hints, source };
}

type Target = Pick<InsertStatement, 'overwrite' | 'table' | 'branch' | 'partitions' | 'partitionValues'>;

export function insertTarget(cursor: Cursor): Target {
  const overwrites = cursor.expectOneOf({ INTO: false, 'OVERWRITE TABLE': true });
  if (!overwrites) cursor.skip('TABLE');
  // No list of columns has a `=` in it.
  if (cursor.peek(1).key === '(' && cursor.peek(3).key === '=')
    throw cursor.unsupported('INSERT into a table function, in place of SELECT … INTO OUTFILE,');
  const table = tableName(cursor);
  cursor.refuse({ '@ TAG': 'Writing to a tag' });
  const branch = cursor.skip('@', 'BRANCH') ? cursor.parenthesized(branchName) : undefined;
  if (overwrites && cursor.skip('PARTITION', '(', '*', ')')) return { overwrite: 'touched', table, branch };
  const target = { overwrite: overwrites ? 'chosen' : undefined, table, branch } as const;
  if (cursor.peek(3).key === '=' && cursor.skip('PARTITION'))
    return { ...target, partitionValues: cursor.tuple(partitionValue) };
  return { ...target, partitions: optionalPartitionNames(cursor) };
}

/** `b` or `'name' = 'b'` */
function branchName(cursor: Cursor): string {
  if (cursor.token.text.toLowerCase() === 'name' && cursor.peek(1).key === '=') {
    cursor.advance();
    cursor.advance();
  }
  return nameOrString(cursor, 'a branch name');
}

function partitionValue(cursor: Cursor): { column: string; value: ExprNode } {
  const column = columnName(cursor);
  cursor.expect('=');
  return { column, value: expression(cursor) };
}

/** `WITH label AS (…)` and `WITH label (a) AS (…)` open a query instead. */
export function optionalLabel(cursor: Cursor): string | undefined {
  if (['AS', '('].includes(cursor.peek(2).key) || !cursor.skip('WITH', 'LABEL')) return undefined;
  return nameOrString(cursor, 'a label');
}
