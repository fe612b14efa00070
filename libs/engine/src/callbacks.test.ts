import { DuckDBConnection } from '@duckdb/node-api';
import duckdb from '@duckdb/node-bindings';
import { callback } from '@thetis/sql-functions';
import { expect, test } from 'vitest';
import { registerCallbacks } from './callbacks';

const lengths = callback('test_lengths', ['text[]', 'bigint'], 'bigint[]', (texts, extra) =>
  texts.map((text) => (text === null ? null : BigInt(text.length) + extra)),
);
const reversed = callback('test_reversed', ['bytes'], 'bytes', (bytes) => {
  if (bytes.length === 0) throw new Error('No bytes');
  return bytes.toReversed();
});
const echo = callback('test_echo', ['text'], 'text', (text) => text);
const halves = callback('test_halves', ['text'], 'text[]', (text) =>
  text === '' ? null : [text, null, text.slice(9)],
);
let rowsInThisTurn = 0;
const counted = callback('test_counted', ['bigint'], 'bigint', (value) => {
  rowsInThisTurn++;
  return value;
});

const native = await duckdb.connect(await duckdb.open());
registerCallbacks(native);
const rows = async (sql: string) => (await new DuckDBConnection(native).runAndReadAll(sql)).getRowsJson();

test('lists and bytes cross both ways, and NULL gives NULL', async () => {
  const from = `(VALUES (['ab', NULL], 1, unhex('ff00')), (NULL, 1, NULL), ([], 1, unhex('01'))) t(a, n, b)`;
  expect(await rows(`SELECT ${lengths('a', 'n')}, hex(${reversed('b')}) FROM ${from}`)).toEqual([
    [['3', null], '00FF'],
    [null, null],
    [[], '01'],
  ]);
});

test('every chunk of a large input is answered', async () => {
  const sum = `sum(list_sum(${lengths(`[repeat('x', i % 20), 'y']`, 'i')}))`;
  expect(await rows(`SELECT ${sum} FROM range(100000) t(i)`)).toEqual([[String(950_000 + 100_000 + 99_999 * 100_000)]]);
});

test('text crosses whole, with a leading U+FEFF and a NUL', async () => {
  expect(await rows(`SELECT hex(${echo("chr(65279) || chr(0) || 'a'")})`)).toEqual([['EFBBBF0061']]);
});

test('what a callback throws fails the statement', async () => {
  await expect(rows(`SELECT ${reversed("unhex('')")}`)).rejects.toThrow('Invalid Input Error: No bytes');
});

test('short, long and missing texts come back as they were made, also in lists', async () => {
  const texts = `SELECT CASE WHEN i % 7 > 0 THEN repeat('é', i % 11) || repeat(i::TEXT, i % 3) END FROM range(9000) t(i)`;
  const made = `CASE WHEN s <> '' THEN [s, NULL, s[10:]] END`;
  const kept = `SELECT s, ${echo('s')} AS e, ${halves('s')} AS h FROM (${texts}) t(s) ORDER BY s`;
  const wrong = `e IS DISTINCT FROM s OR h IS DISTINCT FROM ${made}`;
  expect(await rows(`SELECT count(*), count(*) FILTER (${wrong}) FROM (${kept} LIMIT 9000)`)).toEqual([['9000', '0']]);
});

test('the event loop turns while several threads keep a callback busy', async () => {
  await rows('SET threads = 4; CREATE TABLE numbers AS SELECT i FROM range(500000) t(i)');
  let most = 0;
  const turn = () => {
    [most, rowsInThisTurn] = [Math.max(most, rowsInThisTurn), 0];
    next = setImmediate(turn);
  };
  let next = setImmediate(turn);
  expect(await rows(`SELECT max(${counted('i')}) FROM numbers`)).toEqual([['499999']]);
  clearImmediate(next);
  expect(Math.max(most, rowsInThisTurn)).toBeLessThanOrEqual(4 * duckdb.vector_size());
});
