import fc from 'fast-check';
import { expect, test } from 'vitest';
import { damagedJsonText, jsonText } from '../../../test/json-text';
import { writeJson } from './json';
import { parseJson, readJson } from './read-json';

/** -0 is read as 0 where it is an integer. */
function standard(text: string): unknown {
  try {
    return JSON.parse(text, (_, value: unknown) => (value === 0 ? 0 : value));
  } catch {
    return undefined;
  }
}

test('text means what it does to JSON.parse, and what is held reads back the same', () => {
  fc.assert(
    fc.property(fc.oneof(jsonText, damagedJsonText), (text) => {
      const json = parseJson(text);
      if (json.kind === 'fault') {
        const isStricter = /too large/.test(json.reason) || /\\ud[89a-f]/i.test(text);
        return isStricter || standard(text) === undefined;
      }
      const held = writeJson(json);
      expect(standard(held)).toEqual(standard(text));
      return writeJson(readJson(held)) === held;
    }),
    { seed: 8259, numRuns: 3000 },
  );
});

test('no digit of a long number is lost', () => {
  fc.assert(
    fc.property(fc.bigInt({ min: 10n ** 18n, max: 10n ** 60n }), fc.constantFrom('', '.25'), (whole, fraction) => {
      expect(parseJson(`${whole}${fraction}`)).toEqual({ kind: 'number', text: `${whole}${fraction}` });
    }),
    { seed: 1 },
  );
});
