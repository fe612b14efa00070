import { expect, test } from 'vitest';
import { useFreshDatabase } from './fresh-database';

const { run, lines, records, load, restart } = useFreshDatabase();

const COLUMNS = `a ARRAY<SMALLINT>, m MAP<VARCHAR(2), DATE>, s STRUCT<n:INT COMMENT 'a "count"', \`two words\`:ARRAY<STRING>>,
  j JSONB, v VARIANT, ip IPV4, ip6 IPV6`;
const ROW = `[1, NULL], {'ab': '2024-01-31'}, {5, ['x']}, '{"k": [1]}', '{"k": 2}', '10.0.0.1', '::0001'`;
const SHOWN = '[1, null] {"ab":"2024-01-31"} {"n":5, "two words":["x"]} {"k":[1]} {"k":2} 10.0.0.1 ::1';

test('each type survives a restart, and SHOW CREATE TABLE makes the same table', async () => {
  await run(`CREATE TABLE t (k INT, ${COLUMNS}, e ARRAY<INT> NOT NULL DEFAULT '[]')`);
  await run(`INSERT INTO t VALUES (1, ${ROW}, DEFAULT)`);
  await restart();
  expect(await lines('SELECT * FROM t')).toEqual([`1 ${SHOWN} []`]);
  const shown = async () => (await records('SHOW CREATE TABLE t'))[0]?.['Create Table'] ?? '';
  const statement = await shown();
  expect(statement).toContain('struct<n:int COMMENT "a \\"count\\"",`two words`:array<text>>');
  await run('DROP TABLE t', statement);
  expect(await shown()).toBe(statement);
});

test('each cell of VALUES converts by itself', async () => {
  await run(
    'CREATE TABLE t (k INT, a ARRAY<STRING>, j JSON)',
    `INSERT INTO t VALUES (1, [1.5], '12'), (2, [2.25], CAST('"12"' AS JSON)), (3, ['a", "b'], NULL), (4, '[c]', 7)`,
  );
  expect(await lines('SELECT a[1], j FROM t ORDER BY k')).toEqual(['1.5 12', '2.25 "12"', 'a", "b NULL', 'c 7']);
});

test.each([
  ['a', '[1, 40000]', 'invalid or out of range'],
  ['a', "[1]), (['x']", 'at row 2'],
  ['a', "'[1, x]'", 'invalid or out of range'],
  ['a', "'1'", 'invalid or out of range'],
  ['a', `CAST('[1, "x"]' AS JSON)`, 'invalid or out of range'],
  ['a', '1', 'Cannot convert'],
  ['m', "{'abc': NULL}", 'a member that is too long'],
  ['m', "{'a': '2024-02-30'}", 'invalid or out of range'],
  ['s', "'{1, x}'", 'invalid or out of range'],
  ['j', "'{oops'", 'invalid or out of range'],
  ['j', "CAST(1 AS JSON)), ('{oops'", 'at row 2'],
  ['ip', "'10.0.0'", 'invalid or out of range'],
  ['t', "unhex('ff')", 'UTF-8'],
])('%s refuses (%s)', async (column, value, message) => {
  await run(`CREATE TABLE t (k INT, ${COLUMNS}, t STRING)`);
  await expect(run(`INSERT INTO t (${column}) VALUES (${value})`)).rejects.toThrow(message);
  expect(await lines('SELECT count(*) FROM t')).toEqual(['0']);
});

test('Stream Load reads their text, and counts the values that lose a member', async () => {
  await run(`CREATE TABLE t (k INT, ${COLUMNS})`);
  const tabs = { column_separator: '|' };
  const body = '1|[1,null]|{ab:2024-01-31}|{5,[x]}|{"k": [1]}|{"k": 2}|10.0.0.1|::1\n2|[2,x]|?|\\N|{|\\N|\\N|\\N\n';
  expect(await load('t', body, tabs)).toMatchObject({ Status: 'Success', NumberNulledValues: 3 });
  expect(await lines('SELECT * FROM t')).toEqual([`1 ${SHOWN}`, '2 [2, null] NULL NULL NULL NULL NULL NULL']);
  expect(await load('t', '3|[]|{abc:null}|{}|1|1|\\N|\\N\n', tabs)).toMatchObject({
    Status: 'Fail',
    Message: expect.stringContaining('too long'),
  });
});

test('a Unique table is keyed by addresses, and its nested values are replaced', async () => {
  await run(
    'CREATE TABLE t (ip IPV4, ip6 IPV6, a ARRAY<INT>, j JSON) UNIQUE KEY (ip, ip6)',
    "INSERT INTO t VALUES ('9.0.0.1', 'ffff::', [1], '1'), ('10.0.0.1', '::1', [2], '2'), ('8.0.0.1', '::', [], '0')",
    `INSERT INTO t VALUES ('9.0.0.1', 'ffff::0', [3], '"3"')`,
    'UPDATE t SET a = [a[1], 4] WHERE a = [3]',
    "DELETE FROM t WHERE ip = '8.0.0.1'",
  );
  expect(await lines('SELECT * FROM t ORDER BY ip')).toEqual(['9.0.0.1 ffff:: [3, 4] "3"', '10.0.0.1 ::1 [2] 2']);
});

test('an Aggregate table merges them', async () => {
  await run(
    `CREATE TABLE t (k INT, a ARRAY<INT> REPLACE, s STRUCT<x:INT> REPLACE_IF_NOT_NULL, ip IPV4 MAX,
      q QUANTILE_STATE QUANTILE_UNION) AGGREGATE KEY (k)`,
    "INSERT INTO t VALUES (1, [1], {1}, '10.0.0.1', to_quantile_state(2, 2048))",
    "INSERT INTO t VALUES (1, [2], NULL, '9.0.0.1', to_quantile_state(8, 2048))",
  );
  expect(await lines('SELECT a, s, ip, quantile_percent(q, 0), quantile_percent(q, 1) FROM t')).toEqual([
    '[2] {"x":1} 10.0.0.1 2 8',
  ]);
});

test('a schema change widens members, and converts text that is valid', async () => {
  await run(
    'CREATE TABLE t (k INT, a ARRAY<TINYINT>, s STRUCT<x:VARCHAR(1)>, j STRING)',
    `INSERT INTO t VALUES (1, [1], {'a'}, '[1, 2]'), (2, NULL, NULL, 'oops')`,
    'ALTER TABLE t MODIFY COLUMN a ARRAY<INT>',
    'ALTER TABLE t MODIFY COLUMN s STRUCT<x:VARCHAR(2)>',
    "ALTER TABLE t ADD COLUMN m MAP<INT, INT> DEFAULT '{1:2}'",
  );
  await expect(run('ALTER TABLE t MODIFY COLUMN j JSON')).rejects.toThrow("'oops' is invalid");
  await expect(run('ALTER TABLE t MODIFY COLUMN s STRUCT<y:VARCHAR(2)>')).rejects.toThrow('no conversion');
  await run('DELETE FROM t WHERE k = 2', 'ALTER TABLE t MODIFY COLUMN j JSON');
  await run("INSERT INTO t (k, a, s) VALUES (3, [999], {'bc'})");
  expect(await lines('SELECT * FROM t')).toEqual(['1 [1] {"x":"a"} [1,2] {1:2}', '3 [999] {"x":"bc"} NULL {1:2}']);
});

test.each([
  ['(a ARRAY<INT>) DUPLICATE KEY (a)', 'cannot be a key'],
  ['(j JSON) UNIQUE KEY (j)', 'cannot be a key'],
  ['(k INT, m MAP<INT, INT>) DISTRIBUTED BY HASH (m)', 'distribution column'],
  ['(k INT, a ARRAY<INT> MAX) AGGREGATE KEY (k)', 'does not fit'],
  ['(k INT, a ARRAY<BITMAP>)', 'only by itself'],
  ['(k INT, d DECIMAL(39, 0))', 'enable_decimal256'],
  ['(k INT, a ARRAY<TIME>)', 'TIME'],
  ["(k INT, a ARRAY<INT> DEFAULT '[x]')", 'Invalid default'],
  ["(k INT, a ARRAY<CHAR(1)> DEFAULT '[xy]')", 'Invalid default'],
  ["(k INT, v VARIANT<'a': INT>)", 'VARIANT with typed fields'],
])('CREATE TABLE %s is refused', async (definition, message) => {
  await expect(run(`CREATE TABLE t ${definition}`)).rejects.toThrow(message);
});
