import { UNFINISHED, VIEW_REFRESH, viewJobName } from '@thetis/contracts';
import { ThetisError, unknownName } from '@thetis/errors';
import { isView } from '@thetis/schema';
import {
  formatCreateAsyncView,
  formatCreateView,
  resolveDatabaseName,
  resolveTableName,
  viewNameOn,
} from '@thetis/sql-binder';
import type { NameNode } from '@thetis/sql-parser';
import { INTERNAL } from '@thetis/types';
import { COLLATION } from '../../variables/character-set';
import type { StatementContext } from '../context';
import { timeTextFor } from '../jobs/task-fields';
import { lookUp } from '../lookup';
import { internalTableNamed, quoteName } from '../names';
import { textColumns } from '../result';
import { asyncTableNamed } from '../views/async-table';
import { viewNamed } from '../views/view';
import type { Listing, Shows, Subject } from './listing';
import { refreshState } from './materialized-views';

const SHOW_MATERIALIZED = 'SHOW CREATE MATERIALIZED VIEW';

async function showViews({ full, database }: Subject<'views'>, context: StatementContext): Promise<Listing> {
  const name = resolveDatabaseName(database ?? { parts: [] }, context.session);
  const tables = await lookUp(context).tables(name);
  const views = tables.flatMap((table) => (table.kind === 'view' ? table.name : []));
  return {
    columns: textColumns(`Tables_in_${name.database}`, ...(full ? ['Table_type'] : [])),
    rows: views.map((view) => (full ? [view, 'VIEW'] : [view])),
  };
}

async function showCreateView({ name }: Subject<'create-view'>, context: StatementContext): Promise<Listing> {
  const named = resolveTableName(name, context.session);
  const external = named.catalog === INTERNAL ? undefined : await lookUp(context).table(named);
  const view = external && isView(external) ? external : await viewNamed(name, 'SHOW CREATE VIEW', context);
  return {
    columns: textColumns('View', 'Create View', 'character_set_client', 'collation_connection'),
    rows: [[view.name, view.createText ?? formatCreateView(view), 'utf8mb4', COLLATION]],
  };
}

async function showSyncView(node: NameNode, on: NameNode, context: StatementContext): Promise<Listing> {
  const table = await internalTableNamed(on, SHOW_MATERIALIZED, context);
  const name = viewNameOn(table, node.parts);
  const { rollups } = table.definition;
  const rollup = rollups.find((each) => each.name === name);
  if (!rollup) {
    const names = rollups.map((each) => each.name);
    throw unknownName('unknown-table', `Table '${table.name}' has no materialized view '${name}'`, name, names);
  }
  if (rollup.query === undefined) {
    throw new ThetisError('invalid-query', `'${name}' is a rollup, which SHOW CREATE TABLE shows`);
  }
  return {
    columns: textColumns('TableName', 'ViewName', 'CreateStmt'),
    rows: [[table.name, name, `CREATE MATERIALIZED VIEW ${quoteName(name)} AS ${rollup.query}`]],
  };
}

/** Doris's two columns, and then the view's state. */
async function showAsyncView(name: NameNode, context: StatementContext): Promise<Listing> {
  const table = await asyncTableNamed(name, SHOW_MATERIALIZED, context);
  const view = table.definition.asyncView;
  const { store, jobs, call } = context;
  await store.awaitViewJobs({}, call);
  const [job] = await jobs.listJobs(VIEW_REFRESH, call, viewJobName(table));
  const tasks = await jobs.listTasks(VIEW_REFRESH, call, { jobName: viewJobName(table), states: UNFINISHED });
  const time = timeTextFor(context);
  const cells = {
    'Materialized View': table.name,
    'Create Materialized View': formatCreateAsyncView(table),
    JobState: tasks.some(({ payload }) => payload.manual !== undefined || !view.paused)
      ? 'REFRESHING'
      : view.paused
        ? 'PAUSED'
        : 'IDLE',
    RefreshState: refreshState(view),
    LastRefreshTime: time(view.lastRefresh?.startedAt),
    ErrorMsg: view.lastRefresh?.error ?? null,
    RowsAsOf: time(view.rowsAsOf),
    NextRefreshTime: time(job?.nextTurnAt),
    TimeZone: view.timeZone,
  };
  return { columns: textColumns(...Object.keys(cells)), rows: [Object.values(cells)] };
}

export const VIEW_SHOWS = {
  views: { list: showViews },
  'create-view': { list: showCreateView },
  'create-materialized-view': {
    list: ({ name, table }, context) => (table ? showSyncView(name, table, context) : showAsyncView(name, context)),
  },
} satisfies Partial<Shows>;
