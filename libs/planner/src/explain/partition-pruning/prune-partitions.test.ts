import { TRUE } from '@thetis/query-tree';
import { bindCreateTable, bindQuery } from '@thetis/sql-binder';
import { parseStatement } from '@thetis/sql-parser';
import { INTERNAL } from '@thetis/types';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { explainPlan, type PlanContext, planQuery } from '../../index';

const session = { timeZone: 'UTC', now: 0, user: 'root', catalog: INTERNAL, database: 'db', connectionId: 1 };
const context: PlanContext = {
  pushdown: true,
  rollups: true,
  timeZone: 'UTC',
  pushdownOf: () => expect.unreachable(),
  evaluate: () => expect.unreachable(),
};

/** The lines about partitions in the plan of a query of the table `t`. */
async function pruned(partitioning: string, sql: string) {
  const ddl = `CREATE TABLE t (a TINYINT, b INT, d DATE, ts DATETIME, s VARCHAR(9)) PARTITION BY ${partitioning}`;
  const [create, statement] = [parseStatement(ddl), parseStatement(sql)];
  if (create.kind !== 'create-table' || statement.kind !== 'query') throw new Error('Not a table and a query');
  const binding = { sql, session, getTable: () => expect.unreachable(), variable: () => TRUE };
  const { definition } = await bindCreateTable(create, binding);
  const columns = definition.columns.map((column) => ({ ...column, sourceName: column.name }));
  const stored = { connector: INTERNAL, sourcePath: ['rows_1'], columns, id: 1, version: 1, storageId: 1, definition };
  const { query } = await bindQuery(statement.query, {
    ...binding,
    getTable: async (name) => ({ ...name, ...stored }),
  });
  const lines = await explainPlan(await planQuery(query, context), context);
  return lines.flatMap((line) => /partitions=(.*)/.exec(line)?.[1] ?? []).join('; ');
}

const MONTHS = `(PARTITION jun VALUES LESS THAN ("2017-07-01"), PARTITION jul VALUES LESS THAN ("2017-08-01"), PARTITION aug VALUES LESS THAN ("2017-09-01"))`;
const TENS = `RANGE (b) (PARTITION p0 VALUES LESS THAN (10), PARTITION p1 VALUES LESS THAN (20), PARTITION p2 VALUES LESS THAN MAXVALUE)`;
const CITIES = `LIST (s) (PARTITION north VALUES IN ("Oslo", "Riga"), PARTITION south VALUES IN ("Rome", NULL), PARTITION rest)`;

describe('the conditions of a scan', () => {
  it.each([
    [`RANGE (d) ${MONTHS}`, `d = '2017-07-05'`, '1/3 (jul)'],
    [`RANGE (d) ${MONTHS}`, `d > '2017-07-31'`, '1/3 (aug)'],
    [`RANGE (d) ${MONTHS}`, `d < '2017-07-01 00:00:01'`, '2/3 (jun,jul)'],
    [`RANGE (d) ${MONTHS}`, `d >= '2017-09-01'`, '0/3'],
    [`RANGE (d) ${MONTHS}`, `month(d) = 7`, '3/3 (jun,jul,aug)'],
    [`RANGE (ts) ${MONTHS}`, `ts > '2017-07-31'`, '2/3 (jul,aug)'],
    [`RANGE (ts) ${MONTHS}`, `ts > '2017-07-31 23:59:59.5'`, '1/3 (aug)'],
    [TENS, 'b IN (1, 25)', '2/3 (p0,p2)'],
    [TENS, 'b NOT IN (1, NULL)', '0/3'],
    [CITIES, `s NOT IN ('Oslo', 'Riga')`, '2/3 (south,rest)'],
    [TENS, 'b IS NULL', '1/3 (p0)'],
    [TENS, 'b IN (1, 25) AND b > 5', '1/3 (p2)'],
    [TENS, '9.5 < b AND NOT b >= 20', '1/3 (p1)'],
    [TENS, 'CAST(b AS BIGINT) NOT BETWEEN 10 AND 19', '2/3 (p0,p2)'],
    [TENS, 'CAST(b AS TINYINT) IS NULL', '3/3 (p0,p1,p2)'],
    [TENS, 'b = 1 OR a = 1', '3/3 (p0,p1,p2)'],
    [CITIES, `s = 'Riga'`, '2/3 (north,rest)'],
    [CITIES, `s > 'Rio'`, '2/3 (south,rest)'],
    [CITIES, `s = 'oslo'`, '1/3 (rest)'],
  ])('%#: %s WHERE %s', async (partitioning, condition, expected) => {
    expect(await pruned(partitioning, `SELECT count(*) FROM t WHERE ${condition}`)).toBe(expected);
  });

  it.each([
    ['SELECT a FROM t PARTITION (p0, p2)', '2/3 (p0,p2)'],
    ['SELECT a FROM t PARTITION (p0, p2) WHERE b > 9', '1/3 (p2)'],
    ['WITH w AS (SELECT b AS k FROM t) SELECT * FROM w WHERE k = 11', '1/3 (p1)'],
    ['SELECT * FROM (SELECT b FROM t LIMIT 1) x WHERE b = 11', '3/3 (p0,p1,p2)'],
    ['SELECT 1 FROM t x LEFT JOIN t y ON x.b = 1 AND y.b = 11', '3/3 (p0,p1,p2); 1/3 (p1)'],
  ])('%s', async (sql, expected) => {
    expect(await pruned(TENS, sql)).toBe(expected);
  });
});

type Value = number | null;
type Truth = boolean | null;
interface Condition {
  sql: string;
  holds(row: Value[]): Truth;
}

const negate = (truth: Truth) => (truth === null ? null : !truth);
const both = (x: Truth, y: Truth) => (x === false || y === false ? false : x && y);
const either = (x: Truth, y: Truth) => negate(both(negate(x), negate(y)));
function compare(operator: string, x: Value, y: Value): Truth {
  if (operator === '<=>') return x === y;
  if (x === null || y === null) return null;
  return operator.includes(x < y ? '<' : x > y ? '>' : '=');
}

const small = fc.integer({ min: 0, max: 4 });
const constant = fc.option(
  fc.integer({ min: 0, max: 10 }).map((half) => half / 2),
  { freq: 10 },
);
const operand = fc
  .tuple(fc.nat(1), fc.constantFrom('#', '#', 'CAST(# AS BIGINT)', 'CAST(# AS DOUBLE)', 'abs(#) - abs(#) + #'))
  .map(([index, form]) => ({ sql: form.replaceAll('#', 'ab'[index]!), of: (row: Value[]) => row[index]! }));
const operator = fc.constantFrom('=', '<>', '<', '<=', '>', '>=', '<=>');

const { condition } = fc.letrec<{ condition: Condition }>((tie) => ({
  condition: fc.oneof(
    { maxDepth: 3 },
    fc
      .tuple(operand, operator, constant)
      .map(([x, op, c]): Condition => ({ sql: `${x.sql} ${op} ${c}`, holds: (row) => compare(op, x.of(row), c) })),
    fc
      .tuple(operand, operator, constant)
      .map(([x, op, c]): Condition => ({ sql: `${c} ${op} ${x.sql}`, holds: (row) => compare(op, c, x.of(row)) })),
    operand.map((x): Condition => ({ sql: `${x.sql} IS NULL`, holds: (row) => x.of(row) === null })),
    fc.tuple(operand, constant, constant).map(([x, p, q]): Condition => ({
      sql: `${x.sql} BETWEEN ${p} AND ${q}`,
      holds: (row) => both(compare('>=', x.of(row), p), compare('<=', x.of(row), q)),
    })),
    fc.tuple(operand, constant, constant).map(([x, p, q]): Condition => ({
      sql: `${x.sql} IN (${p}, ${q})`,
      holds: (row) => either(compare('=', x.of(row), p), compare('=', x.of(row), q)),
    })),
    {
      weight: 2,
      arbitrary: tie('condition').map((c): Condition => ({
        sql: `NOT (${c.sql})`,
        holds: (row) => negate(c.holds(row)),
      })),
    },
    {
      weight: 4,
      arbitrary: fc.tuple(tie('condition'), fc.boolean(), tie('condition')).map(([x, isAnd, y]): Condition => ({
        sql: `(${x.sql}) ${isAnd ? 'AND' : 'OR'} (${y.sql})`,
        holds: (row) => (isAnd ? both : either)(x.holds(row), y.holds(row)),
      })),
    },
  ),
}));

/** Orders the keys (a, b), with NULL lowest. */
const rank = ([a, b]: Value[]) => (a ?? -9) * 100 + (b ?? -9);
const keys = (second: fc.Arbitrary<Value>) =>
  fc
    .uniqueArray(fc.tuple(small, second), { minLength: 1, maxLength: 6, selector: rank })
    .map((all) => all.sort((x, y) => rank(x) - rank(y)));
const layouts = fc.oneof(
  keys(fc.option(small)).map((bounds) => ({
    sql: `RANGE (a, b) (${bounds.map((bound, index) => `PARTITION p${index} VALUES LESS THAN (${bound.filter((value) => value !== null)})`)})`,
    place: (row: Value[]) => bounds.findIndex((bound) => rank(row) < rank(bound)),
  })),
  keys(fc.option(small)).map((listed) => ({
    sql: `LIST (a, b) (${listed.map(([a, b], index) => `PARTITION p${index} VALUES IN ((${a}, ${b}))`)})`,
    place: (row: Value[]) => listed.findIndex((key) => rank(key) === rank(row)),
  })),
);

it('never leaves out a partition that holds a matching row', async () => {
  const values = [null, -1, 0, 1, 2, 3, 4, 5, 6];
  const rows = values.flatMap((a) => values.map((b) => [a, b]));
  let narrowed = 0;
  await fc.assert(
    fc.asyncProperty(layouts, condition, async (layout, { sql, holds }) => {
      const [count, total, ...kept] = (await pruned(layout.sql, `SELECT 1 FROM t WHERE ${sql}`)).split(/[/ (,)]+/);
      const needed = new Set(
        rows
          .filter(holds)
          .map(layout.place)
          .filter((index) => index >= 0),
      );
      expect(kept).toEqual(expect.arrayContaining([...needed].map((index) => `p${index}`)));
      if (count !== total) narrowed++;
    }),
    { seed: 4, numRuns: 600 },
  );
  expect(narrowed).toBeGreaterThan(200);
});
