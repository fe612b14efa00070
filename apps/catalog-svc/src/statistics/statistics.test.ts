import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { sql } from 'kysely';
import { expect, onTestFinished, test } from 'vitest';
import type { Catalogs } from '../catalogs/catalogs';
import { openLocalDatabase } from '../metadata/open-database';
import { MOST_COUNTS, Statistics } from './statistics';

test('the oldest count makes room for a new one', async () => {
  const directory = mkdtempSync(join(tmpdir(), 'thetis-statistics-'));
  const database = await openLocalDatabase(directory);
  onTestFinished(() => database.destroy().then(() => rmSync(directory, { recursive: true })));
  await sql`WITH RECURSIVE each(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM each WHERE n < ${MOST_COUNTS})
    INSERT INTO table_statistics SELECT 1, '["d","t' || n || '"]', n, n FROM each`.execute(database);
  const catalogs = {
    describe: async () => ({ id: 1 }),
    metadata: async () => ({ getTable: async (database: string, name: string) => ({ database, name }) }),
  };
  const statistics = new Statistics(database, catalogs as unknown as Catalogs);
  const call = { queryId: 'test', signal: new AbortController().signal };
  const named = (name: string) => ({ catalog: 'c', database: 'd', name });

  await statistics.saveStatistics({ table: named('new'), statistics: { rowCount: 7, analyzedAt: Date.now() } }, call);
  const found = await Promise.all(['t1', 't2', 'new'].map((name) => statistics.findStatistics(named(name), call)));
  expect(found.map((each) => each?.rowCount)).toEqual([undefined, 2, 7]);
});
