import type { DuckDBConnection } from '@duckdb/node-api';
import type { Client, Row, ThetisServer } from '@thetis/launcher';
import {
  DATABASE,
  federated,
  firstDifference,
  loadInternal,
  TABLES,
  tablesPlacedIn,
  type TpchQuery,
} from '@thetis/tpch';
import { type Contender, medians } from '../measure';
import { milliseconds, printRow, printVerdict, times } from '../report';
import { withBareDuckdb } from './bare-duckdb';

export type Placement = 'internal' | 'federated';

const INTERNAL_TARGET = 1.25;
export const LABEL_WIDTH = 6;

/** Each time runs from sending the text until the last row is in this process. */
export async function benchQueries(
  server: ThetisServer,
  queries: readonly TpchQuery[],
  placements: readonly Placement[],
  rounds: number,
): Promise<void> {
  await loadInternal(server, placements.includes('internal') ? TABLES : tablesPlacedIn('internal'));
  const client = await server.connect({ database: DATABASE });
  await withBareDuckdb(async (duckdb) => {
    console.log(`\nTPC-H at scale 1, median of ${rounds} after a warm-up, every answer checked`);
    printRow('query', ['bare DuckDB', ...placements.flatMap((placement) => [placement, 'ratio'])], LABEL_WIDTH);
    const [baseline = NaN, ...placed] = await timeQueries(queries, rounds, (query) => [
      bare(duckdb, query),
      ...placements.map((placement) => thetis(client, query, placement)),
    ]);
    const internal = placed[placements.indexOf('internal')];
    if (internal !== undefined)
      printVerdict('Internal against bare DuckDB', internal / baseline, INTERNAL_TARGET, times);
  });
  await client.end();
}

/** Prints a line for each query, with the first contender as the baseline, and resolves to each one's total. */
export async function timeQueries(
  queries: readonly TpchQuery[],
  rounds: number,
  contendersFor: (query: TpchQuery) => Contender[],
): Promise<number[]> {
  let totals: number[] = [];
  for (const query of queries) {
    const contenders = contendersFor(query);
    await medians(contenders, 1);
    const figures = await medians(contenders, rounds);
    printFigures(String(query.number), figures);
    totals = figures.map((figure, index) => figure + (totals[index] ?? 0));
  }
  printFigures('total', totals);
  return totals;
}

function printFigures(label: string, [baseline = NaN, ...others]: readonly number[]): void {
  const compared = others.flatMap((time) => [milliseconds(time), times(time / baseline)]);
  printRow(label, [milliseconds(baseline), ...compared], LABEL_WIDTH);
}

export function bare(duckdb: DuckDBConnection, query: TpchQuery): Contender {
  return {
    async run() {
      const rows = (await duckdb.runAndReadAll(query.sql)).getRows();
      return () =>
        check(
          'bare DuckDB',
          query,
          rows.map((row) => row.map((cell) => cell?.toString() ?? null)),
        );
    },
  };
}

export function thetis(client: Client, query: TpchQuery, placement: Placement, who: string = placement): Contender {
  const sql = placement === 'federated' ? federated(query.sql) : query.sql;
  return {
    async run() {
      const rows = await client.rows(sql);
      return () => check(who, query, rows);
    },
  };
}

function check(who: string, query: TpchQuery, rows: readonly Row[]): void {
  const difference = firstDifference(query, rows);
  if (difference !== undefined) throw new Error(`Query ${query.number}, ${who}: ${difference}`);
}
