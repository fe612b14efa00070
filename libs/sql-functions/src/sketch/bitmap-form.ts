import { LONGEST_LIST } from '../sql/bounded-list';
import { type ByteReader, fromBase64, Malformed, toBase64 } from './bytes';
import { byUpperPart, readRoaring, type RunSink, writeRoaring } from './roaring';

// Doris's serial form of a bitmap: one of these codes, and then the members.

const EMPTY = 0;
const ONE_32 = 1;
const ROARING_32 = 2;
const ONE_64 = 3;
const ROARING_64 = 4;
const SET = 5;
const LONG_SET = 10;
const NATIVE_32 = 12;
const NATIVE_64 = 13;

const LARGEST_SET = 32;

/** Seven bits a byte, the lowest first. */
function readVarint(reader: ByteReader): number {
  for (let [value, factor] = [0, 1]; factor < 2 ** 35; factor *= 128) {
    const byte = reader.u8();
    value += (byte % 128) * factor;
    if (byte < 128) return value;
  }
  throw new Malformed();
}

const varint = (value: number): number[] => (value < 128 ? [value] : [(value % 128) + 128, ...varint(value >>> 7)]);

/** CRoaring's own form: plain members, or the portable form. */
function readNative(reader: ByteReader, sink: RunSink): void {
  const code = reader.u8();
  if (code === 1) for (const member of reader.several(reader.u32(), reader.u32)) sink(member, 1);
  else if (code === 2) readRoaring(reader, sink);
  else throw new Malformed();
}

function readMembers(reader: ByteReader, add: (first: bigint, length: number) => void): void {
  const code = reader.u8();
  const readPart = (upper: number): void => {
    const read = code === NATIVE_32 || code === NATIVE_64 ? readNative : readRoaring;
    read(reader, (first, length) => add((BigInt(upper) << 32n) + BigInt(first), length));
  };
  switch (code) {
    case EMPTY:
      return;
    case ONE_32:
      return add(BigInt(reader.u32()), 1);
    case ONE_64:
      return add(reader.u64(), 1);
    case SET:
    case LONG_SET:
      for (const member of reader.several(code === SET ? reader.u8() : reader.u32(), reader.u64)) add(member, 1);
      return;
    case ROARING_32:
    case NATIVE_32:
      return readPart(0);
    case ROARING_64:
    case NATIVE_64:
      for (let parts = readVarint(reader); parts > 0; parts--) readPart(reader.u32());
      return;
    default:
      throw new Malformed();
  }
}

/** The first member and the length of each stretch of consecutive members, in one list. NULL for any other text. */
export function bitmapRuns(base64: string): bigint[] | null {
  return fromBase64(base64, (reader) => {
    const runs: bigint[] = [];
    let [members, end] = [0, -1n];
    readMembers(reader, (first, length) => {
      members += length;
      // A few bytes can stand for billions of members.
      if (members > LONGEST_LIST) throw new Error(`bitmap_from_base64 reads at most ${LONGEST_LIST} members`);
      if (first === end) runs.push((runs.pop() ?? 0n) + BigInt(length));
      else runs.push(first, BigInt(length));
      end = first + BigInt(length);
    });
    return runs;
  });
}

/** The members ascend. */
export function bitmapBase64(members: readonly bigint[]): string {
  if (members.length === 0) return toBase64([Uint8Array.of(EMPTY)]);
  if (members.length <= LARGEST_SET)
    return toBase64([Uint8Array.of(SET, members.length), BigUint64Array.from(members)]);
  const parts = byUpperPart(members, (member) => [Number(member >> 32n), Number(BigInt.asUintN(32, member))]);
  const [upper, lowers = []] = parts.at(-1) ?? [];
  if (upper === 0) return toBase64([Uint8Array.of(ROARING_32), ...writeRoaring(lowers)]);
  return toBase64([
    Uint8Array.of(ROARING_64, ...varint(parts.length)),
    ...parts.flatMap(([key, part]) => [Uint32Array.of(key), ...writeRoaring(part)]),
  ]);
}
