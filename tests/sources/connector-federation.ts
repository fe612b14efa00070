import { afterAll, beforeAll, expect } from 'vitest';
import { startThetis } from '../support/thetis-server';
import type { Fixture } from './connector-fixtures';

export const createCatalog = (name: string, properties: Record<string, string>) =>
  `CREATE CATALOG ${name} PROPERTIES (${Object.entries(properties).map(([key, value]) => `'${key}' = '${value}'`)})`;

/** A server in a zone far from UTC, and a client whose current database is that of a new source. */
export function useFederation(create: () => Promise<Fixture>, prepare: (source: Fixture) => Promise<unknown>) {
  let source: Fixture;
  let server: Awaited<ReturnType<typeof startThetis>>;
  let client: Awaited<ReturnType<typeof server.connect>>;

  beforeAll(async () => {
    source = await create();
    await prepare(source);
    server = await startThetis({ env: { TZ: 'Pacific/Chatham' } });
    client = await server.connect();
    await client.rows(createCatalog('src', source.properties()));
    await client.rows(`USE src.${source.database}`);
    await client.rows("SET time_zone = '+00:00'");
  });
  afterAll(async () => {
    await server?.stop();
    await source?.drop();
  });

  const rows = (sql: string) => client.rows(sql);
  const column = async (sql: string) => (await rows(sql)).map(([cell]) => cell);
  return {
    run: (sql: string) => source.run(sql),
    rows,
    column,
    /** The ids of the rows that a filter keeps, which must not depend on pushdown. */
    async idsWhere(table: string, filter: string) {
      const sql = `SELECT id FROM ${table} WHERE ${filter} ORDER BY id`;
      await rows('SET enable_pushdown = false');
      const local = await column(sql);
      await rows('SET enable_pushdown = true');
      expect(await column(sql), filter).toEqual(local);
      return local.map(Number);
    },
  };
}

/** Every kind of test that can be pushed, both ways round. */
export function filtersOver(column: string, constants: readonly string[]) {
  const tests = constants.flatMap((constant, at) => [
    ...['=', '<', '<=', '<=>'].map((operator) => `${column} ${operator} ${constant}`),
    `${column} IN (${constant}, ${constants.at(at - 1)})`,
  ]);
  return [`${column} IS NULL`, ...tests].flatMap((filter) => [filter, `NOT (${filter})`]);
}
