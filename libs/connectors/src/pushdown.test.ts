import { bindQuery } from '@thetis/sql-binder';
import { parseStatement } from '@thetis/sql-parser';
import { BOOLEAN, type DataType, DATE, datetime, decimal, INT, type Properties, STRING } from '@thetis/types';
import { describe, expect, test } from 'vitest';
import { connectorTypeNamed } from './registry';

type Columns = Record<string, [DataType, Properties]>;

/** The source's WHERE clause for a filter, marked if the engine must apply the filter again. */
async function push(connector: string, columns: Columns, filter: string) {
  const table = {
    ...{ catalog: 'c', database: 'd', name: 't', connector, sourcePath: ['t'] },
    columns: Object.entries(columns).map(([name, [type, native]]) => {
      return { name, sourceName: name, type, native, nullable: true, key: false };
    }),
  };
  const sql = `SELECT 1 FROM t WHERE ${filter}`;
  const statement = parseStatement(sql);
  if (statement.kind !== 'query') throw new Error('Not a query');
  const session = { timeZone: '+08:00', now: 0, user: 'root', catalog: 'c', database: 'd', connectionId: 1 };
  const variable = () => expect.unreachable();
  const { query } = await bindQuery(statement.query, { sql, session, getTable: async () => table, variable });
  if (query.kind !== 'select') throw new Error('Not a block');

  const { pushdown } = connectorTypeNamed(connector);
  const { accepted, remainder } = pushdown.offer(table, { filters: query.where });
  const written = pushdown.describe({ table, columns: [], pushed: accepted, timeZone: session.timeZone });
  const [, where] = written.replace(/["`]/g, '').split(' WHERE ');
  if (where === undefined) return 'declined';
  return remainder.length === 0 ? where : `${where} -- rechecked`;
}

describe('PostgreSQL', () => {
  const text = (type: string, collation: string): Columns[string] => [STRING, { type, collation, encoding: 'UTF8' }];
  const columns: Columns = {
    i: [INT, { type: 'int4' }],
    n: [decimal(5, 2), { type: 'numeric' }],
    b: [BOOLEAN, { type: 'bool' }],
    d: [DATE, { type: 'date' }],
    z: [datetime(), { type: 'timestamptz' }],
    s: text('text', 'linguistic'),
    raw: text('text', 'bytewise'),
    blind: text('text', 'loose'),
    padded: text('bpchar', 'linguistic'),
    j: [STRING, { type: 'json' }],
  };

  test.each([
    ['3 < i', 'i > 3'],
    ['NOT (i BETWEEN 1 AND 3)', '(i < 1 OR i > 3)'],
    ['i >= -1.5', 'i > (-2)'],
    ['i IN (1, 1.5, NULL)', 'i IN (1)'],
    ['i NOT IN (1, NULL)', '1 = 0'],
    ['NOT (i <=> 1)', '(i <> 1 OR i IS NULL)'],
    ['NOT b', 'b = FALSE'],
    ['n < 1', 'n < 1.00'],
    ['n > 1', "(n > 1.00 AND n <> 'NaN')"],
    ['n < i', "NULLIF(n, 'NaN') < i"],
    ["d < '2024-01-01 10:00:00'", "d <= DATE '2024-01-01'"],
    ["z >= '2024-01-01'", "z >= TIMESTAMPTZ '2023-12-31 16:00:00+00'"],
    ["s = 'it''s'", "s = 'it''s'"],
    ["s < 'a'", "s COLLATE C < 'a'"],
    ["raw < 'a'", "raw < 'a'"],
    ["s LIKE 'a%'", "s LIKE 'a%'"],
    ["blind = 'a'", "blind = 'a' -- rechecked"],
    ["NOT (blind = 'a')", "blind COLLATE C <> 'a'"],
    ["padded = 'a '", "CAST(padded AS text) COLLATE C = 'a '"],
    ['j IS NULL', 'j IS NULL'],
    ["i = 1 OR (i = 2 AND j = '{}')", '(i = 1 OR i = 2) -- rechecked'],
    ["NOT (i = 1 OR j = '{}')", 'i <> 1 -- rechecked'],
    ["NOT (i = 1 AND j = '{}')", 'declined'],
    ["s = 'a\\0'", 'declined'],
    ["s LIKE 'a\\\\b'", 'declined'],
    ['i DIV 2 = 1', 'declined'],
    ['CAST(n AS int) = 1', 'declined'],
  ])('%s', async (filter, pushed) => {
    expect(await push('postgresql', columns, filter)).toBe(pushed);
  });

  test('declines a filter too large for a statement', async () => {
    expect(await push('postgresql', columns, `s = '${'a'.repeat(1 << 20)}'`)).toBe('declined');
  });
});

describe('MySQL', () => {
  const columns: Columns = {
    i: [INT, { type: 'int' }],
    d: [DATE, { type: 'date' }],
    z: [datetime(), { type: 'timestamp' }],
    s: [STRING, { type: 'text', charset: 'utf8mb4' }],
    latin: [STRING, { type: 'text', charset: 'latin1' }],
    big: [STRING, { type: 'longtext', charset: 'utf8mb4' }],
    bytes: [STRING, { type: 'blob' }],
  };

  test.each([
    ['i', 'i <> 0'],
    ["s IN ('a', 'b')", "s IN ('a', 'b') -- rechecked"],
    ["s NOT IN ('a', 'b')", "CAST(s AS BINARY) NOT IN ('a', 'b')"],
    ["s LIKE 'a_'", "CONVERT(s USING utf8mb4) COLLATE utf8mb4_bin LIKE 'a_'"],
    ["latin = '😀'", "CAST(CONVERT(latin USING utf8mb4) AS BINARY) = '😀'"],
    ["d = '2024-01-01'", "d = DATE '2024-01-01'"],
    ["d < '2024-01-01'", "(d < DATE '2024-01-01' AND DAY(d) BETWEEN 1 AND DAY(LAST_DAY(d)))"],
    ["z > '2024-01-01'", "z >= TIMESTAMP '2023-12-31 16:00:00' -- rechecked"],
    ["z <> '2024-01-01'", 'declined'],
    ["big < 'a'", 'declined'],
    ["bytes = '0x00'", 'declined'],
  ])('%s', async (filter, pushed) => {
    expect(await push('mysql', columns, filter)).toBe(pushed);
  });
});
