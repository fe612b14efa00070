import { ANALYZE, type TableStatistics, type TaskInfo, type TaskState } from '@thetis/contracts';
import { isInternalTable } from '@thetis/schema';
import { resolveTableName } from '@thetis/sql-binder';
import { formatInstant, type TableName } from '@thetis/types';
import type { StatementContext } from '../context';
import { bigint, type Field, type Fields, listingOf, text } from '../fields';
import { lookUp } from '../lookup';
import { analyzeKeyOf, canBeAnalyzed, nameOf } from '../statistics';
import type { Listing, Shows, Subject } from './listing';

type Analysis = TaskInfo<{ readonly table: TableName }>;

/** Doris has no state for a job that was killed. */
const STATES: Record<TaskState, string> = {
  pending: 'PENDING',
  running: 'RUNNING',
  succeeded: 'FINISHED',
  failed: 'FAILED',
  cancelled: 'FAILED',
};

function time<Row>({ variables }: StatementContext, instantOf: (row: Row) => number | undefined): Field<Row> {
  return text((row) => {
    const instant = instantOf(row);
    return instant === undefined ? undefined : formatInstant(instant, variables.text('time_zone'));
  });
}

function progressOf({ state }: Analysis): string {
  const count = (shown: string): number => Number(STATES[state] === shown);
  return `${count('FINISHED')} Finished | ${count('FAILED')} Failed | ${count('RUNNING')} In Progress | 1 Total`;
}

async function showAnalyze({ auto, id, table }: Subject<'analyze'>, context: StatementContext): Promise<Listing> {
  const key = table && analyzeKeyOf(await lookUp(context).table(resolveTableName(table, context.session)));
  const fields: Fields<Analysis> = {
    job_id: bigint((task) => task.id),
    catalog_name: text(({ payload }) => payload.table.catalog),
    db_name: text(({ payload }) => payload.table.database),
    tbl_name: text(({ payload }) => payload.table.name),
    col_name: text(() => '[]'),
    job_type: text(() => 'MANUAL'),
    analysis_type: text(() => 'FUNDAMENTALS'),
    message: text(({ error }) => error?.message ?? ''),
    last_exec_time_in_ms: time(context, ({ endedAt, startedAt }) => endedAt ?? startedAt),
    state: text(({ state }) => STATES[state]),
    progress: text(progressOf),
    schedule_type: text(() => 'ONCE'),
    start_time: time(context, ({ startedAt }) => startedAt),
    end_time: time(context, ({ endedAt }) => endedAt),
    priority: text(() => 'MANUAL'),
    enable_partition: text(() => 'false'),
  };
  // Nothing is analyzed automatically.
  return listingOf(fields, auto ? [] : await context.jobs.listTasks(ANALYZE, context.call, { id, key }));
}

async function showTableStats(subject: Subject<'table-stats'>, context: StatementContext): Promise<Listing> {
  const { statistics, store, call } = context;
  const table = await lookUp(context).table(resolveTableName(subject.table, context.session));
  const found = canBeAnalyzed(table) ? await statistics.findStatistics(nameOf(table), call) : undefined;
  const rows =
    found?.rowCount ??
    (isInternalTable(table) ? (await store.measureTable({ table }, call)).rows : table.estimatedRows);
  const fields: Fields<TableStatistics | undefined> = {
    updated_rows: bigint(),
    query_times: bigint(),
    row_count: bigint(() => rows ?? -1),
    updated_time: time(context, (kept) => kept?.analyzedAt),
    columns: text(() => '[]'),
    trigger: text((kept) => kept && 'MANUAL'),
    new_partition: text(),
    user_inject: text(() => 'false'),
    enable_auto_analyze: text(() => 'false'),
    last_analyze_time: time(context, (kept) => kept?.analyzedAt),
  };
  return listingOf(fields, [found]);
}

export const STATISTICS_SHOWS = {
  analyze: { list: showAnalyze, likeColumn: 'tbl_name' },
  'table-stats': { list: showTableStats },
} satisfies Partial<Shows>;
