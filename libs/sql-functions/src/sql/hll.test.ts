import { createHash } from 'node:crypto';
import { expect, test } from 'vitest';
import { fill, query } from '../../test/engine';
import { hllOf, hllUnion } from './hll';

/** The stored form, as the manual describes it. */
function expectedForm(count: number) {
  const hashes = Array.from(
    { length: count },
    (_, value) => createHash('md5').update(String(value)).digest().readBigUInt64LE() | (1n << 63n),
  );
  if (count <= 160) return hashes.sort((a, b) => (a < b ? -1 : 1)).map(String);
  const ranks = new Array<number>(16384).fill(0);
  for (const hash of hashes) {
    const [register, rest] = [Number(hash % 16384n), (hash / 16384n).toString(2)];
    ranks[register] = Math.max(ranks[register] ?? 0, rest.length - rest.lastIndexOf('1'));
  }
  return ranks.flatMap((rank, register) => (rank > 0 ? [String(64 * register + rank)] : []));
}

test.each([0, 160, 161, 30_000])(
  'an HLL of %i values keeps its stored form, of 16,384 entries at most',
  async (count) => {
    const union = fill(hllUnion('$0'), 'h');
    const parts = `SELECT ${union} AS h FROM (SELECT range, ${hllOf('CAST(range AS VARCHAR)')} AS h FROM range(${count})) GROUP BY range % 2`;
    expect(await query(`SELECT ${union} FROM (${parts})`)).toEqual([[expectedForm(count)]]);
  },
);
