import fc from 'fast-check';
import { expect, test } from 'vitest';
import { query } from '../../test/engine';
import { wideProduct, wideQuotient } from './wide-arithmetic';

const LIMIT = 10n ** 38n;
const integer = fc
  .tuple(fc.bigInt(1n - LIMIT, LIMIT - 1n), fc.nat(37))
  .map(([value, cut]) => value / 10n ** BigInt(cut));
const PAIRS = [...fc.sample(fc.tuple(integer, integer), { seed: 7, numRuns: 600 }), [LIMIT - 2n, LIMIT - 1n] as const];

async function expectExact(sql: string, exact: (a: bigint, b: bigint) => bigint | null) {
  const fitting = PAIRS.filter(([a, b]) => (exact(a, b) ?? 0n) ** 2n < LIMIT ** 2n);
  const values = fitting.map(([a, b], index) => `(${index}, '${a}', '${b}')`);
  const rows = await query(`SELECT CAST(${sql} AS VARCHAR) FROM (VALUES ${values.join()}) t(i, x, y) ORDER BY i`);
  expect(rows.flat()).toEqual(fitting.map(([a, b]) => exact(a, b)?.toString() ?? null));
}

test.each([1, 19, 32])('a product without %i digits is that of bigints', (dropped) => {
  const step = 10n ** BigInt(dropped);
  return expectExact(wideProduct('x', 'y', dropped), (a, b) => (a * b + (a * b < 0n ? -step : step) / 2n) / step);
});

test.each([0, 14, 38])('a quotient with %i more digits is that of bigints', (added) =>
  expectExact(wideQuotient('x', 'y', added), (a, b) => (b === 0n ? null : (a * 10n ** BigInt(added)) / b)),
);
