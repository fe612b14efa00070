import { beforeAll, beforeEach, describe, expect, test } from 'vitest';
import { type Client, startThetis, type ThetisServer } from '../support/thetis-server';

let server: ThetisServer;
let sql: Client;

beforeAll(async () => {
  server = await startThetis();
  sql = await server.connect();
});
beforeEach(() =>
  run(
    'DROP DATABASE IF EXISTS r FORCE',
    'CREATE DATABASE r',
    'USE r',
    `CREATE TABLE visits (site INT, city INT, who VARCHAR(9), pv INT SUM DEFAULT '0', longest INT MAX, agent VARCHAR(9) REPLACE)
      AGGREGATE KEY (site, city, who) DISTRIBUTED BY HASH (site)`,
    "INSERT INTO visits VALUES (1, 1, 'jim', 2, 10, 'a'), (2, 1, 'ann', 3, 30, 'b'), (3, 2, 'tom', 5, 20, 'c')",
    `CREATE TABLE sales (day DATE NOT NULL, store INT, buyer INT, amount DECIMAL(9, 2), note VARCHAR(30)) DUPLICATE KEY (day)
      PARTITION BY RANGE (day) (PARTITION p23 VALUES LESS THAN ('2024-01-01'), PARTITION p24 VALUES LESS THAN ('2025-01-01'))
      DISTRIBUTED BY HASH (store)`,
    `INSERT INTO sales (day, store, buyer, amount) VALUES
      ('2023-05-01', 1, 7, 1.00), ('2024-05-01', 1, -7, 2.00), ('2024-06-01', 1, 7, 2.00), ('2024-06-01', NULL, NULL, NULL)`,
  ),
);

async function run(...statements: string[]) {
  for (const statement of statements) await sql.rows(statement);
}

/** The rollup that a query reads, if any, and its rows. */
async function answer(query: string) {
  const plan = (await sql.rows(`EXPLAIN ${query}`)).join('\n');
  const rows = (await sql.rows(query)).map((row) => row.map(String).join(' '));
  return [/SCAN \S+ \((\w+)\)/.exec(plan)?.[1], ...rows];
}

async function described(table: string, fields: string[]) {
  const { names, rows } = await sql.result(`DESC ${table} ALL`);
  return rows.map((row) => fields.map((field) => row[names.indexOf(field)] ?? '').join('|'));
}

const BY_CITY = 'SELECT city, sum(pv), max(longest) FROM visits GROUP BY city ORDER BY city';
const BY_STORE = 'SELECT store, sum(amount), count(*), min(amount) FROM sales GROUP BY store ORDER BY store';
const STORE_VIEW = `CREATE MATERIALIZED VIEW by_store AS ${BY_STORE}`;

describe('ADD ROLLUP', () => {
  beforeEach(() => run('ALTER TABLE visits ADD ROLLUP by_city (city, pv, longest)'));

  test('is chosen without being named, unless the session says no', async () => {
    expect(await answer(BY_CITY)).toEqual(['by_city', '1 5 30', '2 5 20']);
    expect(await answer('SELECT count(*) FROM visits')).toEqual([undefined, '3']);
    const hinted = BY_CITY.replace('SELECT', 'SELECT /*+ SET_VAR(enable_materialized_view_rewrite = false) */');
    expect(await answer(hinted)).toEqual([undefined, '1 5 30', '2 5 20']);
  });

  test('is listed by DESC ALL, SHOW ALTER and SHOW CREATE TABLE', async () => {
    expect((await described('visits', ['IndexName', 'IndexKeysType', 'Field', 'Key', 'Extra'])).slice(-3)).toEqual([
      'by_city|AGG_KEYS|city|true|',
      '||pv|false|SUM',
      '||longest|false|MAX',
    ]);
    expect((await sql.rows('SHOW ALTER TABLE ROLLUP')).at(-1)).toEqual(expect.arrayContaining(['by_city', 'FINISHED']));
    const create = (await sql.rows('SHOW CREATE TABLE visits'))[0]![1]!;
    await run('DROP TABLE visits', create, "INSERT INTO visits VALUES (1, 9, 'x', 1, 1, 'a')");
    expect(await answer(BY_CITY)).toEqual(['by_city', '9 1 1']);
  });

  test('follows INSERT, Stream Load, DELETE and TRUNCATE', async () => {
    await run("INSERT INTO visits VALUES (1, 1, 'jim', 10, 40, 'd'), (4, NULL, 'sue', NULL, NULL, 'e')");
    expect(await answer(BY_CITY)).toEqual(['by_city', 'null null null', '1 15 40', '2 5 20']);
    await server.streamLoad('r', 'visits', '3\t2\ttom\t1\t5\tf\n5\t\\N\tbob\t7\t8\tg\n');
    expect(await answer(BY_CITY)).toEqual(['by_city', 'null 7 8', '1 15 40', '2 6 20']);
    await run('DELETE FROM visits WHERE site = 1');
    expect(await answer(BY_CITY)).toEqual(['by_city', 'null 7 8', '1 3 30', '2 6 20']);
    await run('TRUNCATE TABLE visits');
    expect(await answer(BY_CITY)).toEqual(['by_city']);
  });

  test('follows schema changes', async () => {
    await run(
      'ALTER TABLE visits RENAME COLUMN pv hits',
      'ALTER TABLE visits MODIFY COLUMN hits BIGINT SUM DEFAULT "0"',
      "ALTER TABLE visits ADD COLUMN clicks INT SUM DEFAULT '1' TO by_city",
      'ALTER TABLE visits DROP COLUMN longest',
      'ALTER TABLE visits RENAME ROLLUP by_city cities',
    );
    const query = 'SELECT city, sum(hits), sum(clicks) FROM visits GROUP BY city ORDER BY city';
    expect(await answer(query)).toEqual(['cities', '1 5 2', '2 5 1']);
    await expect(sql.rows('ALTER TABLE visits DROP COLUMN city FROM cities')).rejects.toThrow('needs a key column');
    await run('ALTER TABLE visits DROP ROLLUP cities');
    expect(await answer(query)).toEqual([undefined, '1 5 2', '2 5 1']);
  });

  test('with a REPLACE column takes each new key', async () => {
    await run(
      'ALTER TABLE visits ADD ROLLUP turned (who, city, site, agent)',
      "ALTER TABLE visits ADD COLUMN region INT KEY DEFAULT '0' AFTER who",
    );
    expect((await described('visits', ['Field'])).slice(-5)).toEqual(['who', 'city', 'site', 'region', 'agent']);
  });

  test('only reorders a Duplicate table', async () => {
    await run('ALTER TABLE sales ADD ROLLUP turned (store, day, amount) DUPLICATE KEY (store)');
    expect((await described('sales', ['IndexKeysType', 'Field', 'Key'])).slice(-3)).toEqual([
      'DUP_KEYS|store|true',
      '|day|false',
      '|amount|false',
    ]);
  });

  test('is refused where the model or the names forbid it', async () => {
    const refusals = [
      ['ADD ROLLUP by_city (site, pv)', "'by_city' already exists"],
      ['ADD ROLLUP visits (site, pv)', "'visits' already exists"],
      ['ADD ROLLUP x (cty, pv)', "Did you mean 'city'"],
      ['ADD ROLLUP x (site, pv) FROM by_city', "Unknown column 'site' in 'by_city'"],
      ['ADD ROLLUP x (city, city)', "Duplicate column name 'city'"],
      ['ADD ROLLUP x (pv)', 'needs a key column'],
      ['ADD ROLLUP x (pv, city)', "the key 'city' before its value columns"],
      ['ADD ROLLUP x (city, agent)', "REPLACE column, but lacks 'site'"],
      ["ADD ROLLUP x (city, pv) PROPERTIES ('colour' = 'red')", "Unknown rollup property 'colour'"],
      ['DROP ROLLUP visits', 'is the table itself'],
      ['DROP ROLLUP by_cty', "Did you mean 'by_city'"],
    ];
    for (const [clause, message] of refusals) {
      await expect(sql.rows(`ALTER TABLE visits ${clause}`), clause).rejects.toThrow(message);
    }
  });
});

describe('a synchronous materialized view', () => {
  test('answers for the whole table, and not for some partitions', async () => {
    await run(STORE_VIEW);
    expect(await answer(BY_STORE)).toEqual(['by_store', 'null null 1 null', '1 5.00 3 1.00']);
    expect(await answer('SELECT count(*), sum(amount) FROM sales WHERE store = 9')).toEqual(['by_store', '0 null']);
    expect(await answer('SELECT count(*) FROM sales PARTITION (p23)')).toEqual([undefined, '1']);
    await run("ALTER TABLE sales ADD TEMPORARY PARTITION tp VALUES LESS THAN ('2024-01-01')");
    await run("INSERT INTO sales TEMPORARY PARTITION (tp) (day, store) VALUES ('2023-01-01', 5), ('2023-01-02', 5)");
    expect(await answer('SELECT count(*) FROM sales TEMPORARY PARTITION (tp)')).toEqual([undefined, '2']);
    expect(await answer('SELECT count(*) FROM sales')).toEqual(['by_store', '4']);
    await run(
      'ALTER TABLE sales REPLACE PARTITION (p23) WITH TEMPORARY PARTITION (tp)',
      'ALTER TABLE sales DROP PARTITION p24',
    );
    expect(await answer(BY_STORE)).toEqual(['by_store', '5 null 2 null']);
    await run('RECOVER PARTITION p24 FROM sales');
    expect(await answer('SELECT count(*) FROM sales')).toEqual(['by_store', '5']);
  });

  test('takes expressions and a condition, and is reached through a view', async () => {
    await run(
      `CREATE MATERIALIZED VIEW r.yearly AS SELECT year(s.day) AS y, sum(amount) AS total, count(amount) AS n
        FROM sales s WHERE store = 1 GROUP BY year(day)`,
      'CREATE VIEW first_store AS SELECT year(day) AS y, amount FROM sales WHERE store = 1',
    );
    expect(await answer('SELECT avg(amount) FROM first_store WHERE y > 2000')).toEqual(['yearly', '1.6666']);
    expect(await answer('SELECT count(amount) FROM sales')).toEqual([undefined, '3']);
    expect((await described('sales', ['IndexName', 'Field', 'Extra', 'DefineExpr', 'WhereClause'])).slice(-3)).toEqual([
      'yearly|y||year(s.day)|store = 1',
      '|total|SUM|sum(amount)|',
      '|n|SUM|count(amount)|',
    ]);
  });

  test('counts distinct integers by bitmap, negative ones too', async () => {
    await run(
      'CREATE MATERIALIZED VIEW buyers AS SELECT store, bitmap_union(to_bitmap(buyer)) FROM sales GROUP BY store',
    );
    await run(
      "INSERT INTO sales (day, store, buyer) VALUES ('2024-01-01', 1, 0), ('2024-01-01', 1, -1), ('2024-01-01', 2, 7)",
    );
    const query =
      'SELECT store, count(DISTINCT buyer), bitmap_union_count(to_bitmap(buyer)) FROM sales GROUP BY 1 ORDER BY 1';
    expect(await answer(query)).toEqual(['buyers', 'null 0 0', '1 4 2', '2 1 1']);
    expect(await answer('SELECT count(DISTINCT buyer) FROM sales WHERE store = 9')).toEqual(['buyers', '0']);
  });

  test('holds its columns until it is dropped', async () => {
    await run(STORE_VIEW, STORE_VIEW.replace('VIEW', 'VIEW IF NOT EXISTS'), 'ALTER TABLE sales DROP COLUMN note');
    for (const clause of ['DROP COLUMN amount', 'MODIFY COLUMN amount DECIMAL(12, 2)', 'RENAME COLUMN amount price']) {
      await expect(sql.rows(`ALTER TABLE sales ${clause}`)).rejects.toThrow(
        "the materialized view 'by_store' reads it",
      );
    }
    expect((await answer(BY_STORE))[0]).toBe('by_store');
    await run('DROP MATERIALIZED VIEW by_store ON sales', 'DROP MATERIALIZED VIEW IF EXISTS by_store ON sales');
    await expect(sql.rows('DROP MATERIALIZED VIEW by_store ON sales')).rejects.toThrow(
      'has no rollup or materialized view',
    );
    await run('ALTER TABLE sales DROP COLUMN amount');
  });

  test('may only reorder a Unique table', async () => {
    await run(
      'CREATE TABLE users (id INT, age INT) UNIQUE KEY (id) DISTRIBUTED BY HASH (id)',
      'CREATE MATERIALIZED VIEW turned AS SELECT age, id FROM users ORDER BY age',
    );
    await expect(
      sql.rows('CREATE MATERIALIZED VIEW x AS SELECT age, count(*) FROM users GROUP BY age'),
    ).rejects.toThrow('Unique table cannot aggregate');
  });

  test('is refused where a load could not keep it exact', async () => {
    const refusals = {
      'SELECT a.store FROM sales a JOIN sales b': 'one SELECT from one internal table',
      'SELECT store FROM sales WHERE store IN (SELECT site FROM visits)': 'a subquery',
      'SELECT store FROM sales PARTITION (p23)': 'a PARTITION clause',
      'SELECT store FROM sales LIMIT 1': 'LIMIT',
      'SELECT store FROM sales GROUP BY store HAVING count(*) > 1': 'HAVING',
      'SELECT store FROM sales GROUP BY ROLLUP (store)': 'GROUPING SETS',
      'SELECT store, rank() OVER (ORDER BY store) FROM sales': 'a window function',
      'SELECT store FROM sales WHERE rand() < 0.5': 'random',
      'SELECT store FROM sales WHERE store = @x': 'a variable',
      'SELECT store FROM sales WHERE day < curdate()': 'depends on the session',
      'SELECT unix_timestamp(day) FROM sales': 'depends on the session',
      'SELECT store FROM sales WHERE note = user()': 'depends on the session',
      'SELECT store, 1 FROM sales': 'a constant column',
      'SELECT store, STORE FROM sales': 'Duplicate column name',
      'SELECT sum(amount) FROM sales': 'at least one key',
      'SELECT store, count(*) FROM sales GROUP BY store, day': 'must select each expression',
      'SELECT count(*), store FROM sales GROUP BY store': 'must come before the aggregates',
      'SELECT store, sum(amount) + 1 FROM sales GROUP BY store': 'one call of an aggregate function',
      'SELECT store, avg(amount) FROM sales GROUP BY store': 'avg()',
      'SELECT store, count(DISTINCT buyer) FROM sales GROUP BY store': 'count(DISTINCT',
      'SELECT city, pv FROM visits': 'needs a GROUP BY',
      'SELECT pv, max(longest) FROM visits GROUP BY pv': "group by the value column 'pv'",
      'SELECT city FROM visits WHERE pv > 1 GROUP BY city': "group by the value column 'pv'",
      'SELECT city, max(pv) FROM visits GROUP BY city': 'under its own aggregation',
      'SELECT city, sum(pv + 1) FROM visits GROUP BY city': 'under its own aggregation',
      'SELECT city, sum(site) FROM visits GROUP BY city': 'under its own aggregation',
      'SELECT city, count(*) FROM visits GROUP BY city': 'under its own aggregation',
    };
    for (const [query, message] of Object.entries(refusals)) {
      await expect(sql.rows(`CREATE MATERIALIZED VIEW x AS ${query}`), query).rejects.toThrow(message);
    }
  });

  test('outlives a crash', async () => {
    await run(STORE_VIEW, "INSERT INTO sales (day, store, amount) VALUES ('2024-01-01', 1, 0.50)");
    await server.kill();
    server = await server.restart();
    sql = await server.connect({ database: 'r' });
    await run("INSERT INTO sales (day, store, amount) VALUES ('2024-01-01', NULL, 4)");
    expect(await answer(BY_STORE)).toEqual(['by_store', 'null 4.00 2 4.00', '1 5.50 4 0.50']);
  });
});
