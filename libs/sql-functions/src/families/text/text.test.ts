import fc from 'fast-check';
import { expect, test } from 'vitest';
import { query, quote } from '../../../test/engine';
import { editDistance } from './edit-distance';
import { findMatches } from './look-around';

const word = (letters: string) => fc.string({ unit: fc.constantFrom(...Array.from(letters)), maxLength: 8 });

test("the edit distances agree with DuckDB's on ASCII", async () => {
  const pairs = fc.sample(fc.tuple(word('abcd'), word('abcd')), { seed: 1, numRuns: 400 });
  const rows = pairs.map(([a, b]) => `(${quote(a)}, ${quote(b)})`).join(', ');
  const distances = 'CAST(levenshtein(a, b) AS INT), CAST(damerau_levenshtein(a, b) AS INT)';
  expect(pairs.map(([a, b]) => [editDistance(a, b, false), editDistance(a, b, true)])).toEqual(
    await query(`SELECT ${distances} FROM (VALUES ${rows}) pairs(a, b)`),
  );
});

test("looking around agrees with JavaScript's patterns", () => {
  const behind = fc.constantFrom('', '(?<=a)', '(?<!b)', '(?<=^|😀)');
  const body = fc.constantFrom('(a+)', '(a|ab)(b*)', '([^)])', 'b|(a)', '(a*)');
  const ahead = fc.constantFrom('', '(?=b)', '(?=(a)|$)', '(?=[)b]\\)?)');
  fc.assert(
    fc.property(word('ab)😀'), fc.tuple(behind, body, ahead), (text, parts) => {
      const pattern = parts.join('');
      const matches = Array.from(text.matchAll(new RegExp(pattern, 'gsu')));
      const expected = matches.map((match) => Array.from(match, (group: string | undefined) => group ?? ''));
      expect(findMatches(text, pattern, Infinity)).toEqual(expected);
    }),
    { seed: 1, numRuns: 300 },
  );
});
