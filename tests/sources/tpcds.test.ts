import { DuckDBTypeId } from '@duckdb/node-api';
import { beforeAll, expect, test } from 'vitest';
import { type Client, startThetis } from '../support/thetis-server';
import { openTpcds } from './tpcds';

const LOAD_TIMEOUT_MS = 15 * 60_000;
const QUERY_TIMEOUT_MS = 3 * 60_000;

const { queries, duckdb, loadInto } = await openTpcds();
let client: Client;

beforeAll(async () => {
  const server = await startThetis();
  await loadInto(server, 'tpcds');
  client = await server.connect({ database: 'tpcds' });
}, LOAD_TIMEOUT_MS);

const withoutTrailingZeros = (cell: string) => (/^-?\d+\.\d+$/.test(cell) ? cell.replace(/\.?0+$/, '') : cell);

/** DuckDB gives a decimal's `avg` and `/` as doubles. Doris cuts them off at their scale, which is at least 4. */
function isNear(actual: string, expected: number, leeway = 0) {
  const places = Math.max(actual.split('.')[1]?.length ?? 0, 4);
  return Math.abs(Number(actual) - expected) <= Math.max(10 ** -places, leeway, Math.abs(expected) * 1e-12);
}

/** These compute on with such a quotient: 66 adds two, and the others multiply one by 100. What was cut off grows as much. */
const LEEWAY: Record<number, number> = { 58: 1e-4, 61: 1e-6, 66: 2e-6, 83: 2e-6 };

/** The one change to a text. In Doris, a date plus a number is a sum of their digits. */
const inBothDialects = (sql: string) => sql.replace('d1.d_date + 5', 'd1.d_date + INTERVAL 5 DAY');

test('there are 99 queries', () => {
  expect(queries.map(({ number }) => number)).toEqual(Array.from({ length: 99 }, (_, index) => index + 1));
});

test.for(queries)("query $number gives DuckDB's rows", { timeout: QUERY_TIMEOUT_MS }, async (query) => {
  const sql = inBothDialects(query.sql);
  const actual = await client.rows(sql);
  const reference = await duckdb.runAndReadAll(sql);
  const isDouble = (column: number) => reference.columnTypeId(column) === DuckDBTypeId.DOUBLE;
  const expected = reference.getRows().map((row, at) =>
    row.map((value, column) => {
      const cell = actual[at]?.[column];
      if (value === null || typeof cell !== 'string') return value;
      const agrees = isDouble(column)
        ? isNear(cell, Number(value), LEEWAY[query.number])
        : withoutTrailingZeros(cell) === withoutTrailingZeros(String(value));
      return agrees ? cell : String(value);
    }),
  );
  expect(actual).toEqual(expected);
});
