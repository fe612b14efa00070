import { createReadStream, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import { generatedData } from '@thetis/testbed';
import type { ThetisServer } from '../support/thetis-server';

const GENERATE = [
  "ATTACH 'tpcds.duckdb' AS tpcds",
  'USE tpcds',
  'CALL dsdgen(sf = 1)',
  String.raw`EXPORT DATABASE 'tables' (DELIMITER '|', HEADER false, QUOTE '', NULL '\N')`,
  "COPY (SELECT query_nr AS number, query AS sql FROM tpcds_queries() ORDER BY number) TO 'queries.json' (ARRAY)",
];

/** TPC-DS at scale 1: its queries, and DuckDB with its tables. */
export async function openTpcds() {
  const folder = await generatedData('tpcds', GENERATE);
  const queries: { number: number; sql: string }[] = JSON.parse(readFileSync(join(folder, 'queries.json'), 'utf8'));
  const duckdb = await (
    await DuckDBInstance.create(join(folder, 'tpcds.duckdb'), { access_mode: 'read_only' })
  ).connect();
  // Where a query does not say, Doris takes NULL for the least value.
  await duckdb.run("SET default_null_order = 'nulls_first_on_asc_last_on_desc'");

  async function loadInto(server: ThetisServer, database: string) {
    const client = await server.connect();
    await client.rows(`CREATE DATABASE ${database}`);
    const tables = await duckdb.runAndReadAll(`
      SELECT table_name, string_agg(column_name || ' ' || data_type, ', ' ORDER BY ordinal_position)
      FROM information_schema.columns GROUP BY table_name`);
    for (const [table, columns] of tables.getRows()) {
      await client.rows(`CREATE TABLE ${database}.${table} (${columns})`);
      const file = createReadStream(join(folder, 'tables', `${table}.csv`));
      const reply = await server.streamLoad(database, String(table), file, { column_separator: '|' });
      if (reply.Message !== 'OK') throw new Error(`Stream Load of ${table}: ${reply.Message}`);
    }
    await client.end();
  }

  return { queries, duckdb, loadInto };
}
