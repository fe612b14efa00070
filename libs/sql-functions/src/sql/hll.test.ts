import { expect, test } from 'vitest';
import { fill, query } from '../../test/engine';
import { hllOf, hllUnion } from './hll';

/** MurmurHash64A, with Doris's seed. */
function murmur(text: string) {
  const times = (value: bigint) => BigInt.asUintN(64, value * 0xc6a4a7935bd1e995n);
  const folded = (value: bigint) => value ^ (value >> 47n);
  const length = Buffer.byteLength(text);
  const padded = Buffer.concat([Buffer.from(text), Buffer.alloc(8)]);
  let hash = 0xadc83b19n ^ times(BigInt(length));
  for (let at = 0; at < length; at += 8) {
    const word = padded.readBigUInt64LE(at);
    hash = times(hash ^ (at + 8 <= length ? times(folded(times(word))) : word));
  }
  return folded(times(folded(hash)));
}

test('a text of any length has its MurmurHash64A', async () => {
  const text = 'abcdé数据 in a warehouse';
  const hashes = await query(`SELECT ${hllOf(`left('${text}', range)`)}[1] FROM range(${text.length + 1})`);
  expect(hashes).toEqual(Array.from({ length: text.length + 1 }, (_, end) => [String(murmur(text.slice(0, end)))]));
});

/** The stored form, as the manual describes it. */
function expectedForm(count: number) {
  const hashes = Array.from({ length: count }, (_, value) => murmur(String(value)));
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
