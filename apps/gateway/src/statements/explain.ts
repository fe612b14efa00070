import { explainPlan } from '@thetis/planner';
import type { Query } from '@thetis/query-tree';
import { bindInsert } from '@thetis/sql-binder';
import type { ExplainStatement } from '@thetis/sql-parser';
import { formatTableName } from '@thetis/types';
import type { StatementContext } from './context';
import { bindContext, plan, planContext } from './planning';
import { bindLimitedQuery } from './query';
import { type Result, rowsResult, textColumns } from './result';

async function linesOf(query: Query, context: StatementContext): Promise<string[]> {
  return explainPlan((await plan(query, context)).query, planContext(context));
}

async function explainLines({ statement }: ExplainStatement, context: StatementContext): Promise<string[]> {
  if (statement.kind === 'query') return linesOf((await bindLimitedQuery(statement, context)).query, context);
  const { table, query } = await bindInsert(statement, await bindContext(context));
  return [`INSERT INTO ${formatTableName(table)}`, ...(await linesOf(query, context)).map((line) => `  ${line}`)];
}

export async function explain(statement: ExplainStatement, context: StatementContext): Promise<Result> {
  const rows = (await explainLines(statement, context)).map((line) => [line]);
  return rowsResult(textColumns('Explain String'), rows);
}
