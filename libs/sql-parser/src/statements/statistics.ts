import { string, wholeNumber } from '../clauses/constant';
import { columnNames, databaseName, tableName } from '../clauses/name';
import { optionalPartitionNames } from '../clauses/partition-names';
import { optionalProperties } from '../clauses/properties';
import type { Cursor, Phrases, Rule } from '../cursor';
import type { Statement, StatisticsStatement } from '../syntax/statement';

export const STATISTICS_STATEMENTS: Phrases<Rule<Statement>> = {
  'ANALYZE TABLE': (cursor) => analyze(cursor, table(cursor)),
  'ANALYZE DATABASE': (cursor) => analyze(cursor, { kind: 'database', name: databaseName(cursor) }),
  'DROP STATS': (cursor) => ({ kind: 'statistics', target: table(cursor) }),
  'DROP CACHED STATS': (cursor) => ({ kind: 'statistics', target: table(cursor) }),
};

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
