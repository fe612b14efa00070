import fc from 'fast-check';
import { expect, test } from 'vitest';
import { bitmapBase64, bitmapRuns } from './bitmap-form';
import { hllBase64, hllEntries } from './hll-form';
import { compressedState, stateBase64, stateOfBase64, stateQuantile } from './quantile-state';

const SEEDED = { seed: 5, numRuns: 60 };

const base64 = (hex: string) => Buffer.from(hex.replaceAll(' ', ''), 'hex').toString('base64');
const ascending = (values: bigint[]) => [...new Set(BigUint64Array.from(values).sort())];
const stretch = (first: bigint, length: number, step = 1n) =>
  Array.from({ length }, (_, index) => first + step * BigInt(index));

function membersOf(text: string) {
  const runs = bitmapRuns(text) ?? [];
  return runs.flatMap((first, index) => (index % 2 === 0 ? stretch(first, Number(runs[index + 1])) : []));
}

test('a bitmap is read back as it was written', () => {
  const first = fc.oneof(fc.bigInt(0n, 2n ** 18n), fc.bigInt(0n, 2n ** 64n - 2n ** 16n));
  const part = fc.tuple(first, fc.constantFrom(1, 32, 33, 4096, 4097), fc.bigInt(1n, 3n));
  fc.assert(
    fc.property(fc.array(part, { maxLength: 3 }), (parts) => {
      const members = ascending(parts.flatMap((each) => stretch(...each)));
      expect(membersOf(bitmapBase64(members)).join()).toBe(members.join());
    }),
    SEEDED,
  );
});

test.each([
  ['one member of 64 bits', '03 0100000001000000', [2n ** 32n + 1n]],
  ['a container of runs', '02 3b300000 01 0100 0300 0200 0500 0200 0900 0000', [65541n, 65542n, 65543n, 65545n]],
  ['parts of 32 bits', '04 01 02000000 3a300000 01000000 0000 0000 10000000 0700', [2n ** 33n + 7n]],
  ['a long set', '0a 01000000 0900000000000000', [9n]],
  ["CRoaring's own form", '0c 01 02000000 04000000 06000000', [4n, 6n]],
])('a bitmap is read from %s', (_, hex, members) => expect(membersOf(base64(hex))).toEqual(members));

test('a few bytes cannot stand for too many members', () => {
  const full = `02 3b309f00 ${'ff'.repeat(20)} ${'0000ffff'.repeat(160)} ${'00000000'.repeat(160)} ${'01000000ffff'.repeat(160)}`;
  expect(() => bitmapRuns(base64(full))).toThrow('at most 5000000 members');
});

test('an HLL is read back as it was written, in each of its forms', () => {
  const registers = (count: number) => stretch(1n, count, 64n).map((entry) => entry + (entry % 50n));
  const forms = [[], [2n ** 20n, 2n ** 64n - 1n], registers(4096), registers(4097)];
  expect(forms.map((entries) => Buffer.from(hllBase64(entries), 'base64').length)).toEqual([1, 18, 12_293, 16_385]);
  for (const entries of forms) expect(hllEntries(hllBase64(entries))).toEqual(entries);
});

test('a compressed quantile state is bounded, and gives nearly the same quantiles after its serial form', () => {
  const pairs = Array.from({ length: 50_001 }, (_, index) => [(index * 7919) % 50_001, 1]).flat();
  const state = compressedState([2048, ...pairs]);
  expect(state.length).toBeLessThanOrEqual(1 + 2 * 2051);
  const read = stateOfBase64(stateBase64(state)) ?? [];
  for (const fraction of [0, 0.001, 0.3, 0.999, 1]) {
    expect(Math.abs(stateQuantile(read, fraction) - fraction * 50_000)).toBeLessThan(1);
  }
});

test('damaged bytes give NULL or a value, and never a fault', () => {
  const valid = [
    [bitmapRuns, bitmapBase64(stretch(2n ** 32n - 20n, 40))],
    [hllEntries, hllBase64(stretch(1n, 20, 64n))],
    [stateOfBase64, stateBase64([2048, 1, 2, 3, 4])],
  ] as const;
  fc.assert(
    fc.property(fc.constantFrom(...valid), fc.nat(), fc.nat(255), ([read, text], at, byte) => {
      const bytes = Buffer.from(text, 'base64');
      expect(read(bytes.subarray(0, at % bytes.length).toString('base64'))).toBeNull();
      bytes[at % bytes.length] = byte;
      expect(() => read(bytes.toString('base64'))).not.toThrow();
    }),
    { ...SEEDED, numRuns: 300 },
  );
});
