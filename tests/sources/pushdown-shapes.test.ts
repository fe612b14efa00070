import fc from 'fast-check';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { CATALOGS, openThreeCopies, propertySettings, type ThreeCopies, unordered } from './three-copies';

const TABLES = {
  r: '(1, 1), (1, 2), (2, NULL), (NULL, 3), (3, 0), (3, 0), (NULL, NULL)',
  s: '(1, 2), (2, 2), (2, 3), (NULL, 1), (4, NULL)',
  t: '(0, 1), (3, 3)',
};

const oneOf = <Item>(items: readonly Item[]) => fc.constantFrom(...items);
const sql = (...parts: (string | fc.Arbitrary<string>)[]) =>
  fc
    .tuple(...parts.map((part) => (typeof part === 'string' ? fc.constant(part) : part)))
    .map((texts) => texts.join(' '));

function condition(...columns: string[]) {
  const column = oneOf(columns);
  const number = oneOf(['0', '1', '2', '3', '1 + 1']);
  const atom = fc.oneof(
    { arbitrary: sql(column, oneOf(['=', '<>', '<', '>=']), fc.oneof(number, number, column)), weight: 6 },
    { arbitrary: sql(column, oneOf(['IS NULL', 'IS NOT NULL'])), weight: 3 },
    sql('coalesce(', column, ', 2) = 2'),
    sql(column, oneOf(['IN (1, 3)', 'NOT IN (1, 3)', 'NOT IN (1, NULL)', 'BETWEEN 1 AND 2', 'NOT BETWEEN 1 AND 2'])),
    oneOf(['1 = 1', '1 = 0']),
  );
  return fc.oneof(
    atom,
    atom,
    sql(atom, 'AND', atom),
    sql('(', atom, 'OR', atom, ')'),
    sql('NOT (', atom, 'AND', atom, ')'),
  );
}

const table = fc
  .tuple(oneOf(CATALOGS), oneOf(Object.keys(TABLES)))
  .map(([catalog, name]) => `${catalog}.shapes.${name}`);
const onX = condition('x.a', 'x.b');
const onBoth = condition('x.a', 'x.b', 'y.a', 'y.b');
const whereX = fc.oneof(fc.constant(''), sql('WHERE', onX));

/** Every query has two integer columns, a and b, so any can stand inside any other. */
const { query } = fc.letrec<{ query: string; input: string }>((tie) => {
  const from = sql('FROM', tie('input'), 'x');
  const inner = sql('FROM', tie('input'), 'y WHERE', onBoth);
  const join = sql(oneOf(['INNER', 'LEFT', 'RIGHT', 'FULL']), 'JOIN', tie('input'), 'y ON x.a = y.a');
  return {
    input: fc.oneof({ maxDepth: 2, depthIdentifier: 'nesting' }, table, {
      arbitrary: sql('(', tie('query'), ')'),
      weight: 2,
    }),
    query: fc.oneof(
      sql(
        'SELECT',
        oneOf(['a, b', 'b AS a, a AS b', 'DISTINCT a, 1 AS b', 'a + 1 AS a, coalesce(b, 0) AS b']),
        from,
        'WHERE',
        onX,
      ),
      sql('SELECT x.a, y.b', from, join, 'AND', onBoth),
      sql('SELECT y.a, x.b', from, join, 'WHERE', onBoth),
      sql('SELECT x.a, y.b', from, ',', tie('input'), 'y WHERE', onBoth),
      sql(
        'SELECT a,',
        oneOf(['count(*)', 'max(b)']),
        'AS b',
        from,
        'GROUP BY',
        oneOf(['a', 'ROLLUP (a)']),
        // Only PostgreSQL gives a grand total of no rows.
        'HAVING count(*) > 0 AND (',
        condition('x.a', 'count(*)'),
        ')',
      ),
      sql('SELECT a, b', from, 'GROUP BY', oneOf(['CUBE (a, b) HAVING count(*) > 0', 'GROUPING SETS ((a, b), (a))'])),
      sql('SELECT count(*) AS a, min(b) AS b', from, whereX),
      sql(
        'SELECT a, count(*) OVER (',
        oneOf(['PARTITION BY a', 'PARTITION BY b', 'ORDER BY a NULLS FIRST']),
        ') AS b',
        from,
      ),
      sql('SELECT a, b', from, 'ORDER BY a NULLS FIRST, b NULLS LAST LIMIT 3', oneOf(['', 'OFFSET 1'])),
      sql(
        'SELECT count(*) AS a, 0 AS b FROM (SELECT 1 AS one FROM (',
        tie('input').map((input) => `SELECT * FROM ${input} x`),
        ') y LIMIT 3 OFFSET 1) z',
      ),
      sql(
        'SELECT a, b',
        from,
        oneOf(['UNION', 'UNION ALL', 'INTERSECT', 'EXCEPT', 'EXCEPT ALL']),
        'SELECT b, a',
        from,
        whereX,
      ),
      sql(
        'SELECT a, b',
        from,
        'WHERE',
        oneOf(['EXISTS', 'NOT EXISTS', 'x.a IN', 'x.b NOT IN']),
        '(SELECT y.a',
        inner,
        ')',
      ),
      sql('SELECT a, (SELECT', oneOf(['count(*)', 'max(y.b)']), inner, ') AS b', from),
      sql(
        'WITH w AS (SELECT *',
        from,
        ') SELECT x.a, y.b FROM w x,',
        fc.oneof(fc.constant('w'), table),
        'y WHERE',
        onBoth,
      ),
    ),
  };
});

let copies: ThreeCopies;

beforeAll(async () => {
  copies = await openThreeCopies('shapes');
  for (const [name, rows] of Object.entries(TABLES)) {
    for (const statement of [
      `CREATE TABLE shapes.${name} (a INT, b INT)`,
      `INSERT INTO shapes.${name} VALUES ${rows}`,
    ]) {
      await Promise.all([
        copies.pushing.rows(statement),
        copies.postgres.query(statement),
        copies.maria.query(statement),
      ]);
    }
  }
});

afterAll(() => copies.close());

it("gives PostgreSQL's answer to nested queries, wherever their tables are, with pushdown on and off", async () => {
  const agrees = async (text: string) => {
    const [reference, on, off] = await Promise.all([
      copies.postgres.query({ text: text.replace(/\w+\.shapes\./g, ''), rowMode: 'array' }),
      copies.pushing.rows(text),
      copies.plain.rows(text),
    ]);
    expect(unordered(on)).toEqual(unordered(reference.rows));
    expect(unordered(off)).toEqual(unordered(reference.rows));
  };
  await fc.assert(fc.asyncProperty(sql('SELECT * FROM (', query, ') x', whereX), agrees), propertySettings(400));
}, 3_600_000);
