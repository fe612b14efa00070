import { hasCode, ThetisError } from '@thetis/errors';
import { planQuery } from '@thetis/planner';
import type { RefreshOutcome } from '@thetis/schema';
import { bindRefresh } from '@thetis/sql-binder';
import { formatTableName, INTERNAL, type Table, type TableName } from '@thetis/types';
import type { StatementContext } from '../context';
import { planContext } from '../planning';
import { untilSettled } from '../retry';
import { type AsyncTable, lookUpAgain, redefine } from './async-table';
import { inTurn } from './turns';

/** A refresh needs no session. */
type RefreshContext = Pick<StatementContext, 'variables' | 'call' | 'catalogs' | 'store' | 'worker'>;

/** Replaces the view's rows in one write, and keeps the outcome with the view. Resolves to the number of rows. */
export function refreshView(table: AsyncTable, context: RefreshContext): Promise<number> {
  return inTurn(table.id, context.call.signal, async () => {
    const startedAt = Date.now();
    let rows: number;
    try {
      rows = await untilSettled(context.call.signal, () => overwrite(table, startedAt, context));
    } catch (error) {
      const expected = error instanceof ThetisError;
      const message = expected ? error.message : "Internal error. The server's log has the details";
      await record(table, { startedAt, error: message }, context);
      if (!expected) throw error;
      throw new ThetisError(error.code, `Cannot refresh '${formatTableName(table)}': ${message}`, { cause: error });
    }
    await record(table, { startedAt }, context);
    return rows;
  });
}

async function overwrite(table: AsyncTable, startedAt: number, context: RefreshContext): Promise<number> {
  const { definition } = table;
  const { query: stored, user, timeZone } = definition.asyncView;
  const clock = { now: startedAt * 1000, timeZone };
  const session = { ...clock, catalog: stored.catalog, database: stored.database, user, connectionId: 0 };
  const query = await bindRefresh(definition, { session, getTable: (name) => currentTable(name, context) });
  const columns = definition.columns.map(({ id }) => id);
  const write = {
    kind: 'rows',
    table,
    clock,
    columns,
    plan: { query: await planQuery(query, planContext(context, timeZone)), timeZone },
    overwrite: 'chosen',
  } as const;
  return (await context.store.write({ write }, context.call)).rows;
}

/** A cached description would hide a change of the source's columns. */
async function currentTable(name: TableName, { catalogs, call }: RefreshContext): Promise<Table> {
  const { catalog, database } = name;
  if (catalog !== INTERNAL) await catalogs.refresh({ catalog, database, table: name.name }, call);
  return catalogs.getTable(name, call);
}

async function record(table: AsyncTable, lastRefresh: RefreshOutcome, { store, call }: RefreshContext): Promise<void> {
  // A refresh that was cancelled has an outcome too.
  const access = { store, call: { queryId: call.queryId, signal: new AbortController().signal } };
  for (let current = await lookUpAgain(table, access); current; current = await lookUpAgain(table, access)) {
    const { definition } = current;
    const rowsAsOf = lastRefresh.error === undefined ? lastRefresh.startedAt : definition.asyncView.rowsAsOf;
    try {
      await redefine(current, { ...definition, asyncView: { ...definition.asyncView, lastRefresh, rowsAsOf } }, access);
      return;
    } catch (error) {
      if (!hasCode(error, 'table-changed', 'unknown-table')) throw error;
    }
  }
}
