import { INTEGER_BITS } from '@thetis/types';
import { type Json, type JsonString, type JsonWord, sortKeys } from '../../conversion/document/json';
import { numberKind } from '../../conversion/document/json-number';

/** The byte that begins each kind of value in Doris's binary JSON, which is what it hashes. */
const TAGS = {
  null: 0,
  true: 1,
  false: 2,
  tinyint: 3,
  smallint: 4,
  int: 5,
  bigint: 6,
  double: 7,
  string: 8,
  object: 10,
  array: 11,
  largeint: 12,
};

export const hashJson = (json: Json): bigint => BigInt.asIntN(64, mixIn(0n, sortKeys(json)));

function mixIn(hash: bigint, json: Json): bigint {
  if (json.kind === 'array') return json.items.reduce(mixIn, hash ^ BigInt(TAGS.array));
  if (json.kind !== 'object') return murmur(packed(json), hash);
  const start = hash ^ BigInt(TAGS.object);
  return json.entries.reduce((seed, [key, value]) => mixIn(murmur(Buffer.from(key), seed), value), start);
}

function packed(json: JsonWord | JsonString): Buffer {
  if (json.kind === 'string') {
    const bytes = Buffer.from(json.value);
    return Buffer.concat([Buffer.of(TAGS.string), littleEndian(BigInt(bytes.length), 32), bytes]);
  }
  if (json.kind !== 'number') return Buffer.of(TAGS[json.text as 'null' | 'true' | 'false']);
  const kind = numberKind(json.text);
  const bytes =
    kind === 'double'
      ? new Uint8Array(Float64Array.of(Number(json.text)).buffer)
      : littleEndian(BigInt(json.text), INTEGER_BITS[kind]);
  return Buffer.concat([Buffer.of(TAGS[kind]), bytes]);
}

function littleEndian(value: bigint, bits: number): Buffer {
  const hex = BigInt.asUintN(bits, value).toString(16);
  return Buffer.from(hex.padStart(bits / 4, '0'), 'hex').reverse();
}

const word = (value: bigint): bigint => BigInt.asUintN(64, value);
const rotated = (value: bigint, bits: bigint): bigint => word(value << bits) | (value >> (64n - bits));
const scrambled = (block: bigint): bigint =>
  word(rotated(word(block * 0x87c37b91114253d5n), 31n) * 0x4cf5ad432745937fn);
const folded = (value: bigint): bigint => value ^ (value >> 33n);

/** Doris's MurmurHash3 of one 64-bit lane. The engine's expression of it takes no seed. */
function murmur(bytes: Buffer, seed: bigint): bigint {
  const padded = Buffer.concat([bytes, Buffer.alloc(8)]);
  let [hash, at] = [seed, 0];
  for (; at + 8 <= bytes.length; at += 8) {
    hash = word(rotated(hash ^ scrambled(padded.readBigUInt64LE(at)), 27n) * 5n + 0x52dce729n);
  }
  hash ^= scrambled(padded.readBigUInt64LE(at)) ^ BigInt(bytes.length);
  return folded(word(folded(word(folded(hash) * 0xff51afd7ed558ccdn)) * 0xc4ceb9fe1a85ec53n));
}
