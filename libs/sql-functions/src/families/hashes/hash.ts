import { crc32 } from 'node:zlib';
import type * as Xxhash from '@node-rs/xxhash';
import { INTEGER_BITS, isInteger } from '@thetis/types';
import { callback } from '../../callback';
import { scalar, type Template } from '../../definition';
import { onFirstUse } from '../../on-first-use';
import { markers } from '../../sql/fragments';
import { murmur32, murmur64 } from '../../sql/murmur';
import { murmur3Lane, murmur3x128, murmur3x32 } from './murmur3';

const xxhash = onFirstUse('@node-rs/xxhash') as () => typeof Xxhash;

const MURMUR_32_SEED = 104729;

interface Hash {
  readonly seed: number;
  /** Unsigned. */
  readonly run: (bytes: Uint8Array, seed: bigint) => bigint;
  /** The engine's own expression, which takes only text and the first seed. */
  readonly ofText?: (text: string) => string;
}

/** The hash of each argument is the seed of the next. The last is read as a signed number of the call's type. */
function chained(name: string, { seed, run, ofText }: Hash): Template {
  const step = callback(name, ['bytes', 'ubigint'], 'ubigint', run);
  return ({ args, type }) => {
    const [first] = args;
    const wasText = first?.kind === 'cast' && first.operand.type.kind !== 'varbinary';
    const start = ofText && wasText ? `CAST(${ofText('decode($0)')} AS UBIGINT)` : step('$0', String(seed));
    const last = markers(args)
      .slice(1)
      .reduce((state, bytes) => step(bytes, state), start);
    if (!isInteger(type) || type.kind === 'largeint') return last;
    const signBit = 2n ** BigInt(INTEGER_BITS[type.kind] - 1);
    return `xor(CAST(${last} AS HUGEINT), ${signBit}) - ${signBit}`;
  };
}

const MURMUR_32 = chained('murmur_32', {
  seed: MURMUR_32_SEED,
  run: (bytes, seed) => BigInt(murmur3x32(bytes, Number(seed)) >>> 0),
  ofText: murmur32,
});
const MURMUR_64 = chained('murmur_64', { seed: 0, run: murmur3Lane, ofText: murmur64 });
const MURMUR_128 = chained('murmur_128', { seed: 0, run: murmur3x128 });
const XXH32 = chained('xxh32', { seed: 0, run: (bytes, seed) => BigInt(xxhash().xxh32(bytes, Number(seed))) });
const XXH3 = chained('xxh3', { seed: 0, run: (bytes, seed) => xxhash().xxh3.xxh64(bytes, seed) });

const checksum = callback('crc32', ['bytes'], 'bigint', (bytes) => BigInt(crc32(bytes)));

export const HASHES = [
  scalar('crc32(bytes) -> bigint', 'The CRC-32 checksum', checksum('$0')),
  scalar('murmur_hash3_32(bytes...) -> int', "The 32-bit MurmurHash3, with Doris's seed", MURMUR_32),
  scalar('murmur_hash3_64(bytes...) -> bigint', "Doris's own 64-bit MurmurHash3", MURMUR_64),
  scalar('murmur_hash3_64_v2(bytes...) -> bigint', 'The first 64 bits of the standard 128-bit MurmurHash3', MURMUR_128),
  scalar('murmur_hash3_u64_v2(bytes...) -> largeint', 'As `murmur_hash3_64_v2`, unsigned', MURMUR_128),
  scalar('xxhash_32(bytes...) -> int', 'The XXH32 hash', XXH32),
  scalar('xxhash_64|xxhash3_64(bytes...) -> bigint', 'The 64-bit XXH3 hash', XXH3),
];
