import { askSpark, type SparkRow, type SparkStep } from '@thetis/testbed';
import { parse } from 'lossless-json';
import { afterAll, beforeAll, expect } from 'vitest';
import { createLake, uniqueName } from '../../support/lake';
import { hdfsFolder, s3Folder } from '../../support/remote-files';
import { type Client, startThetis, type ThetisServer } from '../../support/thetis-server';

/** `npm run test:lakes` sets it, for the cases that CI has no time for. */
export const WIDE = process.env.THETIS_LAKES === 'wide';

/** Thetis's catalogs have the names of Spark's, so that one query serves both. */
export const HIVE = 'spark_catalog';
const ICEBERG_CATALOGS = ['rest', 'hms', 'hadoop', 'glue'] as const;
export type CatalogName = typeof HIVE | (typeof ICEBERG_CATALOGS)[number];

/** Thetis's text of a nested value is JSON, but for the keys of maps that are numbers. */
const asJson = (text: string) =>
  text.replace(/"[^"]*"|(-?[\d.]+):/g, (whole, key) => (key === undefined ? whole : `"${key}":`));

/** A cell of Thetis, in the form that Spark's value for it has. */
function shapedLike(model: unknown, cell: unknown): unknown {
  if (cell === null || model === null || model === undefined) return cell;
  if (typeof model === 'number') return Number(cell);
  if (typeof model === 'boolean') return { 0: false, 1: true }[String(cell)] ?? cell;
  if (typeof model !== 'object') return cell;
  const nested = typeof cell === 'string' ? parse(asJson(cell), null, String) : cell;
  const member = (key: string | number, value: unknown) => shapedLike((model as SparkRow)[key], value);
  if (Array.isArray(nested)) return nested.map((value, at) => member(at, value));
  return Object.fromEntries(Object.entries(nested as SparkRow).map(([key, value]) => [key, member(key, value)]));
}

/** Spark's rows, in their order, are those that Thetis gives. */
export async function expectRows(client: Client, sql: string, bySpark: readonly SparkRow[]) {
  const expected = bySpark.map(Object.values);
  const rows = await client.rows(sql);
  expect(
    rows.map((row, at) => row.map((cell, column) => shapedLike(expected[at]?.[column], cell))),
    sql,
  ).toEqual(expected);
}

/** A table as Spark makes it. In its texts, `$t` is the table and `$dir` a new folder. */
export interface SparkTable {
  readonly catalog: CatalogName;
  readonly on: 'hdfs' | 's3';
  readonly steps: readonly SparkStep[];
  /** Each has an order. Without them, all rows by `id`. */
  readonly queries?: readonly string[];
}

export const ALL_ROWS = 'SELECT * FROM $t ORDER BY id';
export const idsWhere = (...filters: string[]) => filters.map((each) => `SELECT id FROM $t WHERE ${each} ORDER BY id`);

/** A server far from UTC with a catalog for each of Spark's, and a database in each that is asked for. */
export function besideSpark() {
  const database = uniqueName('spark');
  const databases = new Map<string, Promise<unknown>>();
  let folders: { hdfs: string; s3: string };
  let server: ThetisServer;
  let client: Client;
  let tables = 0;

  async function connect() {
    const opened = await server.connect();
    await opened.rows("SET time_zone = '+00:00'");
    return opened;
  }

  beforeAll(async () => {
    folders = { hdfs: (await hdfsFolder()).url, s3: (await s3Folder()).url };
    server = await startThetis({ env: { TZ: 'Pacific/Chatham' } });
    client = await connect();
    await client.rows(createLake('hive', {}, HIVE));
    for (const name of ICEBERG_CATALOGS) await client.rows(createLake(name));
  });
  afterAll(() => server?.stop());

  async function ensureDatabase(catalog: CatalogName) {
    // Those two are one metastore.
    const owner = catalog === 'hms' ? HIVE : catalog;
    const location = catalog === 'hadoop' ? '' : `LOCATION '${folders.s3}/${owner}'`;
    if (!databases.has(owner)) databases.set(owner, askSpark([`CREATE NAMESPACE ${owner}.${database} ${location}`]));
    await databases.get(owner);
    await client.rows(`REFRESH CATALOG ${catalog}`);
  }

  /** A name for a new table, and ways to speak of it to both engines. */
  async function newTable(catalog: CatalogName, on: 'hdfs' | 's3' = 's3') {
    await ensureDatabase(catalog);
    const shortName = `t${++tables}`;
    const [name, folder] = [`${catalog}.${database}.${shortName}`, `${folders[on]}/${shortName}`];
    const filled = (text: string) => text.replaceAll('$t', name).replaceAll('$dir', folder);
    const spark = (steps: readonly SparkStep[]) => askSpark(JSON.parse(filled(JSON.stringify(steps))));
    return {
      name,
      shortName,
      folder,
      spark,
      rows: (sql: string) => client.rows(filled(sql)),
      expectRows: (sql: string, bySpark: readonly SparkRow[]) => expectRows(client, filled(sql), bySpark),
      /** Runs the steps in Spark, then the queries in both. The first must have rows. */
      async agree(queries: readonly string[], steps: readonly SparkStep[] = []) {
        const answers = (await spark([...steps, ...queries])).slice(steps.length);
        expect(answers[0]).not.toEqual([]);
        for (const [at, sql] of queries.entries()) await expectRows(client, filled(sql), answers[at]!);
      },
    };
  }

  return {
    database,
    connect,
    newTable,
    async readsAsSpark({ catalog, on, steps, queries = [ALL_ROWS] }: SparkTable) {
      await (await newTable(catalog, on)).agree(queries, steps);
    },
  };
}
