import { PGlite } from '@electric-sql/pglite';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { type Client, startThetis, type ThetisServer } from '../support/thetis-server';

const SET_UP = [
  'CREATE TABLE emp (id INT NOT NULL, name VARCHAR(20), dept INT, boss INT, pay DECIMAL(8,2), hired DATE)',
  `INSERT INTO emp VALUES (1, 'ada', 10, NULL, 900.50, '2019-03-01'), (2, 'bo', 10, 1, 400.00, '2020-07-15'),
    (3, 'cy', 20, 1, 400.00, '2020-07-15'), (4, 'di', 20, 3, NULL, '2022-01-31'), (5, NULL, NULL, 3, 250.25, NULL),
    (6, 'ed', 40, 2, 120.00, '2023-12-31')`,
  'CREATE TABLE dept (dept INT, title VARCHAR(20), budget BIGINT)',
  "INSERT INTO dept VALUES (10, 'lab', 5000), (20, 'shop', 300), (30, 'attic', NULL), (NULL, 'limbo', 1)",
];

let server: ThetisServer;
let client: Client;
let oracle: PGlite;

beforeAll(async () => {
  [server, oracle] = await Promise.all([startThetis(), PGlite.create()]);
  client = await server.connect();
  for (const sql of ['CREATE DATABASE firm', 'USE firm', ...SET_UP]) await client.rows(sql);
  for (const sql of SET_UP) await oracle.exec(sql);
});

afterAll(async () => {
  await oracle.close();
  await server.stop();
});

async function postgresRows(sql: string) {
  const text = (value: string) => value;
  const parsers = {
    16: (value: string) => (value === 't' ? '1' : '0'),
    20: text,
    21: text,
    23: text,
    701: text,
    1082: text,
  };
  return (await oracle.query<(string | null)[]>(sql, [], { rowMode: 'array', parsers })).rows;
}

const unordered = (rows: readonly unknown[]) => rows.map((row) => JSON.stringify(row)).sort();

/** A query that PostgreSQL reads alike, or a query and its PostgreSQL spelling. */
type Case = string | [thetis: string, postgres: string];

const ANY_ORDER: Record<string, Case[]> = {
  joins: [
    ...['INNER', 'LEFT', 'RIGHT', 'FULL'].flatMap((type) => [
      `SELECT * FROM emp e ${type} JOIN dept d ON e.dept = d.dept AND d.budget > 400`,
      `SELECT *, emp.dept, dept.dept FROM emp ${type} JOIN dept USING (dept)`,
      `SELECT dept, id FROM emp NATURAL ${type} JOIN dept`,
    ]),
    'SELECT id, title FROM emp CROSS JOIN dept',
    'SELECT a.id, b.id, title FROM emp a, emp b LEFT JOIN dept d ON b.dept = d.dept WHERE a.boss = b.id',
    'SELECT a.id, title FROM emp a LEFT JOIN (emp b JOIN dept d ON b.dept = d.dept) ON a.boss = b.id',
    'SELECT id, title FROM emp LEFT JOIN dept ON pay < budget',
    'SELECT id, title FROM emp e LEFT JOIN dept d ON e.dept = d.dept AND hired = (SELECT min(hired) FROM emp)',
    'SELECT id, title FROM emp e FULL JOIN dept d ON e.dept = d.dept AND id IN (SELECT boss FROM emp)',
    'SELECT id, title FROM emp e RIGHT JOIN dept d ON e.dept = d.dept AND EXISTS (SELECT 1 FROM emp WHERE pay > d.budget)',
    [
      'SELECT id, title FROM emp JOIN dept ON emp.dept <=> dept.dept',
      'SELECT id, title FROM emp JOIN dept ON emp.dept IS NOT DISTINCT FROM dept.dept',
    ],
    ['SELECT id FROM emp JOIN [shuffle] dept USING (dept)', 'SELECT id FROM emp JOIN dept USING (dept)'],
    [
      'SELECT * FROM emp e LEFT SEMI JOIN dept d ON e.dept = d.dept',
      'SELECT * FROM emp WHERE dept IN (SELECT dept FROM dept)',
    ],
    [
      'SELECT * FROM emp e RIGHT SEMI JOIN dept d ON e.dept = d.dept',
      'SELECT * FROM dept WHERE dept IN (SELECT dept FROM emp)',
    ],
    [
      'SELECT * FROM emp e LEFT ANTI JOIN dept d ON e.dept = d.dept',
      'SELECT * FROM emp e WHERE NOT EXISTS (SELECT 1 FROM dept WHERE dept = e.dept)',
    ],
    [
      'SELECT * FROM emp e RIGHT ANTI JOIN dept d ON e.dept = d.dept',
      'SELECT * FROM dept d WHERE NOT EXISTS (SELECT 1 FROM emp WHERE dept = d.dept)',
    ],
  ],
  subqueries: [
    'SELECT id FROM emp WHERE dept NOT IN (SELECT dept FROM dept)',
    'SELECT id, dept IN (SELECT dept FROM dept), dept NOT IN (SELECT dept FROM dept WHERE dept > 10) FROM emp',
    'SELECT id FROM emp WHERE pay IN (SELECT budget + 100 FROM dept)',
    'SELECT id, pay >= ALL (SELECT pay FROM emp WHERE pay < 500), pay < ANY (SELECT budget FROM dept) FROM emp',
    'SELECT title, (SELECT count(*) FROM emp WHERE emp.dept = dept.dept) FROM dept',
    'SELECT title, (SELECT count(*) + 1 FROM emp WHERE emp.dept = dept.dept HAVING count(*) < 2) FROM dept',
    'SELECT title FROM dept WHERE (SELECT count(*) FROM emp WHERE emp.dept = dept.dept) = 0',
    'SELECT title, (SELECT name FROM emp WHERE emp.dept = dept.dept ORDER BY id DESC LIMIT 1) FROM dept',
    'SELECT id FROM emp e WHERE EXISTS (SELECT 1 FROM dept d WHERE d.dept = e.dept AND EXISTS (SELECT 1 FROM emp WHERE boss = e.id AND pay < d.budget))',
    'SELECT id FROM emp e WHERE id = 6 OR EXISTS (SELECT 1 FROM (SELECT * FROM emp WHERE boss = e.id) x)',
    'SELECT dept, (SELECT title FROM dept d WHERE d.dept = e.dept) FROM emp e GROUP BY dept',
    'SELECT dept FROM emp GROUP BY dept HAVING sum(pay) > (SELECT min(budget) FROM dept WHERE dept.dept = emp.dept)',
    'SELECT sum((SELECT count(*) FROM emp b WHERE b.boss = a.id)) FROM emp a',
    'SELECT x, y FROM (SELECT id, name FROM emp) t (x, y) WHERE x > 4',
    'SELECT (SELECT id FROM emp WHERE id > 100)',
  ],
  'common table expressions': [
    'WITH a AS (SELECT * FROM emp), b (n) AS (SELECT id FROM a WHERE boss = 1) SELECT n, name FROM b JOIN a ON n = boss',
    'WITH emp AS (SELECT id + 10 AS id FROM emp) SELECT * FROM emp',
    'WITH a AS (SELECT 1 AS n) SELECT * FROM (WITH a AS (SELECT n + 1 AS n FROM a) SELECT * FROM a) x, a',
    ['WITH a AS (SELECT id FROM emp) (WITH b AS (SELECT id FROM a) SELECT * FROM b)', 'SELECT id FROM emp'],
    'SELECT (WITH mine AS (SELECT * FROM emp WHERE boss = e.id) SELECT count(*) FROM mine) FROM emp e',
  ],
  'set operations': [
    ...['UNION', 'UNION ALL', 'INTERSECT', 'INTERSECT ALL', 'EXCEPT', 'EXCEPT ALL'].map(
      (operator) => `SELECT dept FROM emp ${operator} SELECT dept FROM dept`,
    ),
    'SELECT id FROM emp UNION SELECT budget FROM dept INTERSECT SELECT boss FROM emp EXCEPT SELECT 2',
    'SELECT id FROM emp EXCEPT SELECT 1 EXCEPT SELECT 2',
    'SELECT NULL UNION ALL SELECT hired FROM emp',
    'SELECT count(*) FROM (SELECT id, name FROM emp UNION ALL SELECT dept, title FROM dept) x',
  ],
  grouping: [
    'SELECT dept, count(*), count(pay), count(DISTINCT pay), sum(pay), min(name), max(hired) FROM emp GROUP BY dept',
    'SELECT count(*), sum(pay) FROM emp WHERE id > 100',
    'SELECT count(*) FROM (SELECT sum(pay) FROM emp) x',
    'SELECT id % 2 + 1 AS parity, count(*) FROM emp GROUP BY id % 2',
    'SELECT id % 2 AS parity, count(*) FROM emp GROUP BY parity',
    'SELECT 7, dept FROM emp GROUP BY 1, 2',
    'SELECT DISTINCT dept, pay FROM emp',
    'SELECT (SELECT max(dept) FROM dept WHERE dept < emp.dept) AS below, count(*) FROM emp GROUP BY below',
    'SELECT dept, boss, grouping(dept), sum(dept) FROM emp GROUP BY ROLLUP (dept, boss)',
    'SELECT dept + 1, count(*) FROM emp GROUP BY ROLLUP (dept + 1) HAVING grouping(dept + 1) = 1',
    'SELECT dept, boss, count(*) FROM emp GROUP BY GROUPING SETS ((dept), (boss), (), (dept))',
    'SELECT count(*) FROM emp WHERE id > 100 GROUP BY ROLLUP (dept)',
    [
      'SELECT dept, boss, grouping_id(dept, boss) FROM emp GROUP BY CUBE (dept, boss)',
      'SELECT dept, boss, grouping(dept, boss) FROM emp GROUP BY CUBE (dept, boss)',
    ],
    [
      'SELECT dept, count(*) n FROM emp GROUP BY dept WITH ROLLUP HAVING n > 1',
      'SELECT dept, count(*) FROM emp GROUP BY ROLLUP (dept) HAVING count(*) > 1',
    ],
    [
      'SELECT dept, sum(pay) pay FROM emp GROUP BY 1 HAVING pay > 400 AND max(pay) > 0',
      'SELECT dept, sum(pay) FROM emp GROUP BY 1 HAVING sum(pay) > 400',
    ],
    ['SELECT id * 2 AS twice FROM emp HAVING twice > 8', 'SELECT id * 2 FROM emp WHERE id > 4'],
  ],
  windows: [
    'SELECT id, row_number() OVER (PARTITION BY dept ORDER BY id DESC), rank() OVER (ORDER BY pay NULLS LAST) FROM emp',
    'SELECT id, sum(pay) OVER (ORDER BY hired NULLS FIRST), count(*) OVER () FROM emp',
    'SELECT id, sum(id) OVER (ORDER BY id ROWS BETWEEN 1 PRECEDING AND 2 FOLLOWING) FROM emp',
    'SELECT id, count(*) OVER (ORDER BY dept NULLS FIRST RANGE BETWEEN 10 PRECEDING AND CURRENT ROW) FROM emp',
    'SELECT id, lag(name, 1) OVER (ORDER BY id), first_value(pay) OVER (PARTITION BY dept ORDER BY id) FROM emp',
    'SELECT dept, sum(sum(pay)) OVER (ORDER BY dept NULLS FIRST) FROM emp GROUP BY dept HAVING count(*) > 1',
    ['SELECT id, rank() OVER (ORDER BY pay) FROM emp', 'SELECT id, rank() OVER (ORDER BY pay NULLS FIRST) FROM emp'],
    [
      'SELECT id FROM emp QUALIFY row_number() OVER (PARTITION BY dept ORDER BY id) = 1',
      'SELECT min(id) FROM emp GROUP BY dept',
    ],
  ],
  'stars and names': [
    ['SELECT * EXCEPT (pay, HIRED) FROM emp', 'SELECT id, name, dept, boss FROM emp'],
    ['SELECT d.* EXCEPT (budget), e.id FROM dept d, emp e', 'SELECT d.dept, title, id FROM dept d, emp e'],
    ['SELECT * REPLACE (budget + 1 AS budget) FROM dept', 'SELECT dept, title, budget + 1 FROM dept'],
    ['SELECT internal.firm.emp.ID, firm.emp.Name FROM internal.firm.emp', 'SELECT id, name FROM emp'],
  ],
  predicates: [
    'SELECT id, pay BETWEEN 200 AND 400, dept NOT IN (10, NULL), (pay > 300) IS TRUE, (pay > 300) IS NOT FALSE FROM emp',
    "SELECT CASE dept WHEN 10 THEN 'a' WHEN 20 THEN name END, CASE WHEN pay > 300 THEN id ELSE -id END FROM emp",
    "SELECT id FROM emp WHERE hired >= '2020-07-15' AND name NOT LIKE '_o'",
  ],
};

const IN_ORDER: Case[] = [
  ['SELECT id FROM emp ORDER BY pay, id', 'SELECT id FROM emp ORDER BY pay NULLS FIRST, id'],
  ['SELECT id FROM emp ORDER BY pay DESC, id', 'SELECT id FROM emp ORDER BY pay DESC NULLS LAST, id'],
  'SELECT -id AS id FROM emp ORDER BY id',
  ['SELECT id, -id AS id FROM emp ORDER BY id', 'SELECT id, -id FROM emp ORDER BY 2'],
  'SELECT -id AS id FROM emp ORDER BY emp.id LIMIT 3 OFFSET 1',
  ['SELECT id FROM emp ORDER BY 1 DESC LIMIT 1, 2', 'SELECT id FROM emp ORDER BY 1 DESC LIMIT 2 OFFSET 1'],
  ['SELECT id * 2 AS n FROM emp ORDER BY n % 4, -id', 'SELECT id * 2 FROM emp ORDER BY id * 2 % 4, -id'],
  ['SELECT DISTINCT dept FROM emp ORDER BY -dept', 'SELECT dept FROM emp GROUP BY dept ORDER BY -dept NULLS FIRST'],
  'SELECT dept FROM emp GROUP BY dept ORDER BY sum(id) DESC, max(id)',
  'SELECT id FROM emp ORDER BY row_number() OVER (ORDER BY id DESC)',
  'SELECT id AS n FROM emp UNION SELECT budget FROM dept ORDER BY n DESC NULLS LAST LIMIT 4',
  ['(SELECT id FROM emp ORDER BY id LIMIT 3) ORDER BY id DESC', 'VALUES (3), (2), (1)'],
  '(SELECT id FROM emp ORDER BY id DESC) LIMIT 2',
];

const spellings = (each: Case) => (typeof each === 'string' ? ([each, each] as const) : each);

describe.each(Object.entries(ANY_ORDER))("%s give PostgreSQL's rows", (_, cases) => {
  it.each(cases.map(spellings))('%s', async (sql, reference) => {
    expect(unordered(await client.rows(sql))).toEqual(unordered(await postgresRows(reference)));
  });
});

describe("ORDER BY gives PostgreSQL's order", () => {
  it.each(IN_ORDER.map(spellings))('%s', async (sql, reference) => {
    expect(await client.rows(sql)).toEqual(await postgresRows(reference));
  });
});

describe('a volatile expression is evaluated once', () => {
  const MANY = 'FROM emp a, emp b, emp c';

  it.each([
    `SELECT count(*) ${MANY} WHERE CASE floor(rand() * 2) WHEN 0 THEN 0 WHEN 1 THEN 0 ELSE 1 END`,
    `SELECT count(*) ${MANY} WHERE floor(rand() * 2) NOT IN (0, 1)`,
    `SELECT count(*) ${MANY} WHERE nullif(floor(rand() * 2), 0) = 0`,
    `SELECT count(*) FROM (SELECT rand() + a.id AS r ${MANY}) x WHERE r <> r`,
  ])('%s', async (sql) => {
    expect(await client.rows(sql)).toEqual([['0']]);
  });

  it('also when ORDER BY computes with it', async () => {
    const values = (await client.rows(`SELECT rand() AS r ${MANY} ORDER BY -r`)).map(([value]) => Number(value));
    expect(values).toEqual(values.toSorted((a, b) => b - a));
  });
});

describe('a query that has no meaning is refused', () => {
  it.each([
    [
      'SELECT id,\n  nmae FROM emp',
      "Unknown column 'nmae' in the select list at line 2, column 3. Did you mean 'name'?",
    ],
    ['SELECT e.pya FROM emp e', "Did you mean 'e.pay'?"],
    ['SELECT * FROM emps', "Did you mean 'emp'?"],
    ['SELECT * FROM EMP', "Did you mean 'emp'?"],
    ['SELECT cuont(id) FROM emp', "Did you mean 'count'?"],
    ['SELECT emp.id FROM emp e', "Unknown column 'emp.id'"],
    ['SELECT x.* FROM emp', "Unknown table 'x'"],
    ['SELECT id AS n FROM emp WHERE n > 1', "Unknown column 'n' in WHERE"],
    ['SELECT title FROM emp LEFT SEMI JOIN dept USING (dept)', "Unknown column 'title'"],
    ['SELECT * EXCEPT (nope) FROM emp', "Unknown column 'nope' in EXCEPT"],
    ['SELECT dept FROM emp, dept', "Column 'dept' is ambiguous"],
    ['SELECT id n, pay n FROM emp ORDER BY n', "Column 'n' is ambiguous in ORDER BY"],
    ['SELECT 1 FROM emp, emp', 'Not unique table/alias'],
    ['SELECT 1 FROM emp LEFT JOIN dept', 'needs ON or USING'],
    ['SELECT name FROM emp GROUP BY dept', "Column 'name' must be in GROUP BY"],
    ['SELECT (SELECT 1 FROM dept WHERE budget = pay) FROM emp GROUP BY dept', "Column 'pay' must be in GROUP BY"],
    ['SELECT id FROM emp WHERE sum(pay) > 1', 'cannot stand in WHERE'],
    ['SELECT sum(count(*)) FROM emp', 'cannot stand in the arguments of sum()'],
    ['SELECT count(*) n FROM emp GROUP BY n', 'cannot stand in GROUP BY'],
    ['SELECT grouping(id) FROM emp GROUP BY ROLLUP (dept)', 'must be in GROUP BY'],
    ['SELECT rank() FROM emp', 'needs an OVER clause'],
    ['SELECT sum(id) OVER (ORDER BY id ROWS BETWEEN 1 FOLLOWING AND CURRENT ROW) FROM emp', 'starts after it ends'],
    ['SELECT DISTINCT dept FROM emp ORDER BY id', "'id' is not"],
    ['SELECT id FROM emp ORDER BY 2', 'not in the select list'],
    ['SELECT id FROM emp UNION SELECT 1, 2', 'same number of columns'],
    ['SELECT (SELECT id, name FROM emp)', 'must return one column'],
    ['SELECT (SELECT id FROM emp)', /more than (one|1) row/i],
    ['SELECT (SELECT sum(pay) FROM dept) FROM emp', "only the outer query's columns"],
    ['WITH RECURSIVE a AS (SELECT 1) SELECT * FROM a', 'WITH RECURSIVE is not supported'],
  ])('%s', async (sql, message) => {
    await expect(client.rows(sql)).rejects.toThrow(message);
  });
});

describe('large statements', () => {
  const numbers = (count: number) => Array.from({ length: count }, (_, index) => index);

  it.each([
    ['a long IN list', `SELECT count(*) FROM emp WHERE id IN (${numbers(20_000).join()})`, '6'],
    [
      'a long OR chain',
      `SELECT count(*) FROM emp WHERE ${numbers(3000)
        .map((n) => `id = ${n}`)
        .join(' OR ')}`,
      '6',
    ],
    [
      'a long sum',
      `SELECT ${numbers(200)
        .map(() => 'id')
        .join(' + ')} FROM emp WHERE id = 2`,
      '400',
    ],
    [
      'a long union',
      `SELECT count(*) FROM (${numbers(1200)
        .map((n) => `SELECT ${n}`)
        .join(' UNION ALL ')}) x`,
      '1200',
    ],
    ['nested calls', `SELECT ${'substr('.repeat(30)}name${', boss)'.repeat(30)} FROM emp WHERE id = 2`, 'bo'],
    ['nested tables', `SELECT count(*) FROM ${'(SELECT * FROM '.repeat(40)}emp${') x'.repeat(40)}`, '6'],
  ])('%s', async (_, sql, value) => {
    expect(await client.rows(sql)).toEqual([[value]]);
  });
});
