import { MOST_HASHES, RANKS, REGISTERS, SMALLEST_HASH } from '../sql/hll';
import { type ByteReader, fromBase64, Malformed, toBase64 } from './bytes';

// Doris's serial form of an HLL: one of these codes, and then its hashes or its registers.

const EMPTY = 0;
const HASHES = 1;
const SPARSE = 2;
const FULL = 3;

const MOST_SPARSE = 4096;

function entriesOf(ranks: Uint8Array): bigint[] {
  if (ranks.some((rank) => rank >= RANKS)) throw new Malformed();
  return [...ranks].flatMap((rank, register) => (rank > 0 ? [BigInt(register * RANKS + rank)] : []));
}

function readEntries(reader: ByteReader): bigint[] {
  const code = reader.u8();
  if (code === EMPTY) return [];
  if (code === FULL) return entriesOf(reader.take(REGISTERS));
  if (code === HASHES) {
    const hashes = reader.several(reader.u8(), reader.u64);
    if (hashes.length > MOST_HASHES) throw new Malformed();
    return [...new Set(BigUint64Array.from(hashes, (hash) => (hash < SMALLEST_HASH ? hash + 2n ** 63n : hash)).sort())];
  }
  if (code !== SPARSE) throw new Malformed();
  const ranks = new Uint8Array(REGISTERS);
  for (let left = reader.u32(); left > 0; left--) {
    const register = reader.u16();
    if (register >= REGISTERS) throw new Malformed();
    ranks[register] = reader.u8();
  }
  return entriesOf(ranks);
}

export const hllEntries = (base64: string): bigint[] | null => fromBase64(base64, readEntries);

export function hllBase64(entries: readonly bigint[]): string {
  const [first] = entries;
  if (first === undefined) return toBase64([Uint8Array.of(EMPTY)]);
  if (first >= SMALLEST_HASH) return toBase64([Uint8Array.of(HASHES, entries.length), BigUint64Array.from(entries)]);
  const used = entries.map((entry) => [Math.floor(Number(entry) / RANKS), Number(entry) % RANKS] as const);
  if (used.length <= MOST_SPARSE) {
    const triples = used.flatMap(([register, rank]) => [register & 0xff, register >> 8, rank]);
    return toBase64([Uint8Array.of(SPARSE), Uint32Array.of(used.length), Uint8Array.from(triples)]);
  }
  const ranks = new Uint8Array(REGISTERS);
  for (const [register, rank] of used) ranks[register] = rank;
  return toBase64([Uint8Array.of(FULL), ranks]);
}
