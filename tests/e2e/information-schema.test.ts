import { beforeEach, describe, expect, test } from 'vitest';
import { useFreshDatabase } from './fresh-database';

const { run, lines, records, plan } = useFreshDatabase();

const OF_ORDERS = "WHERE table_schema = 'd' AND table_name = 'orders'";

beforeEach(() =>
  run(
    `CREATE TABLE orders (
       day date NOT NULL, id bigint NOT NULL, note varchar(10) DEFAULT 'x' COMMENT 'a "b", c', total decimal(10,2),
       paid boolean, at datetime(3), tags array<int>, INDEX by_note (note) USING INVERTED
     ) UNIQUE KEY(day, id) COMMENT 'Sales'
     PARTITION BY RANGE(day) (PARTITION old VALUES LESS THAN ('2024-01-01'), PARTITION new VALUES LESS THAN ('2030-01-01'))
     DISTRIBUTED BY HASH(id) BUCKETS 3 PROPERTIES ('replication_num' = '1')`,
    "INSERT INTO orders (day, id) VALUES ('2020-05-05', 1), ('2025-05-05', 2), ('2025-05-06', 3)",
    'CREATE VIEW ids AS SELECT id FROM orders',
  ),
);

describe('its tables', () => {
  test('list databases, tables and views', async () => {
    expect(await lines('SELECT catalog_name, schema_name FROM information_schema.schemata')).toEqual([
      'internal d',
      'internal information_schema',
    ]);
    expect(
      await lines(
        "SELECT table_name, table_type, table_rows, table_comment FROM information_schema.tables WHERE table_schema = 'd'",
      ),
    ).toEqual(['ids VIEW NULL ', 'orders BASE TABLE 3 Sales']);
    expect(await lines('SELECT table_name, view_definition FROM information_schema.views')).toEqual([
      'ids SELECT id FROM orders',
    ]);
  });

  test('describe columns in the words of MySQL', async () => {
    expect(
      await lines(`SELECT column_name, data_type, column_type, is_nullable, column_key, character_maximum_length,
        numeric_precision, numeric_scale, datetime_precision FROM information_schema.columns ${OF_ORDERS} ORDER BY ordinal_position`),
    ).toEqual([
      'day date date NO UNI NULL NULL NULL NULL',
      'id bigint bigint(20) NO UNI NULL 19 0 NULL',
      'note varchar varchar(10) YES  10 NULL NULL NULL',
      'total decimal decimal(10,2) YES  NULL 10 2 NULL',
      'paid tinyint tinyint(1) YES  NULL NULL NULL NULL',
      'at datetime datetime(3) YES  NULL NULL NULL 3',
      'tags array array<int(11)> YES  NULL NULL NULL NULL',
    ]);
    expect(
      await lines(
        `SELECT column_default, column_comment FROM information_schema.columns ${OF_ORDERS} AND column_name = 'note'`,
      ),
    ).toEqual(['x a "b", c']);
  });

  test.each([
    [
      'partition_name, partition_method, partition_expression, table_rows',
      'partitions',
      ['new RANGE day 2', 'old RANGE day 1'],
    ],
    ['index_name, column_name, non_unique, index_type', 'statistics', ['by_note note 1 INVERTED']],
    ['constraint_type', 'table_constraints', ['UNIQUE']],
    ['column_name, ordinal_position', 'key_column_usage', ['day 1', 'id 2']],
    [
      'table_model, table_model_key, distribute_key, buckets_num, partition_num',
      'table_options',
      ['UNI day,id id 3 2'],
    ],
    ['property_name, property_value', 'table_properties', ['replication_num 1']],
  ])('give %s in %s', async (columns, table, expected) => {
    expect(await lines(`SELECT ${columns} FROM information_schema.${table} ${OF_ORDERS}`)).toEqual(expected);
  });

  test('show the session', async () => {
    await run('SET query_timeout = 77');
    const value = (table: string) =>
      lines(`SELECT variable_value FROM information_schema.${table} WHERE variable_name = 'query_timeout'`);
    expect([await value('session_variables'), await value('global_variables')]).toEqual([['77'], ['900']]);
    expect(await lines('SELECT db, command FROM information_schema.processlist WHERE id = connection_id()')).toEqual([
      'd Query',
    ]);
    expect(await lines('SELECT * FROM information_schema.character_sets')).toEqual([
      'utf8mb4 utf8mb4_0900_bin UTF-8 Unicode 4',
    ]);
  });

  test('can each be read whole, with the columns that DESC gives', async () => {
    const tables = await lines('SHOW TABLES FROM information_schema');
    expect(tables).toEqual(expect.arrayContaining(['routines', 'triggers', 'referential_constraints']));
    for (const table of tables) {
      const fields = (await records(`DESC information_schema.${table}`)).map(({ Field }) => Field);
      for (const row of await records(`SELECT * FROM information_schema.${table}`))
        expect(Object.keys(row)).toEqual(fields);
    }
  });
});

test('its names may be in any case', async () => {
  await run('USE INFORMATION_SCHEMA', 'REFRESH DATABASE information_schema', 'REFRESH TABLE Tables');
  expect(await lines("SELECT database(), TABLES.Table_Name FROM TABLES WHERE table_type = 'VIEW'")).toEqual([
    'information_schema ids',
  ]);
  expect(await lines("SHOW FULL TABLES LIKE 'views'")).toEqual(['views SYSTEM VIEW NONE NONE']);
  await expect(run('SELECT * FROM colums')).rejects.toThrow(/Unknown table 'colums'.*columns/);
});

test('a view, a self-join and a write read it', async () => {
  await run(
    'CREATE VIEW names AS SELECT table_name FROM information_schema.tables WHERE table_schema = database()',
    'CREATE TABLE copy AS SELECT * FROM names',
  );
  expect(await lines('SELECT * FROM copy')).toEqual(['ids', 'names', 'orders']);
  expect(
    await lines(`SELECT a.table_name, b.column_key FROM information_schema.columns a JOIN information_schema.columns b
      ON a.column_name = b.column_name WHERE a.table_name = 'ids' AND b.table_name = 'orders'`),
  ).toEqual(['ids UNI']);
});

test.each([
  ["table_schema = 'd' AND table_name LIKE 'i%'", ['ids id']],
  ["upper(table_name) IN ('IDS', 'NONE')", ['ids id']],
  [
    "(table_name = 'ids' AND ordinal_position = 1) OR (table_name = 'orders' AND data_type = 'array')",
    ['ids id', 'orders tags'],
  ],
  ["table_name = 'ids' OR column_name = 'paid'", ['ids id', 'orders paid']],
  ["NOT (table_name <> 'ids' OR column_name <> 'id')", ['ids id']],
  ['table_schema IS NULL', []],
  ['1 = 0', []],
])('WHERE %s gives the same rows with and without narrowing', async (condition, expected) => {
  for (const pushdown of [true, false]) {
    await run(`SET enable_pushdown = ${pushdown}`);
    expect(await lines(`SELECT table_name, column_name FROM information_schema.columns WHERE ${condition}`)).toEqual(
      expected,
    );
  }
});

test('EXPLAIN shows what narrows the names', async () => {
  expect(
    await plan("SELECT 1 FROM information_schema.columns WHERE table_schema = 'd' AND column_name = 'x'"),
  ).toContain("QUERY: names where TABLE_SCHEMA = 'd'\n");
});

test.each([
  'CREATE DATABASE Information_Schema',
  'ALTER DATABASE d RENAME information_schema',
  'DROP DATABASE information_schema',
  'CREATE TABLE information_schema.t (k int)',
  'CREATE VIEW information_schema.v AS SELECT 1',
  'DROP TABLE information_schema.tables',
  'TRUNCATE TABLE information_schema.tables',
  'DELETE FROM information_schema.tables WHERE true',
])('%s is refused', async (sql) => {
  await expect(run(sql)).rejects.toThrow(/read-only/);
});

test('a materialized view cannot read it', async () => {
  await expect(
    run('CREATE MATERIALIZED VIEW m REFRESH COMPLETE ON MANUAL AS SELECT schema_name FROM information_schema.schemata'),
  ).rejects.toThrow(/in a materialized view is not supported/);
});
