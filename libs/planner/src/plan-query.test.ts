import type { Pushdown } from '@thetis/connector-api';
import { ThetisError } from '@thetis/errors';
import { type Expr, scansIn, TRUE } from '@thetis/query-tree';
import { bindQuery } from '@thetis/sql-binder';
import { parseStatement } from '@thetis/sql-parser';
import { canWrite, MYSQL, writeExpression } from '@thetis/sql-writer';
import { DATE, INT, type TableName } from '@thetis/types';
import { describe, expect, it } from 'vitest';
import { explainPlan, type PlanContext, planQuery } from './index';

const COLUMNS = { a: INT, b: INT, d: DATE };

/** Every table has the columns a, b and d. The table `odd` also has one that cannot be read. */
async function getTable(name: TableName) {
  const types = name.name === 'odd' ? { ...COLUMNS, z: { kind: 'unsupported', name: 'tsvector' } as const } : COLUMNS;
  const columns = Object.entries(types).map(([each, type]) => ({
    name: each,
    sourceName: each,
    type,
    nullable: true,
    key: false,
  }));
  return { ...name, connector: 'source', sourcePath: [name.name], columns };
}

/** A source that takes whatever can be written without a function. */
const source: Pushdown = {
  offer(_, { filters, limit }) {
    const remainder = filters.filter((filter) => !canWrite(filter, MYSQL));
    const accepted = filters.filter((filter) => !remainder.includes(filter));
    return {
      accepted: { filters: accepted, limit: remainder.length > 0 ? undefined : limit },
      remainder,
      limitGuaranteed: true,
    };
  },
  describe({ table, columns, pushed }) {
    const write = (filter: Expr) => writeExpression(filter, MYSQL, ({ name }) => name);
    const where = pushed.filters.length > 0 ? ` WHERE ${pushed.filters.map(write).join(' AND ')}` : '';
    const limit = pushed.limit === undefined ? '' : ` LIMIT ${pushed.limit}`;
    return `${table.name}(${columns.map(({ name }) => name).join(', ')})${where}${limit}`;
  },
};

async function plan(sql: string, overrides: Partial<PlanContext> = {}) {
  const statement = parseStatement(sql);
  if (statement.kind !== 'query') throw new Error('Not a query');
  const session = { timeZone: 'UTC', now: 0, user: 'root', catalog: 'c', database: 'db', connectionId: 1 };
  const { query } = await bindQuery(statement.query, { sql, session, getTable, variable: () => TRUE });
  const context = {
    pushdown: true,
    rollups: true,
    timeZone: 'UTC',
    pushdownOf: () => source,
    evaluate: () => Promise.reject(new ThetisError('out-of-range', 'Overflow')),
    ...overrides,
  };
  const planned = await planQuery(query, context);
  const asked = scansIn(planned).map((scan) => source.describe({ ...scan, timeZone: 'UTC' }));
  return { asked: asked.join('; '), lines: await explainPlan(planned, context) };
}

/** Each pair is a query, and what its sources are asked. */
const FIXTURES: Record<string, [string, string][]> = {
  columns: [
    ['SELECT a FROM t', 't(a)'],
    ['SELECT count(*) FROM t', 't()'],
    ['SELECT a FROM (SELECT * FROM t) x', 't(a)'],
    ['SELECT a FROM (SELECT DISTINCT a, b FROM t) x', 't(a, b)'],
    ['SELECT a FROM (SELECT a, max(d) m, rank() OVER (ORDER BY sum(b)) r FROM t GROUP BY a) x', 't(a)'],
    ['SELECT a FROM (SELECT a, b FROM t UNION ALL SELECT b, a FROM u) x', 't(a); u(b)'],
    ['SELECT a FROM (SELECT a, b FROM t UNION SELECT b, a FROM u) x', 't(a, b); u(a, b)'],
    ['SELECT 1 FROM t WHERE EXISTS (SELECT * FROM u WHERE u.a = t.b)', 't(b); u(a)'],
    ['WITH w AS (SELECT * FROM t) SELECT x.a FROM w x, w y WHERE x.a = y.b', 't(a, b)'],
    ['SELECT a FROM (SELECT * FROM odd) x', 'odd(a)'],
  ],
  filters: [
    ['SELECT a FROM t WHERE b > 1', 't(a) WHERE (b > 1)'],
    ['SELECT a FROM t WHERE b > 1 AND year(d) = 2020', 't(a, d) WHERE (b > 1)'],
    ['SELECT a FROM t WHERE rand() < 0.5', 't(a)'],
    ['SELECT * FROM (SELECT a AS k FROM t) x WHERE k = 1', 't(a) WHERE (a = 1)'],
    ['SELECT * FROM (SELECT a FROM t LIMIT 5) x WHERE a = 1', 't(a) LIMIT 5'],
    ['WITH w AS (SELECT a FROM t) SELECT * FROM w WHERE a = 1', 't(a) WHERE (a = 1)'],
    ['WITH w AS (SELECT a FROM t) SELECT 1 FROM w x, w y WHERE x.a = 1', 't(a)'],
    ['SELECT * FROM (SELECT a FROM t EXCEPT SELECT b FROM u) x WHERE a = 1', 't(a) WHERE (a = 1); u(b) WHERE (b = 1)'],
    ['SELECT a FROM t WHERE a IN (SELECT a FROM u WHERE b = 2 AND u.d = t.d)', 't(a, d); u(a, d) WHERE (b = 2)'],
    ['SELECT a FROM t GROUP BY a HAVING a = 1 AND count(*) > 2', 't(a) WHERE (a = 1)'],
    ['SELECT a FROM t GROUP BY ROLLUP (a) HAVING a IS NULL', 't(a)'],
    ['SELECT count(*) FROM t HAVING FALSE', 't()'],
    [
      'SELECT * FROM (SELECT a, b, rank() OVER (PARTITION BY a ORDER BY b) r FROM t) x WHERE a = 1 AND b = 2',
      't(a, b) WHERE (a = 1)',
    ],
  ],
  'generated, sampled and recursive rows': [
    ['SELECT e FROM t LATERAL VIEW explode_numbers(a) v AS e WHERE b = 1 AND e = 2', 't(a) WHERE (b = 1)'],
    ['SELECT e FROM t LATERAL VIEW explode_numbers(a) v AS e WHERE b = e', 't(a, b)'],
    ['SELECT e FROM t LATERAL VIEW explode_numbers(a) v AS e LIMIT 1', 't(a)'],
    ['SELECT a FROM t TABLESAMPLE (5 ROWS) WHERE b = 1', 't(a, b)'],
    ['SELECT a FROM t TABLESAMPLE (5 PERCENT) LIMIT 1', 't(a)'],
    [
      'SELECT 1 FROM t ASOF JOIN u MATCH_CONDITION (t.d > u.d) ON t.a = u.a WHERE t.b = 1 AND u.b = 2',
      't(a, d) WHERE (b = 1); u(a, b, d)',
    ],
    [
      `WITH RECURSIVE r AS (SELECT a, b FROM t WHERE b = 0 UNION SELECT u.a, r.b FROM r JOIN u ON u.b = r.a AND u.a > 1)
       SELECT a FROM r WHERE a = 9 LIMIT 1`,
      't(a, b) WHERE (b = 0); u(a, b) WHERE (a > 1)',
    ],
  ],
  'filters across keys': [
    ['SELECT 1 FROM t JOIN u USING (a) WHERE a = 1', 't(a) WHERE (a = 1); u(a) WHERE (a = 1)'],
    [
      'SELECT 1 FROM t, u, v WHERE t.a = u.a AND u.a = v.b AND v.b < 2',
      't(a) WHERE (a < 2); u(a) WHERE (a < 2); v(b) WHERE (b < 2)',
    ],
    [
      'SELECT 1 FROM (SELECT a FROM t WHERE a IN (1, 2)) x LEFT JOIN u ON x.a = u.b',
      't(a) WHERE (a IN (1, 2)); u(b) WHERE (b IN (1, 2))',
    ],
    ['SELECT 1 FROM t LEFT JOIN u ON t.a = u.a AND u.a = 1', 't(a); u(a) WHERE (a = 1)'],
    ['SELECT 1 FROM t LEFT JOIN u ON t.a = u.a WHERE u.a <=> NULL', 't(a); u(a)'],
    ['SELECT 1 FROM t FULL JOIN (SELECT a FROM u WHERE a = 1) x ON t.a = x.a', 't(a); u(a) WHERE (a = 1)'],
  ],
  joins: [
    ['SELECT 1 FROM t, u WHERE t.a = u.a AND t.b = 1 AND u.b = 2', 't(a) WHERE (b = 1); u(a) WHERE (b = 2)'],
    ['SELECT 1 FROM t LEFT JOIN u ON t.b = 1 AND u.b = 2', 't(b); u() WHERE (b = 2)'],
    ['SELECT 1 FROM t RIGHT JOIN u ON t.b = 1 AND u.b = 2', 't() WHERE (b = 1); u(b)'],
    ['SELECT 1 FROM t FULL JOIN u ON t.b = 1 AND u.b = 2', 't(b); u(b)'],
    ['SELECT 1 FROM t LEFT JOIN u ON t.a = u.a WHERE u.b IS NULL', 't(a); u(a, b)'],
    ['SELECT 1 FROM t LEFT JOIN u ON t.a = u.a WHERE u.b = 2', 't(a); u(a) WHERE (b = 2)'],
    ['SELECT 1 FROM t FULL JOIN u ON t.a = u.a WHERE t.b = 1', 't(a) WHERE (b = 1); u(a)'],
    ['SELECT 1 FROM t LEFT SEMI JOIN u ON t.b = 1 AND u.b = 2', 't() WHERE (b = 1); u() WHERE (b = 2)'],
    ['SELECT 1 FROM t LEFT ANTI JOIN u ON t.b = 1 AND u.b = 2', 't(b); u() WHERE (b = 2)'],
  ],
  limits: [
    ['SELECT a FROM t WHERE b = 1 LIMIT 2, 5', 't(a) WHERE (b = 1) LIMIT 7'],
    ['SELECT a FROM t WHERE year(d) = 2020 LIMIT 5', 't(a, d)'],
    ['SELECT a FROM t ORDER BY a LIMIT 5', 't(a)'],
    ['SELECT DISTINCT a FROM t LIMIT 5', 't(a)'],
    ['SELECT a FROM t UNION ALL SELECT a FROM u LIMIT 5', 't(a) LIMIT 5; u(a) LIMIT 5'],
    ['SELECT 1 FROM t LEFT JOIN u ON t.a = u.a LIMIT 5', 't(a) LIMIT 5; u(a)'],
    ['SELECT 1 FROM t JOIN u ON t.a = u.a LIMIT 5', 't(a); u(a)'],
    ['SELECT count(*) FROM t JOIN u ON t.a = u.a LIMIT 0', 't(a) LIMIT 0; u(a) LIMIT 0'],
  ],
};

describe.each(Object.entries(FIXTURES))('pushing %s', (_, pairs) => {
  it.each(pairs)('%s', async (sql, asked) => {
    expect((await plan(sql)).asked).toBe(asked);
  });
});

it('pushes the value of a constant, and leaves one that fails to the engine', async () => {
  const sql = "SELECT a FROM t WHERE d < DATE '2024-01-01' + INTERVAL 1 MONTH";
  const evaluate = async () => [['2024-02-01']];
  expect((await plan(sql, { evaluate })).asked).toBe("t(a) WHERE (d < DATE '2024-02-01')");
  expect((await plan(sql)).asked).toBe('t(a, d)');
});

it('asks only for columns when pushdown is off', async () => {
  expect((await plan('SELECT a FROM t WHERE b = 1 LIMIT 1', { pushdown: false })).asked).toBe('t(a, b)');
});

it('refuses a column that cannot be read, and says how to leave it out', async () => {
  await expect(plan('SELECT * FROM odd')).rejects.toThrow(/'z' of c.db.odd has the type tsvector.*EXCEPT \(z\)/);
});

it('explains a plan as a tree', async () => {
  const { lines } = await plan(
    'SELECT t.a, count(*) n FROM t JOIN [broadcast] u USING (a) WHERE u.b > 1 GROUP BY 1 ORDER BY n DESC',
  );
  expect(lines).toEqual([
    'SELECT',
    '  | output: a, n',
    '  | group by: a',
    '  | aggregates: count(*)',
    '  | order by: n DESC',
    '  INNER JOIN [broadcast]',
    '    | on: t.a = u.a',
    '    SCAN c.db.t (source)',
    '      | QUERY: t(a)',
    '    SCAN c.db.u (source)',
    '      | QUERY: u(a) WHERE (b > 1)',
  ]);
});

it.each([
  ['SELECT 1 FROM t, u WHERE t.a = u.a AND t.b < u.a', 'where: t.a = u.a AND b < u.a'],
  ['SELECT 1 FROM t x JOIN t y ON y.a < x.a', 'on: right.a < left.a'],
  ['SELECT 1 FROM t JOIN (SELECT max(a) a FROM u) m ON t.a = m.a', 'on: t.a = right.a'],
])('tells namesakes apart in %s', async (sql, fact) => {
  expect((await plan(sql)).lines.join('\n')).toContain(fact);
});
