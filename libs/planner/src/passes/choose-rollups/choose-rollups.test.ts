import { columnsOf, relationsIn, scansIn, TRUE } from '@thetis/query-tree';
import type { InternalTable, StoredColumn, TableDefinition } from '@thetis/schema';
import { type BindContext, bindQuery, bindSyncView } from '@thetis/sql-binder';
import { parseStatement } from '@thetis/sql-parser';
import { BIGINT, BITMAP, DATE, decimal, DOUBLE, FLOAT, HLL, INT, INTERNAL, LARGEINT } from '@thetis/types';
import { describe, expect, it } from 'vitest';
import { planQuery } from '../../plan-query';

type Columns = Record<string, Pick<StoredColumn, 'type'> & Partial<StoredColumn>>;

const tables = new Map<string, InternalTable>();

function contextOf(sql: string): BindContext {
  const session = { timeZone: 'UTC', now: 0, user: 'root', catalog: INTERNAL, database: 'db', connectionId: 1 };
  return { sql, session, getTable: async ({ name }) => tables.get(name)!, variable: () => TRUE };
}

async function define(name: string, model: TableDefinition['model'], types: Columns, views: Record<string, string>) {
  const columns = Object.entries(types).map(([each, column], index) => ({
    id: index + 1,
    name: each,
    sourceName: `c${index + 1}`,
    nullable: true,
    key: model === 'aggregate' && !column.aggregation,
    ...column,
  }));
  const definition = { model, columns, lastId: columns.length, indexes: [], rollups: [], properties: {} };
  const place = { catalog: INTERNAL, database: 'db', name, connector: INTERNAL, sourcePath: [name] };
  const table = { ...place, id: 1, version: 1, storageId: 1, columns, definition };
  tables.set(name, table);
  for (const [view, query] of Object.entries(views)) {
    const sql = `CREATE MATERIALIZED VIEW ${view} AS ${query}`;
    const statement = parseStatement(sql);
    if (statement.kind !== 'create-sync-view') throw new Error('Not a synchronous view');
    const bound = await bindSyncView(statement, contextOf(sql), () => '');
    // The store keeps a definition as JSON.
    tables.set(name, { ...table, definition: JSON.parse(JSON.stringify(bound.definition)) });
  }
}

await define('u', 'duplicate', { a: { type: INT }, z: { type: INT } }, {});
await define(
  't',
  'duplicate',
  {
    a: { type: INT },
    b: { type: INT },
    d: { type: DATE },
    v: { type: INT },
    price: { type: decimal(9, 2) },
    id: { type: BIGINT, nullable: false },
    huge: { type: LARGEINT },
    x: { type: DOUBLE },
  },
  {
    by_ab: 'SELECT a, b, sum(v) s, count(*) n, count(v) nv, min(v) low FROM t GROUP BY a, b',
    by_a: 'SELECT a, sum(v) s, sum(price) p, count(price) np, sum(v * 2) twice FROM t GROUP BY a',
    by_year: 'SELECT year(d) y, max(v) high FROM t WHERE b > 0 GROUP BY y',
    by_case: 'SELECT CASE WHEN v > 0 THEN 1 END up, max(id) top FROM t GROUP BY up',
    people: 'SELECT d, bitmap_union(to_bitmap(v)) vs, bitmap_union(to_bitmap(huge)) hs FROM t GROUP BY d',
    by_x: 'SELECT x, min(price) cheapest FROM t GROUP BY x',
  },
);
await define(
  'g',
  'aggregate',
  {
    a: { type: INT },
    b: { type: INT },
    v: { type: INT, aggregation: 'sum' },
    f: { type: FLOAT, aggregation: 'sum' },
    bits: { type: BITMAP, aggregation: 'bitmap_union' },
    h: { type: HLL, aggregation: 'hll_union' },
  },
  { r: 'SELECT a, sum(v) v, sum(f) f, bitmap_union(bits) bits, hll_union(h) h FROM g GROUP BY a' },
);

async function plan(sql: string, rollups = true) {
  const statement = parseStatement(sql);
  if (statement.kind !== 'query') throw new Error('Not a query');
  const { query } = await bindQuery(statement.query, contextOf(sql));
  const unused = () => {
    throw new Error('No table is external');
  };
  const planned = await planQuery(query, {
    rollups,
    pushdown: true,
    timeZone: 'UTC',
    pushdownOf: unused,
    evaluate: unused,
  });
  const read = scansIn(planned).map(({ table, columns }) =>
    'rollup' in table ? `${String(table.rollup)}(${columns.map(({ name }) => name).join(', ')})` : table.name,
  );
  return { query, planned, read: read.join('; ') };
}

/** Each pair is a query, and the tables or the columns of rollups that it reads. */
const FIXTURES: Record<string, [string, string][]> = {
  keys: [
    ['SELECT a, sum(v) FROM t GROUP BY a', 'by_a(a, s)'],
    ['SELECT b, sum(v) FROM t GROUP BY b', 'by_ab(b, s)'],
    ['SELECT a + b, sum(v) FROM t GROUP BY 1', 'by_ab(a, b, s)'],
    ['SELECT a, b, sum(v), grouping(a) FROM t GROUP BY CUBE (a, b)', 'by_ab(a, b, s)'],
    ['SELECT CASE WHEN v > 0 THEN 1 END, max(id) FROM t GROUP BY 1', 'by_case(up, top)'],
    ['SELECT d, sum(v) FROM t GROUP BY d', 't'],
    ['SELECT DISTINCT a FROM t', 'by_a(a)'],
    ['SELECT DISTINCT a, count(*) OVER () FROM t', 't'],
    ['SELECT a FROM t', 't'],
    ['SELECT x, min(price) FROM t WHERE x > 0 GROUP BY x', 'by_x(x, cheapest)'],
    ['SELECT CAST(x AS STRING), min(price) FROM t GROUP BY 1', 't'],
  ],
  conditions: [
    ['SELECT sum(v) FROM t WHERE b IN (1, 2)', 'by_ab(b, s)'],
    ['SELECT sum(v) FROM t WHERE v > 0', 't'],
    ['SELECT sum(v) FROM t WHERE rand() < 0.5', 't'],
    ['SELECT max(v) FROM t WHERE year(d) = 2024 AND b > 0', 'by_year(y, high)'],
    ['SELECT max(v) FROM t WHERE year(d) = 2024', 't'],
    ['SELECT max(v) FROM t WHERE year(d) = 2024 OR b > 0', 't'],
    ['SELECT max(v) FROM t WHERE b > 0 AND b < 9', 't'],
    ['SELECT sum(v) FROM t WHERE EXISTS (SELECT 1 FROM u WHERE u.a = t.a)', 'by_a(a, s); u'],
    ['SELECT sum(v) FROM t WHERE EXISTS (SELECT 1 FROM u WHERE u.a = t.v)', 't; u'],
    ['SELECT (SELECT sum(v) FROM t WHERE t.a = u.z) FROM u', 'u; by_a(a, s)'],
  ],
  measures: [
    ['SELECT count(*), count(1), count(id) FROM t', 'by_ab(n)'],
    ['SELECT count(v), min(v) FROM t', 'by_ab(nv, low)'],
    ['SELECT count(a) FROM t', 't'],
    ['SELECT sum(a) FROM t', 't'],
    ['SELECT sum(v * 2) FROM t', 'by_a(twice)'],
    ['SELECT sum(DISTINCT v) FROM t', 't'],
    ['SELECT min(a), count(DISTINCT a), ndv(a), sum(DISTINCT a) FROM t', 'by_a(a)'],
    ['SELECT avg(price) FROM t', 'by_a(p, np)'],
    ['SELECT avg(v) FROM t', 't'],
    ['SELECT count(DISTINCT v) FROM t', 'people(vs, vs below zero)'],
    ['SELECT count(DISTINCT huge) FROM t', 't'],
    ['SELECT bitmap_union_count(to_bitmap(v)) FROM t', 'people(vs)'],
  ],
  'an Aggregate table': [
    ['SELECT a, sum(v), bitmap_union_count(bits), hll_union_agg(h) FROM g GROUP BY a', 'r(a, v, bits, h)'],
    ['SELECT count(*) FROM g', 'g'],
    ['SELECT max(v) FROM g', 'g'],
    ['SELECT sum(v) FROM g WHERE v > 0', 'g'],
    ['SELECT sum(f) FROM g', 'g'],
  ],
  'derived tables': [
    ['SELECT k, sum(w) FROM (SELECT a AS k, v * 2 AS w, d FROM t) x GROUP BY k', 'by_a(a, twice)'],
    ['SELECT max(v) FROM (SELECT * FROM (SELECT * FROM t WHERE b > 0) x) y', 'by_year(high)'],
    ['WITH w AS (SELECT * FROM t) SELECT sum(v) FROM w', 'by_a(s)'],
    ['SELECT sum(v) FROM (SELECT v FROM t LIMIT 5) x', 't'],
    ['SELECT sum(v) FROM (SELECT DISTINCT v FROM t) x', 't'],
    ['SELECT count(*) FROM (SELECT DISTINCT a FROM t) x', 'by_a(a)'],
    ['SELECT sum(v) FROM (SELECT v, rand() r FROM t) x WHERE r < 0.5', 't'],
  ],
  joins: [
    ['SELECT z, sum(v), max(z) FROM t JOIN u USING (a) GROUP BY z', 'by_a(a, s); u'],
    ['SELECT count(*) FROM u, t WHERE t.b = u.a', 'u; by_ab(b, n)'],
    ['SELECT sum(z) FROM t JOIN u USING (a)', 't; u'],
    ['SELECT sum(v) FROM t JOIN u ON t.v = u.a', 't; u'],
    ['SELECT count(*) FROM t LEFT JOIN u USING (a)', 'by_ab(a, n); u'],
    ['SELECT count(*) FROM t LEFT ANTI JOIN u ON t.a = u.a', 'by_ab(a, n); u'],
    ['SELECT count(*) FROM u LEFT JOIN t USING (a)', 'u; t'],
    ['SELECT count(*) FROM u LEFT SEMI JOIN t ON t.a = u.a', 'u; t'],
    ['SELECT count(*) FROM t FULL JOIN u USING (a)', 't; u'],
    ['SELECT sum(y.v) FROM t x JOIN t y ON x.a = y.a', 't; by_a(a, s)'],
  ],
};

describe.each(Object.entries(FIXTURES))('choosing a rollup by %s', (_, pairs) => {
  it.each(pairs)('%s', async (sql, expected) => {
    const { query, planned, read } = await plan(sql);
    expect(read).toBe(expected);
    expect(columnsOf(planned)).toEqual(columnsOf(query));
  });
});

it('reads the table when the pass is off', async () => {
  expect((await plan('SELECT sum(v) FROM t', false)).read).toBe('t');
});

it('gives new columns ids of their own', async () => {
  const { planned } = await plan('SELECT count(*), (SELECT avg(price) FROM t) FROM t JOIN u USING (a)');
  const ids = relationsIn(planned).flatMap((relation) => {
    const aggregates = relation.kind === 'select' ? (relation.aggregation?.aggregates ?? []) : [];
    const own = relation.kind === 'join' ? [] : columnsOf(relation);
    return [...own, ...aggregates.map(({ column }) => column)].map(({ id }) => id);
  });
  expect(new Set(ids).size).toBe(ids.length);
});

it('gives up on derived tables that would make an expression huge', async () => {
  const nested = Array.from({ length: 40 }).reduce<string>((inner) => `(SELECT a + a AS a FROM ${inner}) x`, 't');
  expect((await plan(`SELECT max(a) FROM ${nested}`)).read).toBe('t');
});
