import { randomBytes } from 'node:crypto';
import { MARIADB, POSTGRESQL } from '@thetis/testbed';
import { createConnection, type RowDataPacket } from 'mysql2/promise';
import pg from 'pg';

/**
 * A database and a user of its own on a real server. It starts with two views: `endless` yields rows for ever, and
 * `sleepy` runs for ever and yields none.
 */
export interface Fixture {
  readonly port: number;
  /** What Thetis calls a database: a schema in PostgreSQL. */
  readonly database: string;
  readonly user: string;
  readonly password: string;
  /** URL parameters in this source's spelling. */
  readonly requireTls: string;
  readonly shortConnectTimeout: string;
  properties(url?: { port?: number; parameters?: string }): Record<string, string>;
  /** Runs statements as the administrator. Names take double quotes, and a backslash is plain text. */
  run(sql: string): Promise<unknown>;
  analyze(table: string): Promise<unknown>;
  /** How many statements the user has running on the two views, by the server's own account. */
  countScans(): Promise<number>;
  endSessions(): Promise<unknown>;
  drop(): Promise<void>;
}

function newAccount() {
  const name = `connector_${randomBytes(4).toString('hex')}`;
  return { database: name, user: name, password: `secret-${randomBytes(8).toString('hex')}` };
}

export async function createPostgresql(encoding = 'UTF8'): Promise<Fixture> {
  const account = newAccount();
  const { database, user, password } = account;
  const server = new pg.Client(POSTGRESQL.login);
  await server.connect();
  await server.query(`CREATE ROLE ${user} LOGIN PASSWORD '${password}' IN ROLE pg_read_all_data`);
  await server.query(`CREATE DATABASE ${database} TEMPLATE template0 ENCODING ${encoding} LC_COLLATE 'C' LC_CTYPE 'C'`);
  const admin = new pg.Client({ ...POSTGRESQL.login, database });
  await admin.connect();
  await admin.query(`CREATE SCHEMA ${database}; SET search_path = ${database};
    CREATE VIEW endless AS SELECT generate_series(1, 1000000000000) AS n;
    CREATE VIEW sleepy AS SELECT 1 AS n FROM pg_sleep(600)`);

  const sessions = `FROM pg_stat_activity WHERE usename = '${user}'`;
  return {
    ...account,
    port: POSTGRESQL.login.port,
    requireTls: 'sslmode=require',
    shortConnectTimeout: 'connectTimeout=2',
    properties: ({ port = POSTGRESQL.login.port, parameters = '' } = {}) => ({
      type: 'jdbc',
      jdbc_url: `jdbc:postgresql://127.0.0.1:${port}/${database}?currentSchema=${database}&${parameters}`,
      user,
      password,
    }),
    run: (sql) => admin.query(sql),
    analyze: (table) => admin.query(`ANALYZE "${table}"`),
    countScans: async () =>
      (await server.query(`SELECT ${sessions} AND state = 'active' AND query ~ 'endless|sleepy'`)).rows.length,
    endSessions: () => server.query(`SELECT pg_terminate_backend(pid) ${sessions}`),
    async drop() {
      await admin.end();
      await server.query(`DROP DATABASE ${database} (FORCE)`);
      await server.query(`DROP ROLE ${user}`);
      await server.end();
    },
  };
}

export async function createMariadb(): Promise<Fixture> {
  const account = newAccount();
  const { database, user, password } = account;
  const admin = await createConnection({ ...MARIADB.login, multipleStatements: true });
  await admin.query(`CREATE DATABASE ${database}; USE ${database};
    CREATE USER ${user} IDENTIFIED BY '${password}'; GRANT SELECT ON ${database}.* TO ${user};
    SET sql_mode = 'ANSI_QUOTES,NO_BACKSLASH_ESCAPES,ALLOW_INVALID_DATES', time_zone = '+00:00';
    CREATE VIEW endless AS SELECT seq AS n FROM seq_1_to_1000000000000;
    CREATE VIEW sleepy AS SELECT seq AS n FROM seq_1_to_6000 WHERE SLEEP(0.1) = 2`);

  async function sessions(condition: string) {
    const sql = `SELECT id FROM information_schema.PROCESSLIST WHERE user = '${user}' AND ${condition}`;
    return (await admin.query<RowDataPacket[]>(sql))[0];
  }
  const endSessions = () => admin.query(`KILL USER ${user}`);
  return {
    ...account,
    port: MARIADB.login.port,
    requireTls: 'sslMode=REQUIRED',
    shortConnectTimeout: 'connectTimeout=2000',
    properties: ({ port = MARIADB.login.port, parameters = '' } = {}) => ({
      type: 'jdbc',
      jdbc_url: `jdbc:mysql://127.0.0.1:${port}/${database}?${parameters}`,
      user,
      password,
    }),
    run: (sql) => admin.query(sql),
    analyze: (table) => admin.query(`ANALYZE TABLE "${table}"`),
    countScans: async () => (await sessions("info RLIKE 'endless|sleepy'")).length,
    endSessions,
    async drop() {
      await endSessions();
      await admin.query(`DROP DATABASE ${database}; DROP USER ${user}`);
      await admin.end();
    },
  };
}

export const FIXTURES = [
  { connector: 'postgresql', create: () => createPostgresql() },
  { connector: 'mysql', create: createMariadb },
];
