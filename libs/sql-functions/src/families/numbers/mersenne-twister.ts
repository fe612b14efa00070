const [SIZE, MIDDLE] = [312, 156];
const LOWER_BITS = 0x7fffffffn;

/** MT19937-64, which Doris draws from, so that a seed gives the numbers that it gives there. */
export function mersenneTwister(seed: bigint): () => bigint {
  const state = new BigUint64Array(SIZE);
  const word = (index: number): bigint => state[index % SIZE] ?? 0n;
  state[0] = seed;
  for (let index = 1; index < SIZE; index++) {
    state[index] = 6364136223846793005n * (word(index - 1) ^ (word(index - 1) >> 62n)) + BigInt(index);
  }
  let at = 0;
  return () => {
    const joined = (word(at) & ~LOWER_BITS) | (word(at + 1) & LOWER_BITS);
    let bits = word(at + MIDDLE) ^ (joined >> 1n) ^ (joined & 1n ? 0xb5026f5aa96619e9n : 0n);
    state[at] = bits;
    at = (at + 1) % SIZE;
    bits ^= (bits >> 29n) & 0x5555555555555555n;
    bits ^= (bits << 17n) & 0x71d67fffeda60000n;
    bits ^= (bits << 37n) & 0xfff7eee000000000n;
    return bits ^ (bits >> 43n);
  };
}

/** 64 random bits as a double from 0 up to, but not including, 1. */
export const asFraction = (bits: bigint): number => Math.min(Number(bits) / 2 ** 64, 1 - Number.EPSILON / 2);
