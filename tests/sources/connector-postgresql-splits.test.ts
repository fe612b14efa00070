import { type Connector, type ScanRequest, type Split, SplitDeclined } from '@thetis/connector-api';
import { connectorTypeNamed } from '@thetis/connectors';
import { type Column, comparison, literal, type ScanWork } from '@thetis/query-tree';
import { INT } from '@thetis/types';
import { POSTGRESQL } from '@thetis/testbed';
import pg from 'pg';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { createPostgresql, type Fixture } from './connector-fixtures';

const ROWS = 12_000;
const ALL = Array.from({ length: ROWS }, (_, at) => at + 1);
const ID: Column = { kind: 'column', id: 1, name: 'id', type: INT };
const never = new AbortController().signal;
const PATIENCE = { timeout: 20_000 };

let source: Fixture;

/** Few rows to a block, so that it is large and quick to make. */
const createLarge = (name: string) =>
  source.run(`CREATE UNLOGGED TABLE ${name} (id int PRIMARY KEY, pad text) WITH (fillfactor = 10);
    INSERT INTO ${name} SELECT n, repeat('x', 40) FROM generate_series(1, ${ROWS}) n; ANALYZE ${name}`);

beforeAll(async () => {
  source = await createPostgresql();
  for (const name of ['large', 'parent', 'guarded']) await createLarge(name);
  await source.run(`CREATE VIEW a_view AS SELECT * FROM large; CREATE TABLE child () INHERITS (parent);
    ALTER TABLE guarded ENABLE ROW LEVEL SECURITY; CREATE TABLE small AS SELECT 1 AS id;
    CREATE TABLE partitioned (id int) PARTITION BY RANGE (id)`);
});
afterAll(() => source.drop());

function open(properties: Record<string, string> = {}) {
  const connector = connectorTypeNamed('postgresql').open('shop', { ...source.properties(), ...properties });
  onTestFinished(() => connector.close());
  return connector;
}

async function cut(
  connector: Connector,
  name: string,
  pushed: ScanWork = { filters: [] },
  readers = 2,
  database = source.database,
) {
  const found = await connector.getTable(database, name, never);
  const table = { ...found!, catalog: 'shop', database, name, connector: 'postgresql' };
  const request: ScanRequest = { table, columns: [ID], pushed, timeZone: 'UTC' };
  const set = await connector.splits(request, readers, never);
  let held = set.release;
  const release = () => {
    held?.();
    held = undefined;
  };
  onTestFinished(release);
  return { splits: set.splits, release };
}

async function idsOf(connector: Connector, splits: readonly Split[]) {
  const chunks: Uint8Array[] = [];
  for (const split of splits) for await (const chunk of connector.read(split, never)) chunks.push(chunk);
  return Buffer.concat(chunks)
    .toString()
    .split('\n')
    .slice(0, -1)
    .map(Number)
    .sort((a, b) => a - b);
}

const countSessions = async (condition: string) =>
  (
    (await source.run(
      `SELECT FROM pg_stat_activity WHERE datname = current_database() AND ${condition}`,
    )) as pg.QueryResult
  ).rowCount;

test('the ranges hold each row once, while rows move, come and go, and when they are read again', async () => {
  await createLarge('busy');
  const { splits, release } = await cut(open(), 'busy');
  expect(splits).toHaveLength(4);
  const reader = open();
  const first = await idsOf(reader, splits.slice(0, 2));
  await source.run(`UPDATE busy SET id = -id, pad = repeat('y', 900) WHERE id % 3 = 0;
    DELETE FROM busy WHERE id % 5 = 0; INSERT INTO busy SELECT generate_series(20000, 21000)`);
  await source.run('VACUUM (TRUNCATE false) busy');
  expect([...first, ...(await idsOf(reader, splits.slice(2)))]).toEqual(ALL);
  expect(await idsOf(reader, splits)).toEqual(ALL);

  release();
  await expect.poll(() => countSessions("state LIKE 'idle in%'"), PATIENCE).toBe(0);
  await expect(idsOf(reader, splits)).rejects.toThrow(SplitDeclined);
});

test('a split has the same key in each query', async () => {
  const keys = async () => (await cut(open(), 'large')).splits.map(({ key }) => key);
  const first = await keys();
  expect(new Set(first).size).toBe(4);
  expect(await keys()).toEqual(first);
});

test.each(['a_view', 'parent', 'partitioned', 'guarded', 'small'])('%s is one split', async (name) => {
  expect((await cut(open(), name)).splits).toHaveLength(1);
});

test('a limit, a filter that an index serves, one reader and a small pool each give one split', async () => {
  const byKey = { filters: [comparison('=', ID, literal(INT, '7'))] };
  const sets = [
    await cut(open(), 'large', { filters: [], limit: 5 }),
    await cut(open(), 'large', byKey),
    await cut(open(), 'large', undefined, 1),
    await cut(open({ connection_pool_max_size: '2' }), 'large'),
  ];
  expect(sets.map(({ splits }) => splits.length)).toEqual([1, 1, 1, 1]);
});

test('snapshots never fill a pool', async () => {
  const connector = open({ connection_pool_max_size: '4' });
  const sets = await Promise.all(Array.from({ length: 8 }, () => cut(connector, 'large')));
  expect(sets.some(({ splits }) => splits.length > 1)).toBe(true);
  for (const { splits } of sets) expect(await idsOf(connector, splits)).toEqual(ALL);
});

test('a range does not queue behind a TRUNCATE that waits for the snapshot', async () => {
  await createLarge('doomed');
  const connector = open();
  const { splits, release } = await cut(connector, 'doomed');
  const other = new pg.Client({ ...POSTGRESQL.login, database: source.database });
  await other.connect();
  const truncated = other.query(`TRUNCATE ${source.database}.doomed`);
  await expect.poll(() => countSessions("wait_event_type = 'Lock'"), PATIENCE).toBe(1);
  await expect(idsOf(connector, splits)).rejects.toThrow(SplitDeclined);
  release();
  await truncated;
  await other.end();
});

test('a range is not read from another table that has taken the name', async () => {
  await source.run('CREATE SCHEMA blue; CREATE SCHEMA green');
  for (const name of ['blue.t', 'green.t']) await createLarge(name);
  const connector = open();
  const { splits } = await cut(connector, 't', undefined, 2, 'blue');
  await source.run('ALTER SCHEMA blue RENAME TO old; ALTER SCHEMA green RENAME TO blue');
  await expect(idsOf(connector, splits)).rejects.toThrow(SplitDeclined);
});
