import { using } from './fragments';

/** Arithmetic that wraps around, done in a type of twice the bits, as DuckDB's fails on overflow. */
class Word {
  constructor(
    readonly bits: number,
    private readonly wideType: string,
  ) {}

  of(sql: string | number | bigint): string {
    return `CAST(${sql} AS ${this.wideType})`;
  }

  times(sql: string, factor: bigint, addend = 0n): string {
    return `((${sql} * ${this.of(factor)} + ${this.of(addend)}) & ${this.of(2n ** BigInt(this.bits) - 1n)})`;
  }

  rotated(sql: string, places: number): string {
    return `(${this.times(sql, 2n ** BigInt(places))} | (${sql} >> ${this.of(this.bits - places)}))`;
  }

  folded(sql: string, places: number): string {
    return using('word', sql, `xor(word, word >> ${this.of(places)})`);
  }
}

interface Variant {
  readonly word: Word;
  readonly seed: number;
  /** What a word of the text goes through before it enters the state. */
  readonly scramble: readonly [factor: bigint, rotation: number, factor: bigint];
  /** What the state goes through between words. */
  readonly mix: readonly [rotation: number, addend: bigint];
  readonly finish: readonly [shift: number, factor: bigint, shift: number, factor: bigint, shift: number];
}

const MURMUR_32: Variant = {
  word: new Word(32, 'UBIGINT'),
  seed: 104729,
  scramble: [0xcc9e2d51n, 15, 0x1b873593n],
  mix: [13, 0xe6546b64n],
  finish: [16, 0x85ebca6bn, 13, 0xc2b2ae35n, 16],
};

/** Doris's own: one lane of the 128-bit function. */
const MURMUR_64: Variant = {
  word: new Word(64, 'UHUGEINT'),
  seed: 0,
  scramble: [0x87c37b91114253d5n, 31, 0x4cf5ad432745937fn],
  mix: [27, 0x52dce729n],
  finish: [33, 0xff51afd7ed558ccdn, 33, 0xc4ceb9fe1a85ec53n, 33],
};

/** The little-endian words of a BLOB. The last is padded with zeros, and may be nothing else. */
function wordsOf(bytes: string, word: Word): string {
  const size = word.bits / 8;
  // Reversing the digits puts the bytes in order, and leaves the two digits of each to be swapped back.
  const digits = `reverse(hex(${bytes}[skipped + 1:skipped + ${size}]))`;
  const values = `list_transform(range(0, octet_length(${bytes}) + 1, ${size}), lambda skipped: CAST('0x0' || ${digits} AS UBIGINT))`;
  const [low, four] = [`CAST('0x0f0f0f0f0f0f0f0f' AS UBIGINT)`, 'CAST(4 AS UBIGINT)'];
  const swapped = `((piece & ${low}) * CAST(16 AS UBIGINT)) | ((piece >> ${four}) & ${low})`;
  return `list_transform(${values}, lambda piece: ${word.of(swapped)})`;
}

/** `length` counts the bytes that the words hold. */
function murmurOfWords({ word, seed, scramble, mix, finish }: Variant, words: string, length: string): string {
  const scrambled = word.times(word.rotated(word.times('block', scramble[0]), scramble[1]), scramble[2]);
  const seeded = `xor(${scrambled}, ${word.of(`CASE WHEN place = 1 THEN ${seed} ELSE 0 END`)})`;
  const blocks = `list_transform(${words}, lambda block, place: ${seeded})`;
  const mixed = word.times(word.rotated('state', mix[0]), 5n, mix[1]);
  const state = `xor(list_reduce(${blocks}, lambda state, block: xor(${mixed}, block)), ${word.of(length)})`;
  const half = word.folded(word.times(word.folded(state, finish[0]), finish[1]), finish[2]);
  return word.folded(word.times(half, finish[3]), finish[4]);
}

const murmur = (variant: Variant, bytes: string): string =>
  using('input', bytes, murmurOfWords(variant, wordsOf('input', variant.word), 'octet_length(input)'));

/** MurmurHash3 of a text's UTF-8, with Doris's seeds. */
export const murmur32 = (text: string): string => murmur(MURMUR_32, `encode(${text})`);
export const murmur64 = (text: string): string => murmur(MURMUR_64, `encode(${text})`);

const STANDARD_32: Variant = { ...MURMUR_32, seed: 0 };

/** MurmurHash3 of a BLOB, with the seed 0. It is unsigned. */
export const standardMurmur32 = (bytes: string): string => murmur(STANDARD_32, bytes);

/** The same, of an integer's eight little-endian bytes. */
export function standardMurmur32OfLong(value: string): string {
  const half = (shift: number): string => STANDARD_32.word.of(`(CAST(${value} AS BIGINT) >> ${shift}) & 4294967295`);
  return murmurOfWords(STANDARD_32, `[${half(0)}, ${half(32)}, ${STANDARD_32.word.of(0)}]`, '8');
}

const MURMUR_64A = { seed: 0xadc83b19, factor: 0xc6a4a7935bd1e995n, shift: 47 };

/** MurmurHash2 of 64 bits, with the seed of Doris's HLL. A last word of under 8 bytes enters the state unscrambled. */
export function murmur64A(text: string): string {
  const { word } = MURMUR_64;
  const { seed, factor, shift } = MURMUR_64A;
  const stirred = (sql: string): string => word.times(word.folded(sql, shift), factor);
  const block = `CASE WHEN 8 * place <= strlen(input) THEN ${stirred(word.times('block', factor))} ELSE block END`;
  const blocks = `list_transform(${wordsOf('encode(input)', word)}[:(strlen(input) + 7) // 8], lambda block, place: ${block})`;
  const start = `xor(${word.of(seed)}, ${word.times(word.of('strlen(input)'), factor)})`;
  const state = `list_reduce(list_prepend(${start}, ${blocks}), lambda state, block: ${word.times('xor(state, block)', factor)})`;
  return using('input', text, word.folded(stirred(state), shift));
}
