import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { type Client, startThetis, type ThetisServer } from '../../support/thetis-server';

/** Lines of `SQL => expected`. */
const cases = (text: string) =>
  text
    .trim()
    .split('\n')
    .map((line) => line.trim().split(/ =>(?: |$)/) as [string, string]);

/** One server for a file, with the tables `t` and `clocks`, and whatever `setUp` makes. */
export function useAnswers(...setUp: string[]) {
  let server: ThetisServer;
  let sql: Client;

  beforeAll(async () => {
    server = await startThetis({ env: { TZ: 'America/Lima' } });
    sql = await server.connect();
    await sql.rows("SET time_zone = '+08:00'");
    await sql.rows('CREATE DATABASE f');
    await sql.rows('USE f');
    await sql.rows('CREATE TABLE t (k INT, g VARCHAR(5), n INT, d DECIMAL(15, 2), id BIGINT, day DATE, s VARCHAR(30))');
    await sql.rows(`INSERT INTO t VALUES
    (1, 'a', 2, 1.00, 9007199254740992, '2024-01-31', '9007199254740993'),
    (2, 'a', NULL, 2.00, 9007199254740993, '2024-02-29', 'Asia/Kolkata'),
    (3, 'b', 4, 2.00, 1, NULL, '-03:30'),
    (4, 'b', 6, NULL, NULL, '2024-03-01', '1.0')`);
    await sql.rows('CREATE TABLE clocks (k INT, c STRING)');
    await sql.rows(
      "INSERT INTO clocks VALUES (1, '09:00:00'), (2, '10:11:12'), (3, '-100:00:01'), (4, '2024-01-31 01:02:03'), (5, 'noon')",
    );
    for (const statement of setUp) await sql.rows(statement);
  });
  afterAll(() => server.stop());

  /** Cells are joined by `|`, and rows by `;`. */
  async function select(rest: string) {
    const rows = await sql.rows(`SELECT ${rest}`);
    return rows.map((row) => row.map((cell) => cell ?? 'NULL').join('|')).join(';');
  }

  return {
    select,
    rows: (statement: string) => sql.rows(statement),
    connect: () => server.connect({ database: 'f' }),
    /** Each line is what follows SELECT, and its rows. */
    answers: (title: string, text: string) =>
      describe(title, () => {
        test.each(cases(text))('%s', async (query, expected) => expect(await select(query)).toBe(expected));
      }),
    /** Each line is an expression over `t`, and its type. */
    types: (text: string) =>
      test.each(cases(text))('the type of %s is %s', async (expression, type) => {
        await sql.rows('DROP TABLE IF EXISTS typed');
        await sql.rows(`CREATE TABLE typed AS SELECT 1 AS one, ${expression} AS x FROM t`);
        expect((await sql.rows('DESC typed'))[1]?.[1]).toBe(type);
      }),
    /** Each line is what follows SELECT, and a part of its error. */
    refusals: (text: string) =>
      test.each(cases(text))('%s is refused', (query, message) => expect(select(query)).rejects.toThrow(message)),
  };
}
