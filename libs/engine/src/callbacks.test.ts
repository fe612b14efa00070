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
