import { string, wholeNumber } from '../clauses/constant';
import { columnName, columnNames, databaseName, tableName } from '../clauses/name';
import { optionalPartitionNames } from '../clauses/partition-names';
import { optionalProperties, propertyList } from '../clauses/properties';
import type { Cursor, Phrases, Rule } from '../cursor';
import type { NameNode } from '../syntax/name';
import type { Statement, StatisticsStatement } from '../syntax/statement';

export const STATISTICS_STATEMENTS: Phrases<Rule<Statement>> = {
  'ANALYZE TABLE': (cursor) => analyze(cursor, table(cursor)),
  'ANALYZE DATABASE': (cursor) => analyze(cursor, { kind: 'database', name: databaseName(cursor) }),
  'DROP STATS': (cursor) => ({ kind: 'statistics', target: table(cursor) }),
  'DROP CACHED STATS': (cursor) => ({ kind: 'statistics', target: table(cursor) }),
};

/** `[MODIFY COLUMN c] SET STATS (…) [PARTITION …]`, after `ALTER TABLE name`. */
export function optionalSetStats(cursor: Cursor, name: NameNode): StatisticsStatement | undefined {
  const ofColumn = cursor.at('MODIFY', 'COLUMN') && cursor.peek(3).key === 'SET' && cursor.peek(4).key === 'STATS';
  if (!ofColumn && !cursor.at('SET', 'STATS')) return undefined;
  const columns = cursor.skip('MODIFY', 'COLUMN') ? [columnName(cursor)] : [];
  cursor.expect('SET', 'STATS');
  propertyList(cursor);
  return { kind: 'statistics', target: { kind: 'table', name, columns, partitions: optionalPartitionNames(cursor) } };
}

const nothing = (): undefined => undefined;

/** What may follow WITH, and the rule for its value. */
const OPTIONS: Phrases<Rule<unknown>> = {
  SYNC: nothing,
  FULL: nothing,
  INCREMENTAL: nothing,
  SQL: nothing,
  HISTOGRAM: nothing,
  'SAMPLE ROWS': wholeNumber,
  'SAMPLE PERCENT': wholeNumber,
  BUCKETS: wholeNumber,
  PERIOD: wholeNumber,
  CRON: string,
};

/** ANALYZE has its partitions before its columns, and DROP STATS after them. */
function table(cursor: Cursor): StatisticsStatement['target'] {
  const name = tableName(cursor);
  const partitions = optionalPartitionNames(cursor);
  const columns = cursor.at('(') ? columnNames(cursor) : [];
  return { kind: 'table', name, columns, partitions: partitions ?? optionalPartitionNames(cursor) };
}

function analyze(cursor: Cursor, target: StatisticsStatement['target']): StatisticsStatement {
  while (cursor.accept('WITH')) cursor.expectOneOf(OPTIONS)(cursor);
  optionalProperties(cursor);
  return { kind: 'statistics', target };
}
