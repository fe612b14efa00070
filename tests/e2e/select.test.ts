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
      `SELECT dept, emp.dept, dept.dept, title FROM emp ${type} JOIN dept USING (dept)`,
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
  'joins on a subquery that reads both sides': [
    ...['LEFT', 'RIGHT'].map(
      (type) =>
        `SELECT id, title FROM emp e ${type} JOIN dept d ON EXISTS (SELECT 1 FROM emp WHERE boss = e.id AND dept = d.dept)`,
    ),
    ...Object.entries({ SEMI: '', ANTI: 'NOT' }).map(([type, not]): Case => [
      `SELECT id FROM emp e LEFT ${type} JOIN dept d ON e.id IN (SELECT boss FROM emp WHERE dept = d.dept)`,
      `SELECT id FROM emp e WHERE ${not} EXISTS (SELECT 1 FROM emp JOIN dept USING (dept) WHERE boss = e.id)`,
    ]),
  ],
  'ASOF joins': [
    [
      'SELECT a.id, b.id FROM emp a ASOF JOIN emp b MATCH_CONDITION (a.hired > b.hired) ON a.dept = b.dept',
      'SELECT id, (SELECT id FROM emp WHERE dept = a.dept AND hired < a.hired ORDER BY hired DESC LIMIT 1) FROM emp a',
    ],
    [
      'SELECT id, title FROM emp ASOF INNER JOIN dept MATCH_CONDITION (dept.dept > emp.dept) WHERE budget IS NULL',
      "SELECT id, 'attic' FROM emp WHERE dept = 20",
    ],
  ],
  'recursive queries': [
    'WITH RECURSIVE c (n) AS (SELECT 1 UNION ALL SELECT n + 3 FROM c WHERE n < 300) SELECT count(*), sum(n) FROM c',
    `WITH RECURSIVE chain AS (SELECT id, 0 AS depth, CAST(name AS TEXT) AS path FROM emp WHERE boss IS NULL
       UNION ALL SELECT e.id, depth + 1, concat(path, '/', coalesce(name, '?')) FROM chain c JOIN emp e ON e.boss = c.id)
     SELECT path FROM chain WHERE depth = 2`,
    'WITH RECURSIVE c (n) AS (SELECT boss FROM emp UNION SELECT (n + 2) % 8 FROM c) SELECT * FROM c',
    'WITH RECURSIVE c (n) AS (SELECT 1 UNION SELECT 1 UNION ALL SELECT n + id FROM c, emp WHERE n < 3) SELECT n FROM c',
    `WITH RECURSIVE top AS (SELECT max(id) AS m FROM emp), c (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM c, top WHERE n < m)
     SELECT a.n, b.n FROM c a JOIN c b ON a.n = 2 * b.n`,
    'SELECT id, (WITH RECURSIVE c (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM c WHERE n < id) SELECT sum(n) FROM c) FROM emp',
    'WITH RECURSIVE c (n) AS (SELECT 0.25 UNION ALL SELECT n * 10 FROM c WHERE n < 1000) SELECT n FROM c',
  ],
  'numbers and UNNEST': [
    ["SELECT number FROM numbers('number' = '5000') WHERE number % 999 = 0", 'SELECT generate_series(0, 4999, 999)'],
    ["SELECT n.* FROM numbers('number' = '2', 'const_value' = '-7') n", 'VALUES (-7), (-7)'],
    ...[
      'SELECT * FROM unnest([1, 2, 3], [4]) u (a, b)',
      'SELECT id, x FROM emp, unnest([boss, dept]) u (x)',
      'SELECT id, x FROM emp JOIN LATERAL unnest([boss, dept]) u (x) ON x > id',
      'SELECT id, x, y FROM emp LEFT JOIN unnest([boss, dept], [id]) u (x, y) ON x < 3 AND y > 2',
      'SELECT id, unnest([boss, dept]) + 1, unnest([id]) FROM emp WHERE id > 3',
      'SELECT unnest([1, 2])',
    ].map((sql): Case => [sql, sql.replaceAll('[', 'ARRAY[')]),
  ],
  subqueries: [
    [
      'SELECT id, (SELECT sum(array_map(x -> x + e.id + b.id, [boss])[1]) FROM emp b WHERE b.dept = e.dept) FROM emp e',
      'SELECT id, (SELECT sum(boss + e.id + b.id) FROM emp b WHERE b.dept = e.dept) FROM emp e',
    ],
    [
      'SELECT dept, count(*) n FROM emp GROUP BY dept HAVING EXISTS (SELECT 1 FROM dept WHERE budget = n)',
      'SELECT dept, count(*) FROM emp GROUP BY dept HAVING count(*) = 1',
    ],
    ["SELECT id, boss IN (SELECT bitmap_from_string('1,2')) FROM emp", 'SELECT id, boss IN (1, 2) FROM emp'],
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
    'SELECT count(*) FROM emp WHERE id > 100 GROUP BY GROUPING SETS (())',
    ['SELECT count(*) FROM emp WHERE id > 100 GROUP BY ROLLUP (dept)', 'SELECT 0 WHERE FALSE'],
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
    ['SELECT * FROM emp JOIN dept USING (dept)', 'SELECT emp.*, title, budget FROM emp JOIN dept USING (dept)'],
    ['SELECT firm.e.id FROM emp e', 'SELECT id FROM emp'],
    ['SELECT id FROM (SELECT id, * FROM emp) x', 'SELECT id FROM emp'],
    ['SELECT max(id) AS n, boss AS n FROM emp GROUP BY n, 9', 'SELECT max(id), boss FROM emp GROUP BY boss'],
    [
      'SELECT count(*) FROM emp, dept GROUP BY emp.dept HAVING dept > 10',
      'SELECT count(*) FROM emp, dept GROUP BY emp.dept HAVING emp.dept > 10',
    ],
    ['SELECT -id AS id FROM emp QUALIFY rank() OVER (ORDER BY id) < 4 AND id > 1', 'VALUES (-2), (-3)'],
    ['SELECT id, rank() OVER (ORDER BY id DESC) r FROM emp HAVING r = 2', 'VALUES (5, 2)'],
    [
      "SELECT DEFAULT(pay), BINARY name, _utf8mb4'é' COLLATE utf8mb4_bin, hex(x'0aff') FROM emp",
      "SELECT NULL, name, 'é', '0AFF' FROM emp",
    ],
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
  ['SELECT -id n, id n FROM emp ORDER BY 3, n', 'SELECT -id, id FROM emp ORDER BY 1'],
  ['SELECT -sum(id) AS id FROM emp GROUP BY id ORDER BY count(*) + id', 'SELECT -id FROM emp ORDER BY emp.id'],
  [
    'SELECT boss, count(*) FROM emp GROUP BY 1 DESC',
    'SELECT boss, count(*) FROM emp GROUP BY 1 ORDER BY 1 DESC NULLS LAST',
  ],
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
    `SELECT count(*) FROM (SELECT avg(if(rand() < 0.5, 3, NULL)) AS mean ${MANY} GROUP BY a.id, b.id) x WHERE mean <> 3`,
    `SELECT count(*) FROM (SELECT avg(if(rand() < 0.5, 2.5, NULL)) AS mean ${MANY} GROUP BY a.id, b.id) x WHERE mean <> 2.5`,
  ])('%s', async (sql) => {
    expect(await client.rows(sql)).toEqual([['0']]);
  });

  it('also when ORDER BY computes with it', async () => {
    const values = (await client.rows(`SELECT rand() AS r ${MANY} ORDER BY -r`)).map(([value]) => Number(value));
    expect(values).toEqual(values.toSorted((a, b) => b - a));
  });
});

describe('TABLESAMPLE', () => {
  beforeAll(() => client.rows("CREATE TABLE many AS SELECT number AS n FROM numbers('number' = '10000')"));
  const sample = async (rest: string) => (await client.rows(`SELECT n FROM many TABLESAMPLE ${rest}`)).flat().sort();

  it('gives so many distinct rows, or all that there are', async () => {
    expect(new Set(await sample('(25 ROWS)')).size).toBe(25);
    expect(await sample('(20000 ROWS)')).toHaveLength(10_000);
  });

  it('gives about that share of the rows', async () => {
    expect(await sample('(0 PERCENT)')).toEqual([]);
    expect(await sample('(100 PERCENT)')).toHaveLength(10_000);
    // Six standard deviations.
    expect(Math.abs((await sample('(10 PERCENT) REPEATABLE 1')).length - 1000)).toBeLessThan(180);
  });

  it.each(['(50 ROWS)', '(2 PERCENT)'])('%s repeats by its seed, and is drawn before WHERE', async (size) => {
    const rows = await sample(`${size} REPEATABLE 7`);
    expect(await sample(`${size} REPEATABLE 7 WHERE n >= 5000`)).toEqual(rows.filter((n) => Number(n) >= 5000));
    expect(await sample(`${size} REPEATABLE 8`)).not.toEqual(rows);
  });
});

describe('variables that change a query', () => {
  const COUNTING =
    'WITH RECURSIVE c (n) AS (SELECT 0 UNION ALL SELECT n + 1 FROM c WHERE n < 150) SELECT max(n) FROM c';

  it('cte_max_recursion_depth is the number of rounds that may give rows', async () => {
    const session = await server.connect({ database: 'firm' });
    await session.rows('SET cte_max_recursion_depth = 149');
    await expect(session.rows(COUNTING)).rejects.toThrow('after 149 rounds');
    await session.rows('SET cte_max_recursion_depth = 150');
    await session.rows(`CREATE VIEW counting AS ${COUNTING}`);
    expect(await session.rows('SELECT * FROM counting')).toEqual([['150']]);
  });

  it("sql_mode frees columns from GROUP BY and makes || concatenate, but not in another's view", async () => {
    await client.rows('CREATE VIEW either AS SELECT 0 || 1 AS x');
    const session = await server.connect({ database: 'firm' });
    await session.rows("SET sql_mode = 'PIPES_AS_CONCAT'");
    expect(await session.rows("SELECT name || '!', count(*) FROM emp WHERE id = 2 GROUP BY dept")).toEqual([
      ['bo!', '1'],
    ]);
    expect(await session.rows('SELECT x FROM either')).toEqual([['1']]);
    await expect(session.rows("CREATE VIEW joined AS SELECT 'a' || 'b'")).rejects.toThrow('|| for concat()');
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
    ['SELECT id n, pay n FROM emp GROUP BY n', "Column 'n' is ambiguous in GROUP BY"],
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
    ['SELECT id FROM emp UNION SELECT 1, 2', 'same number of columns'],
    ['SELECT (SELECT id, name FROM emp)', 'must return one column'],
    ['SELECT (SELECT id FROM emp)', /more than (one|1) row/i],
    ['SELECT (SELECT sum(pay) FROM dept) FROM emp', "only the outer query's columns"],
    ['WITH RECURSIVE a AS (SELECT * FROM a) SELECT * FROM a', "must be a UNION whose first operand does not read 'a'"],
    ['WITH a AS (SELECT 1 n UNION ALL SELECT n FROM a) SELECT * FROM a', "Unknown table 'a'"],
    ['WITH RECURSIVE a AS (SELECT 1 n UNION ALL SELECT n, n FROM a) SELECT * FROM a', 'same number of columns'],
    ['WITH RECURSIVE a AS (SELECT 8 n UNION ALL SELECT n / 2 FROM a) SELECT * FROM a', 'starts as bigint'],
    ['WITH RECURSIVE a AS (SELECT 1.5 n UNION ALL SELECT n * 0.5 FROM a) SELECT * FROM a', 'Cast one to the other'],
    ['WITH RECURSIVE a AS (SELECT 1 n UNION ALL SELECT n FROM a) SELECT count(*) FROM a', 'after 100 rounds'],
    ['WITH RECURSIVE a AS (SELECT 1 n UNION SELECT n + 1 FROM a) SELECT count(*) FROM a', 'after 100 rounds'],
    [
      'SELECT (WITH RECURSIVE a AS (SELECT id n UNION SELECT n FROM a) SELECT max(n) FROM a) FROM emp',
      "reads an outer query's columns",
    ],
    ['SELECT 1 FROM emp e FULL JOIN dept d ON (SELECT e.id + d.dept) > 1', 'a subquery that reads both sides'],
    [
      'SELECT 1 FROM emp a ASOF JOIN emp b MATCH_CONDITION (a.id = b.id) ON a.dept = b.dept',
      'must compare the two sides',
    ],
    [
      'SELECT 1 FROM emp a ASOF JOIN emp b MATCH_CONDITION (a.id < b.id) ON b.dept = 1',
      'may only equate the two sides',
    ],
    ['SELECT DEFAULT(id) FROM emp', 'has no default'],
    ['SELECT 1 FROM emp TABLESAMPLE (101 PERCENT)', 'at most 100 PERCENT'],
    ["SELECT 1 FROM numbers('number' = '1e3')", 'needs a BIGINT'],
    ["SELECT 1 FROM numbers('const_value' = '1')", 'needs the property "number"'],
    ["SELECT 1 FROM numbers('number' = '1', 'step' = '2')", 'not "step"'],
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
