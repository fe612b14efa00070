import { type StoredTableName, SYSTEM } from '@thetis/contracts';
import { ThetisError, unknownName, unsupported } from '@thetis/errors';
import { scansIn } from '@thetis/query-tree';
import type { AsyncView } from '@thetis/schema';
import { defineAsyncView, setAsyncViewProperties } from '@thetis/sql-binder';
import type {
  AlterAsyncViewStatement,
  CreateAsyncViewStatement,
  DropAsyncViewStatement,
  PauseAsyncViewStatement,
  PropertiesNode,
  RefreshAsyncViewStatement,
  RefreshNode,
  ResumeAsyncViewStatement,
} from '@thetis/sql-parser';
import type { StatementContext } from '../context';
import { bindContext, clockOf, plan } from '../planning';
import { DONE, type Result } from '../result';
import { type AsyncTable, asyncTableNamed, findAsyncTable, redefine } from './async-table';
import { refreshView } from './refresh';
import { scheduleOf } from './schedule';
import { scheduleChanges } from './scheduler';
import { inTurn } from './turns';
import { absent, internalName } from './view';

const ALTER = 'ALTER MATERIALIZED VIEW';

export async function createAsyncView(statement: CreateAsyncViewStatement, context: StatementContext): Promise<Result> {
  const { session, store, call } = context;
  const { ifNotExists, refresh } = statement;
  const { database, name } = await internalName(statement.name, 'CREATE MATERIALIZED VIEW', context);
  if (ifNotExists && (await store.getTable({ database, name }, call).catch(absent))) return DONE;
  const startedAt = Date.now();
  const { definition, query, warnings } = await defineAsyncView(statement, await bindContext(context));
  // Their rows depend on a session, which a refresh does not have.
  if (scansIn(query).some(({ table }) => table.connector === SYSTEM)) {
    throw unsupported('information_schema or a metadata function in a materialized view');
  }
  const immediate = definition.asyncView.build === 'immediate';
  const asyncView = {
    ...withRefresh(definition.asyncView, refresh),
    ...(immediate && { lastRefresh: { startedAt }, rowsAsOf: startedAt }),
  };
  const rows = immediate ? await plan(query, context) : undefined;
  await store.createTable(
    { database, name, definition: { ...definition, asyncView }, ifNotExists, clock: clockOf(context), plan: rows },
    call,
  );
  await announce({ database, name }, context);
  for (const warning of warnings) session.warn(warning);
  return DONE;
}

export async function refreshAsyncView(
  statement: RefreshAsyncViewStatement,
  context: StatementContext,
): Promise<Result> {
  const table = await asyncTableNamed(statement.name, 'REFRESH MATERIALIZED VIEW', context);
  if (statement.partitions) throw unsupported('Refreshing some partitions of a materialized view');
  return { kind: 'ok', affectedRows: await refreshView(table, context), info: '' };
}

export async function alterAsyncView(
  { name, change }: AlterAsyncViewStatement,
  context: StatementContext,
): Promise<Result> {
  const { store, call } = context;
  const table = await asyncTableNamed(name, ALTER, context);
  switch (change.kind) {
    case 'refresh':
      await setAsyncView(table, withRefresh(table.definition.asyncView, change.refresh), context);
      break;
    case 'set-properties':
      await redefine(table, setAsyncViewProperties(table.definition, change.properties), context);
      break;
    // A refresh that runs finds its view by name, to keep its outcome there.
    case 'rename':
      await inTurn(table.id, call.signal, () => store.renameTable({ table, name: change.name }, call));
      break;
    case 'replace': {
      const by = await asyncTableNamed(
        { ...name, parts: [table.catalog, table.database, change.name] },
        ALTER,
        context,
      );
      if (by.id === table.id) throw new ThetisError('invalid-query', 'A materialized view cannot replace itself');
      const request = { table, by, swap: swaps(change.properties), force: true };
      const [first, second] = [Math.min(table.id, by.id), Math.max(table.id, by.id)];
      await inTurn(first, call.signal, () => inTurn(second, call.signal, () => store.replaceTable(request, call)));
    }
  }
  return DONE;
}

export async function pauseOrResume(
  { kind, name }: PauseAsyncViewStatement | ResumeAsyncViewStatement,
  context: StatementContext,
): Promise<Result> {
  const paused = kind === 'pause-async-view';
  const table = await asyncTableNamed(name, `${paused ? 'PAUSE' : 'RESUME'} MATERIALIZED VIEW JOB`, context);
  await setAsyncView(table, { ...table.definition.asyncView, paused }, context);
  return DONE;
}

export async function dropAsyncView(statement: DropAsyncViewStatement, context: StatementContext): Promise<Result> {
  const { ifExists } = statement;
  const lookUp = asyncTableNamed(statement.name, 'DROP MATERIALIZED VIEW', context);
  const table = await (ifExists ? lookUp.catch(absent) : lookUp);
  if (!table) return DONE;
  await context.store.dropTable({ database: table.database, name: table.name, ifExists, force: true }, context.call);
  return DONE;
}

function withRefresh(view: AsyncView, { method = view.method, trigger }: RefreshNode): AsyncView {
  return { ...view, method, schedule: trigger ? scheduleOf(trigger, view.timeZone, Date.now()) : view.schedule };
}

async function setAsyncView(table: AsyncTable, asyncView: AsyncView, context: StatementContext): Promise<void> {
  await redefine(table, { ...table.definition, asyncView }, context);
  await announce(table, context);
}

async function announce(name: StoredTableName, { store, call }: StatementContext): Promise<void> {
  // The change is committed, so it must reach the scheduler even if the statement is cancelled now.
  const table = await findAsyncTable(name, { store, call: { ...call, signal: new AbortController().signal } });
  if (table) scheduleChanges.emit('change', table);
}

function swaps({ swap = 'true', ...others }: PropertiesNode): boolean {
  const [other] = Object.keys(others);
  if (other !== undefined) throw unknownName('invalid-argument', `Unknown property '${other}'`, other, ['swap']);
  if (!/^(true|false)$/i.test(swap))
    throw new ThetisError('invalid-argument', "The property 'swap' must be true or false");
  return swap.toLowerCase() === 'true';
}
