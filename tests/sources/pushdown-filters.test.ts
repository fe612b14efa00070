import fc from 'fast-check';
import { escape } from 'mysql2';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { COLUMNS, filter, ROWS } from './awkward-filters';
import { openThreeCopies, propertySettings, type ThreeCopies, unordered } from './three-copies';

let copies: ThreeCopies;

beforeAll(async () => {
  copies = await openThreeCopies('awkward');
  const table = (name: string, type: 3 | 4 | 5) =>
    `CREATE TABLE ${name} (id INT, ${COLUMNS.map((column) => `${column[0]} ${column[type]}`).join(', ')})`;
  await copies.pushing.rows(table('awkward.t', 3));
  await copies.pushing.rows(`INSERT INTO awkward.t VALUES ${escape(ROWS)}`);
  await copies.postgres.query(table('t', 4));
  for (const row of ROWS)
    await copies.postgres.query(`INSERT INTO t VALUES (${row.map((_, at) => `$${at + 1}`).join()})`, row);
  await copies.maria.query(`${table('t', 5)}; INSERT INTO t VALUES ${escape(ROWS)}`);
});

afterAll(() => copies.close());

it.each(['pg', 'maria'])('reads from %s the values that the internal copy holds', async (catalog) => {
  const internal = await copies.pushing.rows('SELECT * FROM awkward.t ORDER BY id');
  expect(internal.map((row) => row[7])).toEqual(ROWS.map((row) => row[7]));
  expect(await copies.pushing.rows(`SELECT * FROM ${catalog}.awkward.t ORDER BY id`)).toEqual(internal);
  expect(unordered(await copies.pushing.rows(`SELECT * FROM ${catalog}.awkward.t`))).toEqual(unordered(internal));
});

it.each(['pg', 'maria'])(
  'keeps the same rows of %s with pushdown on, with it off, and in an internal copy',
  async (catalog) => {
    const settings = propertySettings(400);
    let pushed = 0;
    const agrees = async (condition: string) => {
      const query = (from: string) => `SELECT id FROM ${from}.awkward.t WHERE ${condition}`;
      const [internal, on, off, plan, limited] = await Promise.all([
        copies.plain.rows(query('internal')),
        copies.pushing.rows(query(catalog)),
        copies.plain.rows(query(catalog)),
        copies.pushing.rows(`EXPLAIN ${query(catalog)}`),
        copies.pushing.rows(`${query(catalog)} LIMIT 3`),
      ]);
      expect(unordered(on)).toEqual(unordered(internal));
      expect(unordered(off)).toEqual(unordered(internal));
      expect(limited).toHaveLength(Math.min(3, internal.length));
      if (/QUERY: .* WHERE /.test(plan.join('\n'))) pushed++;
    };
    await fc.assert(fc.asyncProperty(filter, agrees), settings);
    // The comparison proves nothing for a filter that never left the engine.
    expect(pushed).toBeGreaterThan(settings.numRuns / 3);
  },
  3_600_000,
);
