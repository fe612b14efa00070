import { createHash } from 'node:crypto';
import { ANALYZE, type SubmitOptions } from '@thetis/contracts';
import { hasCode, ThetisError, unknownName } from '@thetis/errors';
import { isInternalTable, isView } from '@thetis/schema';
import { choosePartitions, isInformationSchema, resolveDatabaseName, resolveTableName } from '@thetis/sql-binder';
import type { AnalyzeStatement, StatisticsStatement, StatisticsTableNode } from '@thetis/sql-parser';
import type { Table, TableName } from '@thetis/types';
import type { StatementContext } from './context';
import { bigint, type Fields, listingOf, text } from './fields';
import type { Handlers } from './handler';
import { lookUp } from './lookup';
import { DONE, type Result, rowsResult } from './result';

/** A database with more tables than this is queued as its first tables finish. */
const MOST_QUEUED = 500;

const SUBMITTED: Fields<{ readonly id: number; readonly table: TableName }> = {
  Job_Id: bigint(({ id }) => id),
  Catalog_Name: text(({ table }) => table.catalog),
  DB_Name: text(({ table }) => table.database),
  Table_Name: text(({ table }) => table.name),
  Columns: text(() => '[]'),
};

export const nameOf = ({ catalog, database, name }: TableName): TableName => ({ catalog, database, name });

/** A hash, since three names together can be longer than a key. */
export const analyzeKeyOf = (table: TableName): string =>
  createHash('sha256')
    .update(JSON.stringify(nameOf(table)))
    .digest('base64url');

export const canBeAnalyzed = (table: Table): boolean => !isView(table) && !isInformationSchema(table.database);

async function checkedTable(target: StatisticsTableNode, context: StatementContext): Promise<Table> {
  const table = await lookUp(context).table(resolveTableName(target.name, context.session));
  if (target.partitions && isInternalTable(table)) choosePartitions(table, target.partitions);
  const names = table.columns.map(({ name }) => name);
  const known = new Set(names.map((name) => name.toLowerCase()));
  const unknown = target.columns.find((name) => !known.has(name.toLowerCase()));
  if (unknown !== undefined) {
    throw unknownName('unknown-column', `Unknown column '${unknown}' in '${table.name}'`, unknown, names);
  }
  return table;
}

async function tablesOf({ target }: AnalyzeStatement, context: StatementContext): Promise<TableName[]> {
  if (target.kind === 'table') {
    const table = await checkedTable(target, context);
    if (canBeAnalyzed(table)) return [nameOf(table)];
    context.session.warn(`'${table.name}' stores no rows, so none are counted`);
    return [];
  }
  const database = resolveDatabaseName(target.name, context.session);
  const listed = await lookUp(context).tables(database);
  if (isInformationSchema(database.database)) return [];
  return listed.filter(({ kind }) => kind === 'table').map(({ name }) => ({ ...database, name }));
}

async function analyze(statement: AnalyzeStatement, context: StatementContext): Promise<Result> {
  const { jobs, call, session, variables } = context;
  const tables = await tablesOf(statement, context);
  session.warn('Column statistics are not collected: ANALYZE counts all the rows of a table');
  if (statement.periodic) session.warn('ANALYZE runs once: WITH PERIOD and WITH CRON make no schedule');
  const timeoutMs = Math.max(variables.number('analyze_timeout'), 0) * 1000;
  const optionsFor = (table: TableName): SubmitOptions => ({ key: analyzeKeyOf(table), timeoutMs });

  if (statement.sync) {
    for (const table of tables) {
      await jobs.run(ANALYZE, { table }, call, optionsFor(table)).catch((error: unknown) => {
        const droppedSinceListed = statement.target.kind === 'database' && hasCode(error, 'unknown-table');
        if (!droppedSinceListed) throw error;
      });
    }
    return DONE;
  }

  const submitted: { id: number; table: TableName }[] = [];
  for (const table of tables) {
    const earlier = submitted.at(-MOST_QUEUED);
    // How it ended is for SHOW ANALYZE to tell.
    if (earlier) await jobs.wait(ANALYZE, earlier.id, call).catch(rethrowOutage);
    submitted.push({ id: (await jobs.submit(ANALYZE, { table }, call, optionsFor(table))).id, table });
  }
  const { columns, rows } = listingOf(SUBMITTED, submitted);
  return rowsResult(columns, rows);
}

function rethrowOutage(error: unknown): void {
  if (hasCode(error, 'unavailable')) throw error;
}

async function killAnalyze({ id }: { readonly id: number }, { jobs, call }: StatementContext): Promise<Result> {
  if (await jobs.cancel(ANALYZE, id, call)) return DONE;
  const [ended] = await jobs.listTasks(ANALYZE, call, { id });
  const problem = ended ? `The analyze job ${id} has already ended` : `Unknown analyze job ${id}; see SHOW ANALYZE`;
  throw new ThetisError('invalid-argument', problem);
}

async function changeStatistics({ action, target }: StatisticsStatement, context: StatementContext): Promise<Result> {
  const table = await checkedTable(target, context);
  if (action === 'set') {
    context.session.warn('No statistics are set: ANALYZE counts the rows of a table');
  } else if (action === 'drop-cached' || target.columns.length > 0 || target.partitions) {
    context.session.warn('No statistics are cached, or kept of columns or partitions; the count of rows stays');
  } else if (canBeAnalyzed(table)) {
    await context.statistics.dropStatistics(nameOf(table), context.call);
  }
  return DONE;
}

export const STATISTICS_HANDLERS = {
  analyze: { run: analyze },
  'kill-analyze': { run: killAnalyze },
  statistics: { run: changeStatistics },
} satisfies Partial<Handlers>;
