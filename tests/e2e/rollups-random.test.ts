import fc from 'fast-check';
import { beforeAll, expect, test } from 'vitest';
import { propertySettings, unordered } from '../sources/three-copies';
import { type Client, startThetis } from '../support/thetis-server';

const SETTINGS = propertySettings(120);

let on: Client;
let off: Client;

const SCHEMA = [
  'CREATE TABLE facts (a INT, b VARCHAR(5), d DATE, v INT, p DECIMAL(9, 2), x DOUBLE) DUPLICATE KEY (a)',
  `CREATE MATERIALIZED VIEW wide AS SELECT a, b, sum(v), count(*), count(v), min(v), max(v), sum(p), count(p), sum(x), count(x),
    bitmap_union(to_bitmap(v)), hll_union(hll_hash(v)) FROM facts GROUP BY a, b`,
  'CREATE MATERIALIZED VIEW narrow AS SELECT a, sum(v), count(*), max(v) FROM facts GROUP BY a',
  'CREATE MATERIALIZED VIEW yearly AS SELECT year(d), a, sum(v), count(*), max(v) FROM facts WHERE v > 0 GROUP BY 1, 2',
  `CREATE TABLE totals (a INT, b VARCHAR(5), d DATE, v INT SUM, p DECIMAL(9, 2) SUM, x DOUBLE MAX) AGGREGATE KEY (a, b, d)
    ROLLUP (by_a (a, v, p, x), by_ab (b, a, v))`,
  'CREATE MATERIALIZED VIEW yearly AS SELECT year(d), a, sum(v), max(x), min(b) FROM totals WHERE a > 0 GROUP BY 1, 2',
  'CREATE TABLE other (k INT, z INT) DUPLICATE KEY (k)',
  'INSERT INTO other VALUES (1, 1), (1, 2), (2, 2), (NULL, 3), (9, NULL)',
];

const orNull = (value: fc.Arbitrary<string | number>) => fc.option(value, { nil: 'NULL', freq: 6 });

// Quarters add up exactly as doubles, in any order.
const row = fc.tuple(
  orNull(fc.integer({ min: -1, max: 3 })),
  orNull(fc.constantFrom("''", "'p'", "'P'", "'q'")),
  orNull(fc.constantFrom("'2023-01-01'", "'2023-07-01'", "'2024-01-01'")),
  orNull(fc.integer({ min: -9, max: 9 })),
  orNull(fc.integer({ min: -999, max: 999 }).map((cents) => cents / 100)),
  orNull(fc.integer({ min: -40, max: 40 }).map((quarters) => quarters / 4)),
);

beforeAll(async () => {
  const server = await startThetis();
  await (await server.connect()).rows('CREATE DATABASE r');
  [on, off] = [await server.connect({ database: 'r' }), await server.connect({ database: 'r' })];
  await off.rows('SET enable_materialized_view_rewrite = false');
  for (const statement of SCHEMA) await on.rows(statement);
  for (const batch of fc.sample(fc.array(row, { minLength: 40, maxLength: 60 }), { seed: SETTINGS.seed, numRuns: 3 })) {
    const values = batch.map((cells) => `(${cells.join(', ')})`).join(', ');
    for (const table of ['facts', 'totals']) await on.rows(`INSERT INTO ${table} VALUES ${values}`);
  }
});

/** Mostly of `likely`, which some rollup can serve. */
const mostly = (likely: string[], others: string[]) =>
  fc.oneof({ weight: 7, arbitrary: fc.constantFrom(...likely) }, { weight: 1, arbitrary: fc.constantFrom(...others) });

const key = mostly(['a', 'b', 'a % 2', 'coalesce(a, 7)', 'upper(b)', 'a IS NULL'], ['year(d)', 'd', 'v', 'z']);
const condition = mostly(
  [
    'a > 0',
    'a = 99',
    'b IS NULL',
    "(a = 1 OR b = 'q')",
    'a IN (SELECT k FROM other)',
    'NOT EXISTS (SELECT 1 FROM other o WHERE o.z = a)',
  ],
  ['v > 0', 'year(d) = 2023', 'z > 1'],
);
const measure = mostly(
  [
    ...[
      'sum(v)',
      'sum(p)',
      'count(*)',
      'count(v)',
      'min(v)',
      'max(v)',
      'avg(p)',
      'avg(x)',
      'min(b)',
      'sum(DISTINCT a)',
    ],
    ...['count(DISTINCT a, b)', 'count(DISTINCT v)', 'bitmap_union_count(to_bitmap(v))', 'hll_union_agg(hll_hash(v))'],
    'sum(count(*)) OVER ()',
  ],
  ['avg(v)', 'sum(a)', 'count(a)', 'max(x)', 'sum(DISTINCT v)', 'max(z)', 'sum(z)', 'count(DISTINCT z)'],
);
const source = fc
  .tuple(
    fc.constantFrom('facts', 'facts', 'totals'),
    mostly(['$', '(SELECT * FROM $ WHERE a > 0)'], ['(SELECT * FROM $ WHERE v > 0)', '(SELECT DISTINCT * FROM $)']),
    mostly(
      [
        '(SELECT *, 1 AS z FROM $ t) s',
        '$ t JOIN other ON a = k',
        '$ t LEFT JOIN other ON a = k',
        'other RIGHT JOIN $ t ON a > k',
      ],
      ['other LEFT JOIN $ t ON a = k', '$ t FULL JOIN other ON a = k', '$ t JOIN other ON v = k'],
    ),
  )
  .map(([table, derived, join]) => join.replace('$', derived.replace('$', table)));

const query = fc
  .record({
    keys: fc.uniqueArray(key, { maxLength: 2 }),
    measures: fc.array(measure, { minLength: 1, maxLength: 2 }),
    conditions: fc.array(condition, { maxLength: 2 }),
    from: source,
    shape: fc.constantFrom('plain', 'plain', 'having', 'ROLLUP', 'CUBE', 'distinct'),
  })
  .map(({ keys, measures, conditions, from, shape }) => {
    const rows = `FROM ${from}${conditions.length > 0 ? ` WHERE ${conditions.join(' AND ')}` : ''}`;
    if (keys.length === 0) return `SELECT ${measures.join(', ')} ${rows}`;
    const list = keys.join(', ');
    if (shape === 'distinct') return `SELECT DISTINCT ${list} ${rows}`;
    const grouping =
      shape === 'plain' ? list : shape === 'having' ? `${list} HAVING count(*) > 9` : `${shape} (${list})`;
    return `SELECT ${list}, ${measures.join(', ')} ${rows} GROUP BY ${grouping}`;
  });

async function resultOf({ connection }: Client, sql: string) {
  const [rows, fields] = await connection.query({ sql, rowsAsArray: true, typeCast: (cell) => cell.string('utf8') });
  return {
    types: fields.map(({ name, columnType, decimals }) => [name, columnType, decimals]),
    rows: unordered(rows as unknown[]),
  };
}

test('a query gives the same rows and types with rollups as without', async () => {
  let rewritten = 0;
  const property = fc.asyncProperty(query, async (sql) => {
    if (!/SCAN \S+ \(\w+\)/.test((await on.rows(`EXPLAIN ${sql}`)).join('\n'))) return;
    rewritten++;
    expect(await resultOf(on, sql)).toEqual(await resultOf(off, sql));
  });
  await fc.assert(property, SETTINGS);
  expect(rewritten).toBeGreaterThan(SETTINGS.numRuns / 4);
}, 3_600_000);
