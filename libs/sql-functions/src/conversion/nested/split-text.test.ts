import fc from 'fast-check';
import { expect, test } from 'vitest';
import { splitArray, splitMap, splitStruct } from './split-text';

const SEEDED = { seed: 7, numRuns: 300 };
const text = fc.string({ unit: fc.constantFrom(...Array.from('ab"\'\\[]{},: \n\t\u0001é😀'), 'null') });
const member = fc.option(text);

test('reads back the members of any JSON array of strings', () => {
  fc.assert(
    fc.property(fc.array(member), fc.constantFrom(0, 2), (members, indent) => {
      expect(splitArray(JSON.stringify(members, null, indent))).toEqual(members);
    }),
    SEEDED,
  );
});

test('leaves inner arrays and objects whole', () => {
  fc.assert(
    fc.property(fc.array(fc.oneof(fc.array(member), fc.dictionary(text, member))), (members) => {
      expect(splitArray(JSON.stringify(members))).toEqual(members.map((each) => JSON.stringify(each)));
    }),
    SEEDED,
  );
});

test('reads back the entries of any JSON object of strings', () => {
  fc.assert(
    fc.property(fc.dictionary(text, member), (object) => {
      expect(splitMap(JSON.stringify(object))).toEqual(Object.entries(object).flat());
    }),
    SEEDED,
  );
});

test('any text gives whole entries and one member a field, or nothing', () => {
  fc.assert(
    fc.property(text, (inside) => {
      expect((splitMap(`{${inside}}`)?.length ?? 0) % 2).toBe(0);
      expect(splitStruct(`{${inside}}`, ['a', 'b'])?.length ?? 2).toBe(2);
    }),
    SEEDED,
  );
});
