import { type Plan, type RowWrite, VIEW_REFRESH, type ViewBuild, type ViewRefresh } from '@thetis/contracts';
import { hasCode, ThetisError } from '@thetis/errors';
import type { RunningTask } from '@thetis/jobs';
import type { AsyncTable, AsyncTableDefinition, AsyncView, RefreshOutcome } from '@thetis/schema';
import { bindRefresh } from '@thetis/sql-binder';
import { formatTableName, type Properties } from '@thetis/types';
import type { StatementContext } from '../context';
import { callFileFunction } from '../file-functions/call';
import { asWrite, commitOnce, contextFor, type Origin, valuesOf } from '../jobs/task-context';
import { currentTable } from '../lookup';
import { clockOf, plan } from '../planning';
import { openText, withOpenedText } from '../sealed-text';
import type { Services } from '../services';

const UNWANTED = new ThetisError('cancelled', "The view's schedule was paused or removed");

/** Those of a statement's session that hold for the refresh that it asks for. */
export function refreshVariables({ variables }: StatementContext): Properties {
  return valuesOf(variables, ['insert_timeout', 'enable_pushdown', 'enable_materialized_view_rewrite']);
}

/** Makes a view together with its first rows. */
export async function buildView(
  { variables, definition, ...request }: ViewBuild,
  running: RunningTask<ViewBuild>,
  services: Services,
): Promise<void> {
  await commitOnce(running, services.store, async (task) => {
    const opened = await contextFor(originOf(definition.asyncView, variables), '', services, running);
    const startedAt = opened.session.since;
    const asyncView = { ...definition.asyncView, lastRefresh: { startedAt }, rowsAsOf: startedAt, builtBy: task };
    return asWrite(opened, async (context) => {
      const rows = await planRows(definition, context);
      const table = { ...request, definition: { ...definition, asyncView }, clock: clockOf(context), plan: rows, task };
      return { receipt: await context.store.createTable(table, context.call) };
    });
  });
}

/** Replaces the view's rows in one write, and keeps the outcome with the view. Resolves to the number of rows. */
export async function refreshView(
  { viewId: id, manual }: ViewRefresh,
  running: RunningTask<ViewRefresh>,
  services: Services,
): Promise<number> {
  const { store, jobs, lifecycle } = services;
  const [view] = await store.listAsyncViews({ id }, running);
  if (!view) throw new ThetisError('unknown-table', 'The materialized view was dropped before its refresh');
  // That of the first attempt, which may be the one whose rows are stored.
  const startedAt = running.info.startedAt ?? Date.now();
  // A refresh that was cancelled has an outcome too.
  const note = (outcome: RefreshOutcome): Promise<void> =>
    store.noteRefresh({ id, outcome }, { queryId: running.queryId, signal: new AbortController().signal });

  const { receipt } = await commitOnce(running, store, async (task) => {
    const { asyncView } = view.table.definition;
    // The turn may have waited for another refresh, or for a restart.
    if (!manual && (asyncView.paused || !asyncView.schedule)) {
      await jobs.cancel(VIEW_REFRESH, running.info.id, running);
      throw UNWANTED;
    }
    const origin = originOf(asyncView, manual?.variables);
    return asWrite(await contextFor(origin, '', services, running), async (context) => ({
      receipt: await store.write({ write: await overwrite(view.table, context), task }, context.call),
    }));
  }).catch(async (error: unknown) => {
    // After an outage the task is soon tried again. After a shutdown, that may be a long time away.
    if (error === UNWANTED || (hasCode(error, 'unavailable') && lifecycle.state !== 'stopping')) throw error;
    const expected = error instanceof ThetisError;
    const message = expected ? error.message : "Internal error. The server's log has the details";
    await note({ startedAt, error: message });
    if (!expected) throw error;
    throw new ThetisError(error.code, `Cannot refresh '${formatTableName(view.table)}': ${message}`, { cause: error });
  });
  await note({ startedAt });
  return receipt?.rows ?? 0;
}

function originOf({ user, query, timeZone }: AsyncView, variables?: Properties): Origin {
  return { user, catalog: query.catalog, database: query.database, variables: { ...variables, time_zone: timeZone } };
}

async function overwrite(table: AsyncTable, context: StatementContext): Promise<RowWrite> {
  const columns = table.definition.columns.map(({ id }) => id);
  const rows = await planRows(table.definition, context);
  return { kind: 'rows', table, clock: clockOf(context), columns, plan: rows, overwrite: 'chosen' };
}

async function planRows(definition: AsyncTableDefinition, context: StatementContext): Promise<Plan> {
  const { catalog, database, user } = context.session;
  const clock = clockOf(context);
  const session = { ...clock, catalog, database, user, connectionId: 0 };
  const asyncView = { ...definition.asyncView, query: await openText(definition.asyncView.query, context) };
  const query = await bindRefresh(
    { ...definition, asyncView },
    {
      session,
      getTable: async (name) => withOpenedText(await currentTable(name, context), context),
      tableFunction: (node) => callFileFunction(node, context),
    },
  );
  return plan(query, context);
}
