import { setTimeout as delay } from 'node:timers/promises';
import { migrateSchema } from '../migrate-schema';
import { PostgresSession } from './postgres-session';

/** Its own, so that the database may hold other things, even tables of the same names. */
const SCHEMA = 'thetis';
/** "thetis" in ASCII. */
const LOCK_KEY = 0x746865746973;
const LOCK_ROUNDS = 30;
const LOCK_ROUND_MS = 100;

/** The keepalives have the server free the lock of a machine that has vanished in about ten seconds. */
const SESSION_SETTINGS = `
  set search_path = ${SCHEMA}; set client_encoding = 'UTF8'; set statement_timeout = 0;
  set tcp_keepalives_idle = 4; set tcp_keepalives_interval = 2; set tcp_keepalives_count = 3;
  set tcp_user_timeout = 10000;
  select set_config('synchronous_commit', 'on', false) where current_setting('synchronous_commit') = 'off'`;

export class DatabaseTaken extends Error {}

/**
 * Connects as the database's one user, and brings its schema up to date. The lock belongs to the connection that runs
 * every query, so a process that has lost the lock cannot write. `name` is unique to the process.
 */
export async function claimDatabase(url: string, name: string): Promise<PostgresSession> {
  const session = await PostgresSession.open(url, name);
  try {
    await configure(session);
    await lock(session, name);
    await migrateSchema(session.database, SCHEMA);
    await session.rows('create table if not exists holder (id integer primary key, name text not null)');
    await sortTextByBytes(session);
    return session;
  } catch (error) {
    await session.close();
    throw error;
  }
}

/** The last process to have used the database. Undefined if none has. */
export async function holderOf(session: PostgresSession): Promise<string | undefined> {
  return (await session.rows<{ name: string }>('select name from holder'))[0]?.name;
}

export async function setHolder(session: PostgresSession, name: string): Promise<void> {
  await session.rows('insert into holder values (1, $1) on conflict (id) do update set name = $1', name);
}

async function configure(session: PostgresSession): Promise<void> {
  await session.rows(SESSION_SETTINGS);
  const [{ encoding = 'unknown' } = {}] = await session.rows<{ encoding?: string }>(
    "select current_setting('server_encoding') as encoding",
  );
  if (encoding !== 'UTF8') throw new Error(`its encoding is ${encoding}; create it with ENCODING 'UTF8'`);
}

/** Waits only for a process that has just ended. One that waited on could take the lock when PostgreSQL restarts. */
async function lock(session: PostgresSession, name: string): Promise<void> {
  // The server may not know yet that this process has given up its earlier connection.
  await session.rows(
    'select pg_terminate_backend(pid) from pg_stat_activity where application_name = $1 and pid <> pg_backend_pid()',
    name,
  );
  for (let round = 0; round < LOCK_ROUNDS; round++) {
    const [row] = await session.rows<{ locked: boolean }>('select pg_try_advisory_lock($1) as locked', LOCK_KEY);
    if (row?.locked) return;
    await delay(LOCK_ROUND_MS);
  }
  throw new DatabaseTaken('another Thetis process is using it; an installation has one catalog-svc');
}

/** As SQLite does, whatever the database's collation is. */
async function sortTextByBytes(session: PostgresSession): Promise<void> {
  const changes = await session.rows<{ statement: string }>(
    `select format('alter table %I alter column %I type text collate "C"', table_name, column_name) as statement
     from information_schema.columns where table_schema = $1 and data_type = 'text' and collation_name is null`,
    SCHEMA,
  );
  if (changes.length > 0) await session.rows(changes.map(({ statement }) => statement).join(';'));
}
