import fc from 'fast-check';
import { beforeAll, expect, test } from 'vitest';
import { query, quote } from '../../../test/engine';
import { damagedJsonText, jsonText, KEYS } from '../../../test/json-text';
import { normalizeJson, quoted, textToJson } from '../../conversion/document/json-text';
import { extract, lookUp } from './lookup';
import { keyLeg, parsePath } from './path';

const SEEDED = { seed: 30, numRuns: 3000 };

const differences = (a: string, b: string, table: string) =>
  query(`SELECT t, ${a}, ${b} FROM ${table} WHERE (${a}) IS DISTINCT FROM (${b}) LIMIT 5`);

beforeAll(async () => {
  const texts = fc.sample(fc.oneof(jsonText, damagedJsonText), SEEDED);
  await query(`CREATE TABLE texts AS SELECT unnest([${texts.map(quote).join()}]) AS t`);
  // A decimal is held with all its places, which text that has been parsed does not have.
  const decimals = ['1.50', '[0.0000001,2.5]', '{"a":10.0}', '{"a":[0.1234567890123456780]}'].map(quote).join();
  await query(`CREATE TABLE held AS SELECT ${normalizeJson('t')} AS t FROM texts UNION SELECT unnest([${decimals}])`);
});

test('the engine reads text as the general parser does', async () => {
  expect(await differences(textToJson('t'), normalizeJson('t'), 'texts')).toEqual([]);
});

test('the engine finds at a literal path what the general way does', async () => {
  const legs = ['', ...KEYS.map(keyLeg), '[0]', '[1]'];
  for (const path of legs.flatMap((first) => ['', '.a', '[0]', '[2]'].map((second) => `$${first}${second}`))) {
    const fast = lookUp('t', quote(path), path);
    expect(fast).toContain('CAST(json_extract(');
    expect(await differences(fast, extract('t', `[${quote(path)}]`), 'held')).toEqual([]);
  }
});

test('the engine quotes each character as JSON.stringify does', async () => {
  const codes = [...Array(300).keys(), 0x2028, 0xfeff, 0x1f600];
  const rows = await query(`SELECT ${quoted('chr(code)')} FROM unnest([${codes.join()}]) codes(code)`);
  expect(rows.flat()).toEqual(codes.map((code) => JSON.stringify(String.fromCodePoint(code))));
});

test('any key can be spelled in a path', () => {
  const key = fc.string({ unit: fc.constantFrom(...'a.*[]"\\ \n$é'), maxLength: 5 });
  fc.assert(
    fc.property(fc.array(key, { maxLength: 3 }), (keys) => {
      expect(parsePath(`$${keys.map(keyLeg).join('')}`).legs).toEqual(keys.map((each) => ({ kind: 'key', key: each })));
    }),
    { ...SEEDED, numRuns: 500 },
  );
});
