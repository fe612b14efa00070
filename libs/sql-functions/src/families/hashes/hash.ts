import { crc32 } from 'node:zlib';
import type * as Xxhash from '@node-rs/xxhash';
import { callback } from '../../callback';
import { scalar, type Template } from '../../definition';
import { onFirstUse } from '../../on-first-use';
import { markers } from '../../sql/fragments';
import { murmur3Lane, murmur3x128, murmur3x32 } from './murmur3';

const xxhash = onFirstUse('@node-rs/xxhash') as () => typeof Xxhash;

const MURMUR_32_SEED = 104729;

/** The hash of each argument is the seed of the next. `bits` is the width of the result, which is signed. */
function chained(name: string, bits: number, seed: number, hash: (bytes: Uint8Array, seed: bigint) => bigint): Template {
  const call = callback(name, ['bytes[]'], 'largeint', (values) => {
    if (!values.every((bytes) => bytes !== null)) return null;
    const last = values.reduce((state, bytes) => hash(bytes, state), BigInt(seed));
    return BigInt.asIntN(bits, last);
  });
  return ({ args }) => call(`[${markers(args).join(', ')}]`);
}

const checksum = callback('crc32', ['bytes'], 'bigint', (bytes) => BigInt(crc32(bytes)));

export const HASHES = [
  scalar('crc32(bytes) -> bigint', 'The CRC-32 checksum', checksum('$0')),
  scalar(
    'murmur_hash3_32(bytes...) -> int',
    "The 32-bit MurmurHash3, with Doris's seed",
    chained('murmur_32', 32, MURMUR_32_SEED, (bytes, seed) => BigInt(murmur3x32(bytes, Number(seed)))),
  ),
  scalar(
    'murmur_hash3_64(bytes...) -> bigint',
    "Doris's own 64-bit MurmurHash3",
    chained('murmur_64', 64, 0, murmur3Lane),
  ),
  scalar(
    'murmur_hash3_64_v2(bytes...) -> bigint',
    'The first 64 bits of the standard 128-bit MurmurHash3',
    chained('murmur_128', 64, 0, murmur3x128),
  ),
  scalar(
    'murmur_hash3_u64_v2(bytes...) -> largeint',
    'As `murmur_hash3_64_v2`, unsigned',
    chained('murmur_128_unsigned', 128, 0, murmur3x128),
  ),
  scalar(
    'xxhash_32(bytes...) -> int',
    'The XXH32 hash',
    chained('xxh32', 32, 0, (bytes, seed) => BigInt(xxhash().xxh32(bytes, Number(seed)))),
  ),
  scalar(
    'xxhash_64|xxhash3_64(bytes...) -> bigint',
    'The 64-bit XXH3 hash',
    chained('xxh3', 64, 0, (bytes, seed) => xxhash().xxh3.xxh64(bytes, seed)),
  ),
];
