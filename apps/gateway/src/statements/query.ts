import { bindQuery, type BoundQuery } from '@thetis/sql-binder';
import type { QueryStatement } from '@thetis/sql-parser';
import type { StatementContext } from './context';
import { bindContext, plan } from './planning';
import type { Result } from './result';

/** `sql_select_limit` stands in for the LIMIT of an outermost query that has none. */
export async function bindLimitedQuery(
  { query: node }: QueryStatement,
  context: StatementContext,
): Promise<BoundQuery> {
  const count = context.variables.number('sql_select_limit');
  const limited =
    node.limit === undefined && Number.isSafeInteger(count) ? { ...node, limit: { count, offset: 0 } } : node;
  return bindQuery(limited, await bindContext(context));
}

export async function query(statement: QueryStatement, context: StatementContext): Promise<Result> {
  const bound = await bindLimitedQuery(statement, context);
  const batches = context.worker.execute(await plan(bound.query, context), context.call);
  return { kind: 'rows', columns: bound.columns, batches };
}
