import { explainPlan, planQuery } from '@thetis/planner';
import type { Query } from '@thetis/query-tree';
import type { ExplainStatement } from '@thetis/sql-parser';
import { formatTableName } from '@thetis/types';
import type { StatementContext } from './context';
import { bindWrite } from './dml/write';
import { lakeFacts } from './explain-lakes';
import { bindIcebergWrite } from './iceberg-writes/insert';
import { planContext } from './planning';
import { bindLimitedQuery } from './query';
import { type Result, rowsResult, textColumns } from './result';

const HEADINGS = { insert: 'INSERT INTO', update: 'UPDATE', delete: 'DELETE FROM' };

async function linesOf(query: Query, context: StatementContext): Promise<string[]> {
  const planning = planContext(context);
  const planned = await planQuery(query, planning);
  return explainPlan(planned, planning, await lakeFacts(planned, planning, context));
}

async function explainLines({ statement }: ExplainStatement, context: StatementContext): Promise<string[]> {
  if (statement.kind === 'query') return linesOf((await bindLimitedQuery(statement, context)).query, context);
  const iceberg = statement.kind === 'insert' ? await bindIcebergWrite(statement, context) : undefined;
  const { table, query } = iceberg ?? (await bindWrite(statement, context));
  const heading = `${HEADINGS[statement.kind]} ${formatTableName(table)}`;
  return [heading, ...(await linesOf(query, context)).map((line) => `  ${line}`)];
}

export async function explain(statement: ExplainStatement, context: StatementContext): Promise<Result> {
  const rows = (await explainLines(statement, context)).map((line) => [line]);
  return rowsResult(textColumns('Explain String'), rows);
}
