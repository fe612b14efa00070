import { string, wholeNumber } from '../clauses/constant';
import { columnName, columnNames, databaseName, isName, tableName } from '../clauses/name';
import { optionalPartitionNames } from '../clauses/partition-names';
import { optionalProperties, propertyList } from '../clauses/properties';
import type { Cursor, Phrases, Rule } from '../cursor';
import type { NameNode } from '../syntax/name';
import type { ShowSubjectNode } from '../syntax/show';
import type { AnalyzeStatement, Statement, StatisticsStatement, StatisticsTableNode } from '../syntax/statement';

export const STATISTICS_STATEMENTS: Phrases<Rule<Statement>> = {
  'ANALYZE TABLE': (cursor) => analyze(cursor, table(cursor)),
  'ANALYZE DATABASE': (cursor) => analyze(cursor, { kind: 'database', name: databaseName(cursor) }),
  'KILL ANALYZE': (cursor) => ({ kind: 'kill-analyze', id: wholeNumber(cursor) }),
  'DROP STATS': (cursor) => ({ kind: 'statistics', action: 'drop', target: table(cursor) }),
  'DROP CACHED STATS': (cursor) => ({ kind: 'statistics', action: 'drop-cached', target: table(cursor) }),
};

export const STATISTICS_SUBJECTS: Phrases<Rule<ShowSubjectNode>> = {
  ANALYZE: (cursor) => analyzeJobs(cursor, false),
  'AUTO ANALYZE': (cursor) => analyzeJobs(cursor, true),
  'TABLE STATS': (cursor) => ({ kind: 'table-stats', table: tableName(cursor) }),
};

function analyzeJobs(cursor: Cursor, auto: boolean): ShowSubjectNode {
  if (cursor.token.kind === 'number') return { kind: 'analyze', auto, id: wholeNumber(cursor) };
  return { kind: 'analyze', auto, table: isName(cursor.token) ? tableName(cursor) : undefined };
}

/** `[MODIFY COLUMN c] SET STATS (…) [PARTITION …]`, after `ALTER TABLE name`. */
export function optionalSetStats(cursor: Cursor, name: NameNode): StatisticsStatement | undefined {
  const ofColumn = cursor.at('MODIFY', 'COLUMN') && cursor.peek(3).key === 'SET' && cursor.peek(4).key === 'STATS';
  if (!ofColumn && !cursor.at('SET', 'STATS')) return undefined;
  const columns = cursor.skip('MODIFY', 'COLUMN') ? [columnName(cursor)] : [];
  cursor.expect('SET', 'STATS');
  propertyList(cursor);
  const partitions = optionalPartitionNames(cursor);
  return { kind: 'statistics', action: 'set', target: { kind: 'table', name, columns, partitions } };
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
function table(cursor: Cursor): StatisticsTableNode {
  const name = tableName(cursor);
  const partitions = optionalPartitionNames(cursor);
  const columns = cursor.at('(') ? columnNames(cursor) : [];
  return { kind: 'table', name, columns, partitions: partitions ?? optionalPartitionNames(cursor) };
}

function analyze(cursor: Cursor, target: AnalyzeStatement['target']): AnalyzeStatement {
  const options = new Set<string>();
  while (cursor.accept('WITH')) {
    options.add(cursor.token.key);
    cursor.expectOneOf(OPTIONS)(cursor);
  }
  optionalProperties(cursor);
  return { kind: 'analyze', target, sync: options.has('SYNC'), periodic: options.has('PERIOD') || options.has('CRON') };
}
