const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

/** The bytes after the last whole block, padded with zeros. Mixing in a word of zeros changes nothing. */
function tailOf(bytes: Uint8Array, blockSize: number): DataView {
  const tail = new Uint8Array(blockSize);
  tail.set(bytes.subarray(bytes.length - (bytes.length % blockSize)));
  return viewOf(tail);
}

const rotate32 = (word: number, places: number): number => (word << places) | (word >>> (32 - places));
const scramble32 = (word: number): number => Math.imul(rotate32(Math.imul(word, 0xcc9e2d51), 15), 0x1b873593);

/** MurmurHash3's x86_32, signed. */
export function murmur3x32(bytes: Uint8Array, seed: number): number {
  const view = viewOf(bytes);
  let state = seed;
  for (let at = 0; at + 4 <= bytes.length; at += 4) {
    state = (Math.imul(rotate32(state ^ scramble32(view.getInt32(at, true)), 13), 5) + 0xe6546b64) | 0;
  }
  state ^= scramble32(tailOf(bytes, 4).getInt32(0, true)) ^ bytes.length;
  state = Math.imul(state ^ (state >>> 16), 0x85ebca6b);
  state = Math.imul(state ^ (state >>> 13), 0xc2b2ae35);
  return state ^ (state >>> 16);
}

const [C1, C2] = [0x87c37b91114253d5n, 0x4cf5ad432745937fn];

const wrap = (word: bigint): bigint => BigInt.asUintN(64, word);
const rotate = (word: bigint, places: bigint): bigint => wrap(word << places) | (word >> (64n - places));
const lowWord = (view: DataView, at: number): bigint => wrap(rotate(wrap(view.getBigUint64(at, true) * C1), 31n) * C2);
const highWord = (view: DataView, at: number): bigint => wrap(rotate(wrap(view.getBigUint64(at, true) * C2), 33n) * C1);
const fold = (word: bigint): bigint => word ^ (word >> 33n);
const finish = (word: bigint): bigint =>
  fold(wrap(fold(wrap(fold(wrap(word)) * 0xff51afd7ed558ccdn)) * 0xc4ceb9fe1a85ec53n));

/** Doris's own 64 bits, unsigned: one lane of x64_128, run over all the bytes. */
export function murmur3Lane(bytes: Uint8Array, seed: bigint): bigint {
  const view = viewOf(bytes);
  let state = seed;
  for (let at = 0; at + 8 <= bytes.length; at += 8) {
    state = wrap(rotate(state ^ lowWord(view, at), 27n) * 5n + 0x52dce729n);
  }
  return finish(state ^ lowWord(tailOf(bytes, 8), 0) ^ BigInt(bytes.length));
}

/** The first half of MurmurHash3's x64_128, unsigned. */
export function murmur3x128(bytes: Uint8Array, seed: bigint): bigint {
  const view = viewOf(bytes);
  let [low, high] = [seed, seed];
  for (let at = 0; at + 16 <= bytes.length; at += 16) {
    low = wrap((rotate(low ^ lowWord(view, at), 27n) + high) * 5n + 0x52dce729n);
    high = wrap((rotate(high ^ highWord(view, at + 8), 31n) + low) * 5n + 0x38495ab5n);
  }
  const tail = tailOf(bytes, 16);
  low ^= lowWord(tail, 0) ^ BigInt(bytes.length);
  high ^= highWord(tail, 8) ^ BigInt(bytes.length);
  return wrap(finish(low + high) + finish(low + high + high));
}
