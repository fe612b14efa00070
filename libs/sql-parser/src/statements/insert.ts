import { bracketHints, commentHints } from '../clauses/hints';
import { columnName, nameOrString, tableName } from '../clauses/name';
import { optionalPartitionNames } from '../clauses/partition-names';
import type { Cursor } from '../cursor';
import { optionalWith, query, queryAfter, startsQuery, surrounded } from '../queries/query';
import type { WithNode } from '../syntax/query';
import type { InsertStatement, QueryStatement } from '../syntax/statement';
import { refuseUnsupportedStatement } from './unsupported';

/** Either may open with WITH, so only what follows that tells them apart. */
export function queryOrInsert(cursor: Cursor): QueryStatement | InsertStatement {
  const withClause = optionalWith(cursor);
  if (cursor.at('INSERT')) return insert(cursor, withClause);
  if (!startsQuery(cursor.token)) refuseUnsupportedStatement(cursor);
  return { kind: 'query', query: queryAfter(cursor, withClause) };
}

function insert(cursor: Cursor, withClause: WithNode | undefined): InsertStatement {
  cursor.refuse({ 'INSERT OVERWRITE': 'INSERT OVERWRITE', 'INSERT IGNORE': 'INSERT IGNORE' });
  cursor.expect('INSERT');
  const leadingHints = commentHints(cursor);
  cursor.expect('INTO');
  cursor.skip('TABLE');
  const table = tableName(cursor);
  const partitions = optionalPartitionNames(cursor);
  const label = optionalLabel(cursor);
  const columns = cursor.at('(') && !startsQuery(cursor.peek(1)) ? cursor.tupleOrEmpty(columnName) : [];
  const hints = [...leadingHints, ...commentHints(cursor), ...bracketHints(cursor)];
  const source = surrounded(query(cursor), { with: withClause, orderBy: [] });
  cursor.refuse({ 'ON DUPLICATE': 'ON DUPLICATE KEY UPDATE' });
  return { kind: 'insert', table, partitions, label, columns: columns.length > 0 ? columns : undefined, hints, source };
}

/** `WITH label AS (…)` and `WITH label (a) AS (…)` open a query instead. */
function optionalLabel(cursor: Cursor): string | undefined {
  if (['AS', '('].includes(cursor.peek(2).key) || !cursor.skip('WITH', 'LABEL')) return undefined;
  return nameOrString(cursor, 'a label');
}
