import { FILES } from '@thetis/connector-files';
import { connectorTypeNamed } from '@thetis/connectors';
import { type Clock, type Plan, SYSTEM } from '@thetis/contracts';
import { collectRows, type TextRow } from '@thetis/formats';
import { type PlanContext, planQuery } from '@thetis/planner';
import type { Query } from '@thetis/query-tree';
import { takesWork } from '@thetis/service-kit';
import type { BindContext } from '@thetis/sql-binder';
import { cacheUse } from '../variables/cache-use';
import { variableNamed } from '../variables/system-variables';
import type { StatementContext } from './context';
import { callFileFunction, callsForFiles } from './file-functions/call';
import { FILES_PUSHDOWN, narrowFileScans } from './file-functions/file-scans';
import { globalVariables, withLiveValues } from './variable-values';
import { supplySystemScans, SYSTEM_PUSHDOWN } from './information-schema/system-scans';
import { lookUp } from './lookup';
import { withOpenedText } from './sealed-text';
import { callTableFunction } from './show/table-functions';

export function clockOf({ session, variables }: StatementContext): Clock {
  return { now: session.since * 1000, timeZone: variables.text('time_zone') };
}

export async function bindContext(context: StatementContext): Promise<BindContext> {
  const { sql, text, session, variables } = context;
  // The binder asks for a variable without waiting, so the global ones are fetched if the statement may name one.
  const globals = text.includes('@@') ? await globalVariables(context) : variables;
  return {
    sql,
    session: {
      catalog: session.catalog,
      database: session.database,
      user: session.user,
      connectionId: session.client.id,
      ...clockOf(context),
      encryptionMode: variables.text('block_encryption_mode') || undefined,
      lastQueryId: session.lastQueryId,
      timeNames: variables.text('lc_time_names'),
      maxRecursionDepth: variables.number('cte_max_recursion_depth'),
      sqlMode: variables.text('sql_mode').split(','),
    },
    getTable: async (name) => withOpenedText(await lookUp(context).table(name), context),
    tableFunction: (node) => (callsForFiles(node) ? callFileFunction : callTableFunction)(node, context),
    variable: (node) =>
      node.kind === 'user-variable'
        ? variables.userValue(node.name)
        : withLiveValues(node.scope === 'global' ? globals : variables, context).literal(variableNamed(node.name)),
  };
}

const OWN_PUSHDOWNS = new Map([
  [SYSTEM, SYSTEM_PUSHDOWN],
  [FILES, FILES_PUSHDOWN],
]);

type Planning = Pick<StatementContext, 'variables' | 'worker' | 'call' | 'cluster'>;

export function planContext(
  { variables, worker, call, cluster }: Planning,
  timeZone = variables.text('time_zone'),
): PlanContext {
  return {
    pushdown: variables.flag('enable_pushdown'),
    rollups: variables.flag('enable_materialized_view_rewrite'),
    spread: cluster.nodes().filter(takesWork).length > 1,
    timeZone,
    pushdownOf: (connector) => OWN_PUSHDOWNS.get(connector) ?? connectorTypeNamed(connector).pushdown,
    evaluate: (query) => collectRows(worker.execute({ query, timeZone }, call)),
  };
}

export async function plan(query: Query, context: StatementContext): Promise<Plan> {
  const planning = planContext(context);
  const planned = await narrowFileScans(await planQuery(query, planning), context);
  return {
    query: await supplySystemScans(planned, context),
    timeZone: planning.timeZone,
    ...cacheUse(context.variables),
  };
}

/** For a query with few rows. */
export async function evaluate(query: Query, context: StatementContext): Promise<TextRow[]> {
  return collectRows(context.worker.execute(await plan(query, context), context.call));
}
