import {
  type CallContext,
  keyOf,
  type StoreService,
  type TaskCommit,
  type TaskInfo,
  type TaskKey,
} from '@thetis/contracts';
import { unsupported } from '@thetis/errors';
import type { Client } from '@thetis/mysql-protocol';
import type { Properties } from '@thetis/types';
import { Session } from '../../sessions/session';
import type { VariableName } from '../../variables/system-variables';
import type { Variables } from '../../variables/variables';
import { deadlineOf, type StatementContext } from '../context';
import { untilSettled } from '../retry';
import type { Services } from '../services';
import { startTimer, writeTimeLimit } from '../time-limit';

const LAST_LOOK_MS = 10_000;

/** What a task keeps of the session that it stems from. */
export interface Origin {
  readonly user: string;
  readonly catalog: string;
  readonly database?: string;
  /** They hold over the global ones. */
  readonly variables: Properties;
}

export function valuesOf(variables: Variables, names: readonly VariableName[]): Properties {
  return Object.fromEntries(names.map((name) => [name, variables.text(name)]));
}

/** A context with a session that no client has. */
export async function contextFor(
  origin: Origin,
  sql: string,
  services: Readonly<Services>,
  call: CallContext,
): Promise<StatementContext> {
  const globals = await services.catalogs.getGlobalVariables({}, call);
  const client: Client = {
    id: 0,
    host: '',
    port: 0,
    signal: new AbortController().signal,
    close: () => undefined,
    readFile() {
      throw unsupported("Reading a client's file in a job");
    },
  };
  const session = new Session(client, origin.user, { ...globals, ...origin.variables });
  session.catalog = origin.catalog;
  if (origin.database !== undefined) session.databases.set(origin.catalog, origin.database);
  return { ...services, sql, text: sql, session, variables: session.variables, call };
}

/** Runs `write` as a statement is run: under `insert_timeout`, and again if a table changed under it. */
export async function asWrite<Outcome>(
  context: StatementContext,
  write: (context: StatementContext) => Promise<Outcome>,
): Promise<Outcome> {
  const limit = writeTimeLimit(context.variables);
  const limited = new AbortController();
  const timer = startTimer(limit, limited);
  const signal = AbortSignal.any([context.call.signal, limited.signal]);
  const call = { queryId: context.call.queryId, signal, deadline: deadlineOf(limit) };
  try {
    return await untilSettled(signal, () => write({ ...context, call }));
  } finally {
    clearTimeout(timer);
  }
}

/**
 * Gives the task's commit, and runs `write` only if it has none. The store is asked first because a statement that has
 * committed may no longer bind, and after a failure because a cancel may have come just too late.
 */
export async function commitOnce(
  task: CallContext & { readonly info: TaskInfo },
  store: StoreService,
  write: (task: TaskKey) => Promise<TaskCommit>,
): Promise<TaskCommit> {
  const key = keyOf(task.info);
  try {
    return (await store.findCommit({ task: key }, task)) ?? (await write(key));
  } catch (error) {
    const call = { queryId: task.queryId, signal: AbortSignal.timeout(LAST_LOOK_MS) };
    const commit = await store.findCommit({ task: key }, call).catch(() => undefined);
    if (commit) return commit;
    throw error;
  }
}
