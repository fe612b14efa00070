import { execFile } from 'node:child_process';
import { cpSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { pythonWith } from '@thetis/testbed';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { type Client, startThetis } from '../../support/thetis-server';
import { comparable, EXPECTED, SENT, statement } from './samples';
import { DBT, INSTALL_TIMEOUT_MS } from './versions';

const project = mkdtempSync(join(tmpdir(), 'thetis-dbt-'));
afterAll(() => rmSync(project, { recursive: true }));

let client: Client;
let afterFirstRun: unknown;

beforeAll(async () => {
  const program = join(await pythonWith(DBT), 'dbt');
  const server = await startThetis();
  client = await server.connect();
  cpSync(join(import.meta.dirname, 'dbt'), project, { recursive: true });

  const env = { HOME: project, PYTHONUTF8: '1', DO_NOT_TRACK: '1', THETIS_PORT: String(server.mysqlPort) };
  const dbt = (batch: number, ...args: string[]) =>
    promisify(execFile)(program, [...args, '--no-use-colors', '--vars', `batch: ${batch}`], {
      cwd: project,
      env,
    }).catch((cause: Error & { stdout: string }) => {
      throw new Error(`dbt failed:\n${cause.stdout}`, { cause });
    });

  await client.rows('CREATE DATABASE shop');
  await client.rows(statement('create', 'shop.samples'));
  for (const row of SENT) await client.connection.execute(statement('insert', 'shop.samples'), row);
  await client.rows('CREATE TABLE shop.orders (id INT, region INT, amount DECIMAL(8, 2), batch INT) UNIQUE KEY (id)');
  await client.rows('INSERT INTO shop.orders VALUES (1, 1, 10.50, 1), (2, 2, 4, 1)');
  await dbt(1, 'build');
  afterFirstRun = await client.rows('SELECT * FROM marts.totals ORDER BY region');

  await client.rows('INSERT INTO shop.orders VALUES (2, 2, 5, 2), (3, 1, 0.25, 2)');
  await dbt(2, 'run');
}, INSTALL_TIMEOUT_MS);

const lines = async (sql: string) => (await client.rows(sql)).map((row) => row.join('|'));

test('loads a seed', async () => {
  expect(await lines('SELECT * FROM marts.regions ORDER BY id')).toEqual([
    '1|Île-de-France|0.2|2020-02-29|1',
    "2|O'Hare, IL||2021-12-31|0",
  ]);
});

test('builds a view and a table, and replaces them', async () => {
  expect(afterFirstRun).toEqual([
    ['1', "O'Hare, IL", '4.00'],
    ['1', 'Île-de-France', '10.50'],
  ]);
  expect(await lines('SELECT id, amount FROM marts.sales ORDER BY id')).toEqual(['1|10.50', '2|5.00', '3|0.25']);
  expect(await lines('SELECT * FROM marts.totals ORDER BY region')).toEqual([
    "1|O'Hare, IL|5.00",
    '2|Île-de-France|10.75',
  ]);
});

test('adds to incremental models by each strategy', async () => {
  expect(await lines('SELECT * FROM marts.history ORDER BY batch, id')).toEqual([
    '1|10.50|1',
    '2|4.00|1',
    '2|5.00|2',
    '3|0.25|2',
  ]);
  expect(await lines('SELECT * FROM marts.latest ORDER BY id')).toEqual(['1|10.50', '2|5.00', '3|0.25']);
  expect(await lines('SELECT * FROM marts.openings PARTITION (late)')).toEqual(['2021-12-31|2']);
});

test('carries every type through an incremental model', async () => {
  expect(comparable(await client.rows(statement('select', 'marts.every_type')))).toEqual(EXPECTED);
});

test("stores a model's description, and leaves no table of its own behind", async () => {
  const comment = "SELECT table_comment FROM information_schema.tables WHERE table_name = 'totals'";
  expect(await lines(comment)).toEqual(['Sales by region']);
  expect(await lines('SHOW TABLES FROM marts')).toEqual([
    'every_type',
    'history',
    'latest',
    'openings',
    'regions',
    'sales',
    'totals',
  ]);
});
