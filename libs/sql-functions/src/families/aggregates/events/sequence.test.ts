import fc from 'fast-check';
import { expect, test } from 'vitest';
import { countSequences } from './sequence';

const AS_REGEXP = { '(?1)': '[13]', '(?2)': '[23]', '.': '.', '.*': '.*?' };

const timeline = (events: number[]) => ({ events, times: events.map((_, row) => BigInt(row) * 1_000_000n) });

test('a pattern counts what the same lazy regular expression finds', () => {
  const part = fc.constantFrom(...Object.entries(AS_REGEXP));
  const rows = fc.array(fc.integer({ min: 1, max: 3 }), { maxLength: 12 });
  fc.assert(
    fc.property(fc.array(part, { maxLength: 4 }), fc.nat(3), rows, (parts, seconds, events) => {
      // The rows are a second apart, so a time is a number of rows between two others.
      const pattern = `${parts.map(([text]) => text).join('')}(?1)(?t>${seconds})(?2)`;
      const same = new RegExp(`${parts.map(([, text]) => text).join('')}[13].{${seconds},}?[23]`, 'g');
      expect(countSequences(timeline(events), pattern, 2)).toBe(events.join('').match(same)?.length ?? 0);
    }),
    { seed: 5, numRuns: 500 },
  );
});

test('a pattern that would make a search backtrack is answered', () => {
  expect(countSequences(timeline(Array<number>(5000).fill(1)), `${'(?1).*'.repeat(40)}(?2)`, 2)).toBe(0);
  expect(() => countSequences(timeline([]), '.'.repeat(101), 1)).toThrow('over 100 parts');
});
