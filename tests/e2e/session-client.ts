import type { ConnectionOptions, ResultSetHeader } from 'mysql2/promise';
import { onTestFinished } from 'vitest';
import type { ThetisServer } from '../support/thetis-server';

/** A client that also gives column names, OK packets and errors. It closes with its test. */
export async function openSession(server: ThetisServer, options: ConnectionOptions = {}) {
  const { connection: driver, rows } = await server.connect(options);
  const closed = new Promise((resolve) => driver.on('error', resolve).on('end', resolve));
  onTestFinished(() => driver.destroy());

  async function table(sql: string) {
    const [cells, fields] = await driver.query({ sql, rowsAsArray: true, typeCast: (field) => field.string('utf8') });
    return { columns: fields.map(({ name }) => name), rows: cells as unknown as (string | null)[][] };
  }

  return {
    driver,
    closed,
    id: driver.threadId,
    table,
    rows,
    /** Runs each statement, and gives the OK packet of the last. */
    async run(...statements: string[]) {
      let ok: ResultSetHeader | undefined;
      for (const sql of statements) [ok] = await driver.query<ResultSetHeader>(sql);
      return ok!;
    },
    /** `1146: Unknown table …` for a statement that fails. */
    failure: (sql: string) =>
      driver.query(sql).then(
        () => 'no error',
        ({ errno, message }) => `${errno}: ${message}`,
      ),
  };
}
