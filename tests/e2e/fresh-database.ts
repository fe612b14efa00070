import { afterAll, beforeAll, beforeEach, onTestFinished } from 'vitest';
import { type Client, startThetis, type ThetisServer } from '../support/thetis-server';

function sessionOf({ connection, rows, result }: Client) {
  return {
    connection,
    rows,
    /** Resolves to the rows affected by the last statement. */
    async run(...statements: string[]) {
      let affected = 0;
      for (const sql of statements) {
        const [reply] = await connection.query(sql);
        affected = (reply as { affectedRows: number }).affectedRows;
      }
      return affected;
    },
    /** A line a row, sorted unless the query orders them. */
    async lines(sql: string) {
      const lines = (await rows(sql)).map((row) => row.map((cell) => cell ?? 'NULL').join(' '));
      return /ORDER BY/i.test(sql) ? lines : lines.sort();
    },
    async records(sql: string) {
      const { names, rows: cells } = await result(sql);
      return cells.map((row) => Object.fromEntries(names.map((name, index) => [name, row[index]])));
    },
    plan: async (sql: string) => (await rows(`EXPLAIN ${sql}`)).join('\n'),
  };
}

export type Session = ReturnType<typeof sessionOf>;

/** One server for a file, and for each of its tests a new session in an empty database `d`. */
export function useFreshDatabase() {
  let server: ThetisServer;
  let main: Session;

  async function connect() {
    const session = sessionOf(await server.connect({ database: 'd' }));
    onTestFinished(() => session.connection.destroy());
    return session;
  }

  beforeAll(async () => {
    server = await startThetis();
  });
  afterAll(() => server.stop());
  beforeEach(async () => {
    const admin = await server.connect();
    await admin.rows('DROP DATABASE IF EXISTS d FORCE');
    await admin.rows('CREATE DATABASE d');
    await admin.end();
    main = await connect();
  });

  return {
    connect,
    run: (...statements: string[]) => main.run(...statements),
    lines: (sql: string) => main.lines(sql),
    records: (sql: string) => main.records(sql),
    plan: (sql: string) => main.plan(sql),
    /** Fields are separated by commas. */
    load: (table: string, body: Parameters<ThetisServer['streamLoad']>[2], headers: Record<string, string> = {}) =>
      server.streamLoad('d', table, body, { column_separator: ',', ...headers }),
    dataDir: () => server.dataDir,
    kill: () => server.kill(),
    async restart(args: readonly string[] = []) {
      server = await server.restart({ args });
      main = await connect();
    },
  };
}
